/* How each run of a sweep responds, where neighbours differ, and which values to simulate next. */
#ifndef FSI_ROM_PARAMETERS_RESPONSES_H
#define FSI_ROM_PARAMETERS_RESPONSES_H

#include "rom/data/problem.h"

/* Columns of a table of responses. The first three are of the cycle at the end of a run. */
enum {
    FSI_RESPONSE_PERIOD,
    FSI_RESPONSE_AMPLITUDE,
    FSI_RESPONSE_MEAN,
    FSI_RESPONSE_DISTANCE, /* from the first place of a swimmer's centroid to its last; else NaN */
    FSI_RESPONSE_REGIME,
    FSI_RESPONSE_COLUMNS
};

double fsi_peak_to_peak(fsi_mat x, long component);
/* From samples at these steps. The period is in steps too. */
fsi_status fsi_measure_response(fsi_ctx *ctx, const double *at, fsi_mat x, long component,
                                bool travels, double *response);
/* The component that moves most at the end of the first series. */
long fsi_responding_component(const fsi_dataset *data);
/* Set the responses. */
fsi_status fsi_measure_responses(fsi_ctx *ctx, const fsi_problem *problem, fsi_assessment *out);
/* A notice for each pair of neighbouring runs that behave differently; given values, only if they
 * lie between them. Returns whether there was one. */
bool fsi_warn_of_regimes(fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                         const double *values);
/* The values most worth simulating next; "" if nothing varies, and NULL without memory. */
const char *fsi_next_run(fsi_ctx *ctx, const fsi_forecaster *model);

#endif
