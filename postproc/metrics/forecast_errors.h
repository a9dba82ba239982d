/* Errors of a forecast against a reference. docs/method.md defines them. */
#ifndef FSI_POSTPROC_METRICS_FORECAST_ERRORS_H
#define FSI_POSTPROC_METRICS_FORECAST_ERRORS_H

#include "shared/data/cycle.h"
#include "shared/data/outline.h"
#include "shared/data/trajectory.h"
#include "shared/data/trivial.h"

#include <jansson.h>

enum { FSI_HORIZONS = 3 }; /* one, two and four training windows */

/* NaN where one does not apply, and infinite where the forecast has blown up. */
typedef struct {
    double normalised, by_column, relative, rms;
    double position, perimeter, area, angle, centre; /* for points; the angle in degrees */
    double perimeter_to[FSI_HORIZONS];
    fsi_cycle cycle;          /* of the first series, where the reference has one */
    double period, amplitude; /* their relative errors; 1 if the forecast has no cycle */
} fsi_errors;

/* Two trajectories cut to the times that they share. */
typedef struct {
    fsi_trajectory reference, forecast;
    fsi_trajectory trivial; /* the best forecast that needs no model */
    fsi_trivial trivial_kind;
    long last_trained;      /* sample; the test range follows it */
    bool has_no_test_range; /* every sample was trained on, so the errors are those of the fit */
    fsi_outline outline;
    fsi_cycle cycle; /* of the reference's first series, from the sample `settled` on */
    long settled;
    fsi_errors errors, hold_last_errors, trivial_errors;
} fsi_comparison;

/* The forecast's train_steps marks the training window. */
fsi_status fsi_compare(fsi_ctx *ctx, const fsi_trajectory *reference,
                       const fsi_trajectory *forecast, fsi_comparison *out);
/* The clockwise turn of a series since its first sample, in degrees, unwrapped. */
void fsi_rotation_angles(const fsi_trajectory *trajectory, long series, double *degrees);
/* The last sample up to which the perimeter's error stays within the bound, in every series. */
long fsi_perimeter_holds_to(const fsi_comparison *c, double bound);
json_t *fsi_errors_json(const fsi_errors *errors, long last_trained);
/* Set `hold_last`, `trivial` and any `cycle` in the metrics. */
void fsi_add_baselines(const fsi_comparison *c, json_t *metrics);

#endif
