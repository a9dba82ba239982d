#include "api/public/series.h"

static fsi_status take_inputs(fsi_ctx *ctx, const fsirom_conditions *given, fsi_trajectory *out)
{
    if (given->inputs < 0 || given->inputs > FSI_MAX_INPUTS || (given->inputs > 0 && !given->u) ||
        given->parameters < 0 ||
        (given->parameters > 0 &&
         (!given->values || !fsi_all_finite(given->parameters, given->values))))
        return FSI_REFUSE(ctx,
                          "the conditions lack their values, or are past the limit of %d inputs; "
                          "fill in the fsirom_conditions",
                          FSI_MAX_INPUTS);
    out->n_inputs = given->inputs;
    FSI_NEW(ctx, out->u, out->n_times * out->n_inputs);
    FSI_NEW(ctx, out->input_names, out->n_inputs);
    fsi_copy(out->n_times * out->n_inputs, given->u, out->u);
    for (long j = 0; j < out->n_inputs; j++)
        FSI_GOT(out->input_names[j] = fsi_format(ctx, "u%ld", j + 1));
    return FSI_OK;
}

fsi_status fsi_take_series(fsi_ctx *ctx, const fsirom_series *series,
                           const fsirom_conditions *given, fsi_trajectory *out)
{
    if (series->samples < 1 || series->components < 1 || !series->x ||
        (!series->time && series->samples > 1) || (series->are_points && series->components % 2))
        return FSI_REFUSE(
            ctx,
            "a series is empty, lacks its times, or has half a point; fill in its fsirom_series");
    FSI_TRY(
        fsi_trajectory_new(ctx, 1, series->samples, series->components, series->are_points, out));
    if (series->time)
        fsi_copy(series->samples, series->time, out->time);
    fsi_copy(series->samples * series->components, series->x, out->x);
    if (given)
        FSI_TRY(take_inputs(ctx, given, out));
    return fsi_trajectory_check(ctx, out);
}
