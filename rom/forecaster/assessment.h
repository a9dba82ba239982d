/* What was measured of a model on its training data, run as `predict` runs it. */
#ifndef FSI_ROM_FORECASTER_ASSESSMENT_H
#define FSI_ROM_FORECASTER_ASSESSMENT_H

#include "shared/data/cycle.h"
#include "shared/data/error_sums.h"

#include <math.h>

/* Mean errors at runs that were left out of a fit; NaN where one does not apply. */
typedef struct {
    double runs;
    double normalised, interpolated; /* of the model, and of interpolation between the other runs */
    double period, amplitude, distance; /* relative */
} fsi_unseen_errors;

/* A figure that is not known is NaN, an array NULL, and a text "". */
typedef struct {
    fsi_error_size training;
    /* On the last quarter of each series: of the same model fitted without it, of the best trivial
     * forecast, and of holding the last sample. */
    fsi_error_size held_back, trivial, hold_last;
    const char *trivial_name;
    bool is_by_column; /* the columns differ so much in size that each is judged by its own */
    double horizon;    /* time from the start up to which that model held, if it then failed */
    double cold_start_error; /* normalised, on the training series without their fitted states */
    double flow_error;       /* normalised, in training */
    fsi_unseen_errors unseen;

    /* Root mean squares for each component. */
    double *white_noise; /* the part of the training error that is uncorrelated in time */
    double
        *systematic_error; /* the rest of the held-back or the training error, whichever is more */

    fsi_mat range;                   /* two rows: the least and the greatest of each component */
    fsi_mat input_range;             /* the same of each input */
    const char *behaviour;           /* "decaying", "self-sustained", "driven" or "unclear" */
    fsi_cycle cycle, forecast_cycle; /* of the data and of the model, at the end of a series */
    fsi_mat
        responses; /* a row for each run of a sweep, with the columns of parameters/responses.h */
    long response_component; /* that they are of */

    const char *warnings; /* a line for each reason not to trust it */
} fsi_assessment;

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
                            .cold_start_error = NAN,
                            .flow_error = NAN,
                            .warnings = ""};
}

#endif
