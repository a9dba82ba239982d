#include "postproc/picture/forecast_panel.h"

#include "shared/io/trajectory_file.h"
#include "shared/text/files.h"

#include <string.h>

long fsi_nearest_time(const double *times, long count, double time)
{
    long nearest = 0;
    for (long k = 1; k < count; k++)
        nearest = fabs(times[k] - time) < fabs(times[nearest] - time) ? k : nearest;
    return nearest;
}

static fsi_status find_flow(fsi_ctx *ctx, const char *field, fsi_run_forecast *f)
{
    const char *path = fsi_flow_path(ctx, f->body.path);
    FSI_GOT(path);
    if (!field || !fsi_is_file(path))
        return FSI_OK;
    FSI_TRY(fsi_read_flow(ctx, &f->body, &f->flow, &f->grid));
    if (strcmp(field, f->grid.values == 1 ? "vorticity" : "speed") != 0)
        f->flow.n_times = 0;
    return FSI_OK;
}

fsi_status fsi_find_forecast(fsi_ctx *ctx, const char *folder, const char *field,
                             const fsi_trajectory *simulated, fsi_run_forecast **out)
{
    const char *path = fsi_resolve(ctx, folder, "rom.nc");
    fsi_run_forecast *f;
    FSI_GOT(path);
    *out = NULL;
    if (!fsi_is_file(path))
        return FSI_OK;
    FSI_NEW(ctx, f, 1);
    FSI_TRY(fsi_trajectory_read_whole(ctx, path, &f->body));
    if (!f->body.is_points || f->body.n_dof != simulated->n_dof ||
        f->body.n_series != simulated->n_series) {
        fsi_notice(
            ctx, "%s: is of other points or series than the flow that is drawn, so it is left out",
            path);
        return FSI_OK;
    }
    f->simulated = simulated;
    FSI_TRY(fsi_outline_of(ctx, simulated->n_dof / 2, simulated->x, &f->outline));
    *out = f;
    return find_flow(ctx, field, f);
}

static fsi_status add_flow(fsi_ctx *ctx, const fsi_run_forecast *f, long k, fsi_panel *panel)
{
    const double *values = fsi_sample(&f->flow, 0, k);
    FSI_NEW_MAT(ctx, panel->field, f->grid.height, f->grid.width);
    for (long i = 0; i < f->grid.height * f->grid.width; i++)
        panel->field.a[i] =
            f->grid.values == 1 ? values[i] : hypot(values[2 * i], values[2 * i + 1]);
    fsi_place_field(f->grid.cell, f->grid.block, panel);
    return FSI_OK;
}

fsi_status fsi_forecast_panel(fsi_ctx *ctx, const fsi_run_forecast *forecast, double time,
                              fsi_panel *out)
{
    const fsi_trajectory *body = &forecast->body, *simulated = forecast->simulated;
    const long k = fsi_nearest_time(body->time, body->n_times, time),
               beside = fsi_nearest_time(simulated->time, simulated->n_times, body->time[k]);
    *out = (fsi_panel){.shapes = {{fsi_sample(simulated, 0, beside), &forecast->outline, FSI_GREY},
                                  {fsi_sample(body, 0, k), &forecast->outline, FSI_GREEN}}};
    FSI_GOT(out->title = fsi_format(ctx, "%s at t = %.5g (grey: simulated)",
                                    body->train_steps > 0 && k <= body->train_steps
                                        ? "Fit to the training data"
                                        : "Forecast",
                                    body->time[k]));
    return forecast->flow.n_times > 0 ? add_flow(ctx, forecast, k, out) : FSI_OK;
}
