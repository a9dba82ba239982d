#include "rom/parameters/query.h"

#include "rom/parameters/responses.h"
#include "shared/data/drive_signals.h"
#include "shared/text/text.h"

#include <strings.h>

/* Its place among the model's quantities. A key may come without its section. */
static fsi_status find_quantity(fsi_ctx *ctx, const char *where, const fsi_run_values *varied,
                                const char *name, long *place)
{
    long nearest = 0;
    if (varied->count == 0)
        return FSI_REFUSE(
            ctx,
            "%s: has no parameter '%.40s', nor any other; train on a sweep, or with --parameter",
            where, name);
    for (*place = 0; *place < varied->count; ++*place) {
        const char *own = varied->names[*place];
        if (strcasecmp(own, name) == 0 ||
            (strncmp(own, "fom.", 4) == 0 && strcasecmp(own + 4, name) == 0))
            return FSI_OK;
        if (fsi_edit_distance(own, name) < fsi_edit_distance(varied->names[nearest], name))
            nearest = *place;
    }
    return FSI_REFUSE(ctx,
                      "%s: has no parameter '%.40s'; try --parameter %.60s=VALUE, and see `fsirom "
                      "info` for the rest",
                      where, name, varied->names[nearest]);
}

/* A key of the drive that training never varied keeps its value. */
static fsi_status fill_in(fsi_ctx *ctx, const char *where, const fsi_run_values *varied,
                          fsi_query *query)
{
    for (long j = 0; j < varied->count; j++) {
        double range[2];
        fsi_value_range(varied, j, range);
        if (!isnan(query->values[j]))
            continue;
        if (j < varied->n_parameters || (query->sets_drive && range[1] > range[0]))
            return FSI_REFUSE(ctx,
                              "%s: needs a value for its parameter %.60s; add --parameter %.60s=V, "
                              "with V from %g to %g",
                              where, varied->names[j], varied->names[j], range[0], range[1]);
        query->values[j] = FSI_AT(varied->values, 0, j);
    }
    return FSI_OK;
}

fsi_status fsi_make_query(fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                          const fsi_options *options, bool has_data, fsi_query *out)
{
    const fsi_run_values *varied = &model->origin.varied;
    fsi_named_values *given;
    long count, j;
    FSI_TRY(fsi_parse_parameters(ctx, options, &given, &count));
    *out = (fsi_query){.sets_drive = !has_data && varied->drive};
    FSI_NEW(ctx, out->values, varied->count);
    for (j = 0; j < varied->count; j++)
        out->values[j] = NAN;
    for (const fsi_named_values *next = given; next < given + count; next++) {
        FSI_TRY(find_quantity(ctx, where, varied, next->name, &j));
        if (!isnan(out->values[j]))
            return FSI_REFUSE(ctx, "--parameter: %.60s is given twice; give it once",
                              varied->names[j]);
        if (next->count > 1 && out->list)
            return FSI_REFUSE(ctx,
                              "--parameter: a response curve follows one parameter; give one value "
                              "for %.40s or for %.40s",
                              out->list->name, next->name);
        out->values[j] = next->values[0];
        out->sets_drive = out->sets_drive || j >= varied->n_parameters;
        out->list = next->count > 1 ? next : out->list;
        out->listed = next->count > 1 ? j : out->listed;
    }
    return fill_in(ctx, where, varied, out);
}

fsi_status fsi_blank_series(fsi_ctx *ctx, const fsi_forecaster *model, long samples,
                            fsi_trajectory *out)
{
    FSI_TRY(fsi_trajectory_new(ctx, 1, samples, model->dynamics.l, model->origin.is_points, out));
    out->names = model->origin.names;
    out->path = "the start";
    for (long k = 0; k < samples; k++)
        out->time[k] = model->origin.first_time + (double)k * model->dynamics.dt;
    for (long i = 0; i < samples * model->dynamics.l; i++)
        out->x[i] = NAN;
    return FSI_OK;
}

fsi_status fsi_usual_start(fsi_ctx *ctx, const fsi_forecaster *model, const double *values,
                           long steps, fsi_trajectory *out)
{
    FSI_TRY(fsi_blank_series(ctx, model, model->dynamics.n_inputs > 0 ? steps + 1 : 1, out));
    fsi_first_sample(&model->dynamics, values, out->x);
    return FSI_OK;
}

fsi_status fsi_apply_drive(fsi_ctx *ctx, const fsi_forecaster *model, const double *values,
                           fsi_trajectory *data)
{
    const fsi_run_values *varied = &model->origin.varied;
    fsi_options *keys;
    FSI_TRY(fsi_drive_options(ctx, varied->drive, &keys));
    for (long j = varied->n_parameters; j < varied->count; j++) {
        const char *assignment = fsi_format(ctx, "%s=%.17g", varied->names[j], values[j]);
        FSI_GOT(assignment);
        FSI_TRY(fsi_option_assign(ctx, keys, assignment));
    }
    FSI_TRY(fsi_record_drive(ctx, keys, data));
    if (data->n_inputs != model->dynamics.n_inputs)
        return FSI_REFUSE(
            ctx, "--parameter: with an amplitude of 0 there is no drive; give a small one instead");
    return FSI_OK;
}

void fsi_warn_of_values(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                        const double *values, long count)
{
    for (long j = 0; j < count; j++) {
        double range[2];
        fsi_value_range(&model->origin.varied, j, range);
        if (values[j] < range[0] || values[j] > range[1])
            fsi_notice(
                ctx,
                "%s: %.60s=%g is outside the trained range, %g to %g. The model stays stable "
                "there, but may be far off; simulate a value beyond it and train again",
                where, model->origin.varied.names[j], values[j], range[0], range[1]);
    }
}

void fsi_warn_of_query(fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                       const fsi_query *query)
{
    fsi_warn_of_values(ctx, where, model, query->values,
                       query->sets_drive ? model->origin.varied.count
                                         : model->dynamics.n_parameters);
    fsi_warn_of_regimes(ctx, where, model, query->values);
}
