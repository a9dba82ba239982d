/* The forecast of a run, for the panel beside its simulation. */
#ifndef FSI_POSTPROC_PICTURE_FORECAST_PANEL_H
#define FSI_POSTPROC_PICTURE_FORECAST_PANEL_H

#include "postproc/picture/frames.h"
#include "shared/io/flow_file.h"

typedef struct {
    fsi_trajectory body, flow; /* the latter has no samples unless it can show the field */
    fsi_flow_grid grid;
    fsi_outline outline;
    const fsi_trajectory *simulated;
} fsi_run_forecast;

/* NULL if the run has no forecast of the points in `simulated`. */
fsi_status fsi_find_forecast(fsi_ctx *ctx, const char *folder, const char *field,
                             const fsi_trajectory *simulated, fsi_run_forecast **out);
/* At its sample that is nearest to `time`. */
fsi_status fsi_forecast_panel(fsi_ctx *ctx, const fsi_run_forecast *forecast, double time,
                              fsi_panel *out);
long fsi_nearest_time(const double *times, long count, double time);

#endif
