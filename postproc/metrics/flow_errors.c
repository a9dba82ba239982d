#include "postproc/metrics/flow_errors.h"

#include "postproc/metrics/json.h"
#include "shared/data/error_sums.h"
#include "shared/text/files.h"

static fsi_status error_from(fsi_ctx *ctx, const fsi_flow_pair *pair, long first, double *error)
{
    const long count = pair->flows->n_times - first;
    fsi_error_sums sums;
    FSI_TRY(fsi_error_sums_new(ctx, pair->flows->n_dof, &sums));
    fsi_add_errors(&sums, fsi_rows(fsi_series(&pair->flows[0], 0), first, count),
                   fsi_rows(fsi_series(&pair->flows[1], 0), first, count));
    *error = fsi_size_of_errors(&sums).normalised;
    return FSI_OK;
}

static fsi_status read_both(fsi_ctx *ctx, const fsi_trajectory bodies[2], long series,
                            fsi_flow_pair *pair)
{
    for (int k = 0; k < 2; k++) {
        FSI_TRY(fsi_read_flow(ctx, &bodies[k], &pair->flows[k], &pair->grid));
        pair->flows[k] =
            fsi_trajectory_series(&pair->flows[k], fsi_min(series, pair->flows[k].n_series - 1), 1);
    }
    if (pair->flows[0].n_dof != pair->flows[1].n_dof)
        return FSI_REFUSE(ctx, "%s: has another field or grid than %s", pair->flows[1].path,
                          pair->flows[0].path);
    return FSI_OK;
}

fsi_status fsi_compare_flows(fsi_ctx *ctx, const fsi_comparison *c, const char *forecast_path,
                             long first_series, json_t *metrics, const fsi_flow_pair **out)
{
    fsi_trajectory bodies[2] = {c->reference, c->forecast};
    fsi_flow_pair *pair;
    double error;
    bodies[1].path = forecast_path;
    const char *simulated = fsi_flow_path(ctx, bodies[0].path),
               *forecast = fsi_flow_path(ctx, forecast_path);
    FSI_GOT(simulated && forecast);
    *out = NULL;
    if (!bodies->is_points || !fsi_is_file(simulated) || !fsi_is_file(forecast))
        return FSI_OK;
    FSI_NEW(ctx, pair, 1);
    if (read_both(ctx, bodies, first_series, pair) != FSI_OK) {
        fsi_notice(ctx, "the flows are not compared: %s", ctx->message);
        return fsi_must_give_up(ctx) ? FSI_FAILED : FSI_OK;
    }
    FSI_TRY(error_from(ctx, pair, c->last_trained + 1, &error));
    fsi_json_number(fsi_json_child(metrics, "flow"), "normalised", error);
    *out = pair;
    return FSI_OK;
}
