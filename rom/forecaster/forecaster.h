/* A trained model, as the rest of the program sees it: its dynamics, what was measured of it, and
 * where it came from. */
#ifndef FSI_ROM_FORECASTER_FORECASTER_H
#define FSI_ROM_FORECASTER_FORECASTER_H

#include "rom/forecaster/assessment.h"
#include "rom/forecaster/dynamics.h"
#include "shared/data/variation.h"

typedef struct {
    /* The training data. */
    const char **names, **input_names;
    bool is_points;
    double first_time;
    const char *time_units; /* NULL or "" if unknown */
    long train_steps;
    fsi_run_values varied;
    fsi_mat input_checksums; /* which tell the inputs and parameters of training from others */

    /* The fit. */
    const char *force, *description;
    fsi_mat losses; /* one row: the loss at each iteration */
    bool by_adam;   /* then each loss is of all the data */
    fsi_provenance made;
} fsi_model_origin;

typedef struct {
    fsi_dynamics dynamics;
    fsi_dynamics *members; /* an ensemble of refits */
    long n_members;
    fsi_assessment assessment;
    fsi_model_origin origin;
} fsi_forecaster;

#endif
