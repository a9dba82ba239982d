/* All that is needed to start and to step a model of any kind. Each kind keeps its weights in a
 * struct of its own, behind the functions of its method. */
#ifndef FSI_ROM_FORECASTER_DYNAMICS_H
#define FSI_ROM_FORECASTER_DYNAMICS_H

#include "rom/forecaster/archive.h"
#include "rom/forecaster/certificate.h"
#include "rom/forecaster/conditions.h"

#include <math.h>

typedef struct fsi_dynamics fsi_dynamics;

typedef struct {
    /* The state from which a first sample is forecast. */
    void (*start)(const fsi_dynamics *f, const double *sample, const fsi_conditions *given,
                  double *state);
    /* A run holds a state as it is stepped, and allocates nothing once it is made. */
    fsi_status (*new_run)(fsi_ctx *ctx, const fsi_dynamics *f, void **run);
    /* The run refers to the conditions, and reads the inputs as it comes to them. */
    void (*begin)(void *run, const double *state, const fsi_conditions *given);
    /* One step. False if the state is no longer finite. */
    bool (*advance)(void *run);
    const double *(*state_of)(const void *run);
    void (*observe)(const void *run, double *sample);

    /* The sample at which a run with these parameters starts. NULL where that is x_initial. */
    void (*first_sample)(const fsi_dynamics *f, const double *parameters, double *sample);
    /* Needed only by models with a flow. */
    void (*observe_flow)(const void *run, double *flow);

    fsi_status (*certify)(fsi_ctx *ctx, const fsi_dynamics *f, fsi_certificate *out);
    void (*write)(fsi_archive *file, const fsi_dynamics *f);
    /* Set the weights and what follows from them. `variant` is from storage/kinds.c. */
    fsi_status (*read)(fsi_archive *file, const void *variant, fsi_dynamics *f);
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

struct fsi_dynamics {
    /* These follow from the weights. */
    const fsi_method *method;
    const void *weights;
    const char *step, *coupling; /* their names, as files and reports give them */
    long p, n_state, l;          /* sizes of z, of a whole state, and of a sample */
    long n_inputs, n_parameters;
    long flow_size; /* 0 without a flow */
    bool has_source;
    bool travels; /* its points move on without bound, as a swimmer's do */

    /* Its place in the data's time and space. */
    double dt;             /* of one step */
    const double *drift;   /* samples move by this in each step, on top of the model; or NULL */
    const char *flow_grid; /* the grid of the flow, in the text that flow files store */

    /* How a run starts. */
    const double *x_initial; /* the sample at which training started */
    bool shares_start;      /* every run starts at the first sample that its parameters give, within
                               known.tolerance */
    fsi_known_starts known; /* without rows in files of format 1 */
    fsi_prior prior;
    double *noise;         /* the training error of each component, which weighs a warm-up */
    bool has_local_minima; /* states far apart may each fit a warm-up, as phases of a cycle do */
};

static inline void fsi_first_sample(const fsi_dynamics *f, const double *parameters, double *sample)
{
    if (f->method->first_sample)
        f->method->first_sample(f, parameters, sample);
    else
        fsi_copy(f->l, f->x_initial, sample);
}

static inline fsi_status fsi_certify(fsi_ctx *ctx, const fsi_dynamics *f, fsi_certificate *out)
{
    *out = (fsi_certificate){.level = NAN, .margin = NAN, .spectral_radius = NAN, .residual = NAN};
    return f->method->certify(ctx, f, out);
}

#endif
