#include "shared/io/flow_file.h"

#include "shared/io/trajectory_file.h"
#include "shared/options/record.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <math.h>

enum { VALUES, WIDTH, HEIGHT, BLOCK, LX, LY, DX, DY, NUMBERS };
static const char *const names[NUMBERS] = {"flow.values", "flow.width", "flow.height", "flow.block",
                                           "flow.Lx",     "flow.Ly",    "flow.dx",     "flow.dy"};

char *fsi_flow_path(fsi_ctx *ctx, const char *trajectory)
{
    const char *dot = strrchr(fsi_base_name(trajectory), '.');
    return fsi_format(ctx, "%.*s.flow.nc", (int)(dot ? dot - trajectory : (long)strlen(trajectory)),
                      trajectory);
}

char *fsi_flow_grid_record(fsi_ctx *ctx, const fsi_flow_grid *grid)
{
    const double numbers[NUMBERS] = {
        (double)grid->values, (double)grid->width, (double)grid->height, (double)grid->block,
        grid->box[0],         grid->box[1],        grid->cell[0],        grid->cell[1]};
    char *record = "";
    for (int k = 0; record && k < NUMBERS; k++)
        record = fsi_format(ctx, "%s%s = %.17g\n", record, names[k], numbers[k]);
    return record;
}

fsi_status fsi_flow_grid_of(fsi_ctx *ctx, const char *path, const char *record, long size,
                            fsi_flow_grid *out)
{
    double n[NUMBERS] = {0};
    bool sound = true;
    for (int k = 0; k < NUMBERS && sound; k++) {
        const char *text;
        FSI_TRY(fsi_record_value(ctx, record, names[k], &text));
        sound = fsi_parse_number(text, '.', &n[k]) && n[k] > 0 && isfinite(n[k]) &&
                (k > BLOCK || (n[k] <= FSI_MAX_CELLS && n[k] == floor(n[k])));
    }
    if (!sound || n[VALUES] > 2 || n[VALUES] * n[WIDTH] * n[HEIGHT] != (double)size)
        return FSI_REFUSE(
            ctx, "%s: does not hold a flow with its grid; make it again with rom.flow", path);
    *out = (fsi_flow_grid){(long)n[VALUES], (long)n[WIDTH], (long)n[HEIGHT],
                           {n[LX], n[LY]},  {n[DX], n[DY]}, (long)n[BLOCK]};
    return FSI_OK;
}

fsi_status fsi_read_flow(fsi_ctx *ctx, const fsi_trajectory *beside, fsi_trajectory *flow,
                         fsi_flow_grid *grid)
{
    const char *path = fsi_flow_path(ctx, beside->path);
    FSI_GOT(path);
    FSI_TRY(fsi_trajectory_read_whole(ctx, path, flow));
    FSI_TRY(fsi_flow_grid_of(ctx, path, flow->made.options, flow->n_dof, grid));
    long first = 0;
    const double slack =
        1e-3 * (beside->time[beside->n_times - 1] - beside->time[0]) / (double)beside->n_times;
    while (first < flow->n_times && flow->time[first] < beside->time[0] - slack)
        first++;
    const long last = first + beside->n_times - 1;
    if (flow->n_series < beside->n_series || last >= flow->n_times ||
        fabs(flow->time[last] - beside->time[beside->n_times - 1]) > slack)
        return FSI_REFUSE(ctx, "%s: has other times than %s; simulate both again", path,
                          beside->path);
    if (flow->n_series > 1)
        return fsi_trajectory_window(ctx, flow, first, beside->n_times, flow);
    flow->x = fsi_sample(flow, 0, first); /* a flow is too large to copy without need */
    flow->time += first;
    flow->step += first;
    flow->n_times = beside->n_times;
    return FSI_OK;
}
