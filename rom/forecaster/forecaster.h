/* What the rest of the program sees of any trained model: ours, the paper's cell or a peer. Each
 * keeps its weights in a struct of its own, behind the functions of its method. */
#ifndef FSI_ROM_FORECASTER_FORECASTER_H
#define FSI_ROM_FORECASTER_FORECASTER_H

#include "rom/forecaster/archive.h"
#include "rom/forecaster/certificate.h"
#include "rom/forecaster/conditions.h"
#include "shared/data/cycle.h"
#include "shared/data/error_sums.h"
#include "shared/data/variation.h"

#include <math.h>

typedef struct fsi_forecaster fsi_forecaster;

typedef struct {
    /* The state from which a first sample is forecast. */
    void (*start)(const fsi_forecaster *f, const double *sample, const fsi_conditions *given,
                  double *state);
    /* A run holds a state as it is stepped, and allocates nothing once it is made. */
    fsi_status (*new_run)(fsi_ctx *ctx, const fsi_forecaster *f, void **run);
    /* The run refers to the conditions, and reads the inputs as it comes to them. */
    void (*begin)(void *run, const double *state, const fsi_conditions *given);
    /* One step. False if the state is no longer finite. */
    bool (*advance)(void *run);
    const double *(*state_of)(const void *run);
    void (*observe)(const void *run, double *sample);

    /* The sample at which a run with these parameters starts. NULL where that is x_initial. */
    void (*first_sample)(const fsi_forecaster *f, const double *parameters, double *sample);
    /* Needed only by models with a flow. */
    void (*observe_flow)(const void *run, double *flow);

    fsi_status (*certify)(fsi_ctx *ctx, const fsi_forecaster *f, fsi_certificate *out);
    void (*write)(fsi_archive *file, const fsi_forecaster *f);
    /* Set the weights and what follows from them. `variant` is that of its row in model_file.c. */
    fsi_status (*read)(fsi_archive *file, const void *variant, fsi_forecaster *f);
} fsi_method;

/* For warm-up: the leading entries of a state are about mean + c · root, with c standard normal.
 * They include x only where first samples are not taken as exact. */
typedef struct {
    fsi_mat root;
    double *mean;
} fsi_prior;

/* The first sample of each training series, and the state that was fitted to that series. */
typedef struct {
    fsi_mat samples, states;
    double *tolerance; /* of each component, within which a sample is one of these */
} fsi_known_starts;

/* How a model did on its training data, run as `predict` runs it. NaN where it is not known. */
typedef struct {
    fsi_error_size training;
    /* On the last quarter of each series: of the same model fitted without it, of the best trivial
     * forecast, and of holding the last sample. */
    fsi_error_size held_back, trivial, hold_last;
    const char *trivial_name;
    bool is_by_column;   /* the columns differ so much in size that each is judged by its own */
    double horizon;      /* time from the start up to which that model held, if it then failed */
    double blind_error;  /* normalised, on the training series without their fitted states */
    fsi_mat range;       /* two rows: the least and the greatest of each component */
    fsi_mat input_range; /* the same of each input */
    const char
        *behaviour; /* "decaying", "self-sustained", "driven" or "unclear"; "" if not known */
    fsi_cycle cycle, forecast_cycle; /* of the data and of the model, at the end of a series */
    const char *warnings; /* a line for each reason not to trust it; "" if there is none */
} fsi_assessment;

/* Mean errors at runs that were left out of a fit; NaN where one does not apply. */
typedef struct {
    double runs;
    double normalised, interpolated; /* of the model, and of interpolation between the other runs */
    double period, amplitude, distance; /* relative */
} fsi_unseen_errors;

struct fsi_forecaster {
    /* Set by the method. */
    const fsi_method *method;
    const void *weights;
    const char *step, *coupling; /* their names */
    long p, n_state, l;          /* sizes of z, of a whole state, and of a sample */
    long n_inputs, n_parameters;
    long flow_size;        /* 0 without a flow */
    const char *flow_grid; /* its record */
    double flow_error;     /* normalised, in training */
    bool shares_start; /* a run starts at the first sample of its parameters, within known.tolerance
                        */
    bool has_many_fits; /* states far apart may each fit a warm-up, as phases of a cycle do */
    bool has_source;
    bool travels;            /* its points move on without bound, as a swimmer's do */
    long idle;               /* variables of z that only fill it to the size asked for */
    const double *x_initial; /* the sample at which training started */

    double dt;           /* of one step, in the data's time */
    const double *frame; /* samples move by this in each step, on top of the model; or NULL */
    fsi_prior prior;
    fsi_known_starts known;  /* without rows in files of format 1 */
    double *noise;           /* the training error of each component */
    double *spread;          /* the part of its held-back error that is not white noise */
    double *white;           /* and the part that is; NULL in files of format 1 */
    fsi_forecaster *members; /* an ensemble of refits */
    long n_members;

    fsi_run_values varied;
    fsi_unseen_errors unseen;
    fsi_mat responses;  /* of each run, as survey.h lays them out */
    long responding;    /* the component that they are of */
    fsi_mat signatures; /* which tell the inputs of training from others */
    double first_time;
    const char *time_units; /* of dt; NULL or "" if unknown */

    const char **names, **input_names;
    bool is_points;
    const char *force, *description;
    long train_steps;
    fsi_assessment assessment;
    fsi_mat losses; /* one row: the loss at each iteration */
    bool by_adam;   /* then each loss is of all the data */
    fsi_provenance made;
};

static inline fsi_assessment fsi_unassessed(void)
{
    const fsi_error_size unknown = {NAN, NAN, NAN};
    return (fsi_assessment){unknown,
                            unknown,
                            unknown,
                            unknown,
                            .trivial_name = "",
                            .behaviour = "",
                            .cycle = {NAN, NAN, NAN, 0},
                            .forecast_cycle = {NAN, NAN, NAN, 0},
                            .horizon = NAN,
                            .blind_error = NAN,
                            .warnings = ""};
}

static inline void fsi_first_sample(const fsi_forecaster *f, const double *parameters,
                                    double *sample)
{
    if (f->method->first_sample)
        f->method->first_sample(f, parameters, sample);
    else
        fsi_copy(f->l, f->x_initial, sample);
}

static inline fsi_status fsi_certify(fsi_ctx *ctx, const fsi_forecaster *f, fsi_certificate *out)
{
    *out = (fsi_certificate){.level = NAN, .margin = NAN, .spectral_radius = NAN, .residual = NAN};
    return f->method->certify(ctx, f, out);
}

#endif
