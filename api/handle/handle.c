#include "api/handle/handle.h"

#include <stdio.h>
#include <stdlib.h>

const char *fsirom_version(void)
{
    return FSI_VERSION;
}

void *fsi_handle_new(size_t size, const fsirom_options *options, fsirom_error *error)
{
    fsi_ctx *ctx = calloc(1, size);
    if (!ctx && error)
        snprintf(error->message, sizeof error->message, "out of memory; make the job smaller");
    if (ctx && options)
        *ctx = (fsi_ctx){
            .threads = options->threads, .on_notice = options->warn, .listener = options->listener};
    return ctx;
}

void fsi_handle_free(void *handle)
{
    if (handle)
        fsi_release(handle, NULL);
    free(handle);
}

fsirom_status fsi_answer(fsi_ctx *ctx, fsi_status status, fsirom_error *error)
{
    if (status != FSI_OK && error)
        snprintf(error->message, sizeof error->message, "%s", ctx->message);
    ctx->cause = FSI_OTHER_CAUSE;
    return (fsirom_status)status;
}

void *fsi_handle_finish(void *handle, fsi_status status, fsirom_error *error)
{
    if (fsi_answer(handle, status, error) == FSIROM_OK)
        return handle;
    fsi_handle_free(handle);
    return NULL;
}

fsi_status fsi_take_options(fsi_ctx *ctx, const fsirom_options *given, fsi_options **out)
{
    FSI_NEW(ctx, *out, 1);
    FSI_TRY(fsi_options_init(ctx, *out));
    for (const char *const *key = given ? given->keys : NULL; key && *key; key++)
        FSI_TRY(fsi_option_assign(ctx, *out, *key));
    return FSI_OK;
}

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
