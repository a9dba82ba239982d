/* The normal equations ΦᵀΦ C = ΦᵀY are summed run by run. */
#include "rom/readout/fitter/flow_output.h"

#include "rom/parameters/monomials.h"
#include "rom/readout/fitter/regression.h"
#include "rom/readout/fitter/trends.h"
#include "shared/io/flow_file.h"

enum { FLOW_HARMONICS = 10 }; /* a wake has sharper features than the body that sheds it */
static const double ridge_per_row = 1e-7;
/* The start-up of a flow is no function of the state of its cycle, so early samples count less. */
static const double min_weight = 0.2;

typedef struct {
    fsi_mat gram, C;
    double squares, rows;
    const char *grid;
} sums;

static fsi_status enrich(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                         fsi_readout_fit **out)
{
    FSI_TRY(fsi_readout_fit_clone(ctx, fitted, out));
    for (int k = 2; fitted->model.bernstein_degree > 0 && k <= FLOW_HARMONICS; k++) {
        fsi_add_feature(*out, 0, FSI_RE_POWER, k);
        fsi_add_feature(*out, 0, FSI_IM_POWER, k);
    }
    fsi_add_trend_features(*out, &window->data,
                           fsi_count_monomials(&window->data, 2) < window->data.count ? 2 : 1);
    return (*out)->is_full ? fsi_readout_fit_clone(ctx, fitted, out) : FSI_OK;
}

static fsi_status begin_sums(fsi_ctx *ctx, const fsi_trajectory *file, long features, sums *out)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_trajectory flow;
    fsi_flow_grid grid;
    FSI_TRY(fsi_read_flow(ctx, file, &flow, &grid));
    fsi_release(ctx, mark);
    *out = (sums){.grid = fsi_flow_grid_record(ctx, &grid)};
    FSI_GOT(out->grid);
    FSI_NEW_MAT(ctx, out->gram, features, features);
    FSI_NEW_MAT(ctx, out->C, features, grid.values * grid.width * grid.height);
    return FSI_OK;
}

static fsi_status add_series(fsi_ctx *ctx, const fsi_window *window,
                             const fsi_regression *regression, long s, bool has_source, sums *total)
{
    const fsi_samples *series = &window->data.series[s];
    const fsi_mat features = fsi_rows_of_series(regression, regression->features, s);
    fsi_block *mark = fsi_mark(ctx);
    fsi_trajectory flow;
    fsi_flow_grid grid;
    FSI_TRY(fsi_read_flow(ctx, &window->problem->files[series->run], &flow, &grid));
    const char *record = fsi_flow_grid_record(ctx, &grid);
    FSI_GOT(record);
    if (strcmp(record, total->grid) != 0 || features.rows != series->x.rows)
        return FSI_REFUSE(ctx,
                          "%s: has another field or grid than the other runs, or its run has "
                          "missing values; train with --flow none",
                          flow.path);
    const fsi_mat Y = fsi_rows(fsi_series(&flow, series->in_run), 0, features.rows);
    for (long k = 0; has_source && k < Y.rows; k++) {
        const double weight = fmin(1, pow(min_weight + (double)k / (double)Y.rows, 2));
        fsi_scale(Y.cols, weight, fsi_row(Y, k));
        fsi_scale(features.cols, weight, fsi_row(features, k));
    }
    fsi_gram(features, total->gram);
    fsi_gemm(1, fsi_t(features), Y, 1, total->C);
    total->squares += pow(fsi_mat_norm(Y), 2);
    total->rows += (double)Y.rows;
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* Feature 0 is the constant, so row 0 of the right-hand side is the sum of the fields. */
static bool solve(sums *total, double *error)
{
    const double variation =
        total->squares - fsi_dot(total->C.cols, total->C.a, total->C.a) / total->gram.a[0];
    fsi_mat_shift(total->gram, ridge_per_row * total->rows);
    if (!fsi_cholesky(total->gram))
        return false;
    fsi_triangular_solve(fsi_t(total->gram), total->C);
    *error = sqrt(fmax(0, total->squares - pow(fsi_mat_norm(total->C), 2)) / variation);
    fsi_triangular_solve(total->gram, total->C);
    return fsi_all_finite(total->C.rows * total->C.cols, total->C.a);
}

fsi_status fsi_fit_flow(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                        fsi_readout *model, fsi_fit_result *result)
{
    fsi_readout_fit *rich;
    fsi_regression regression;
    sums total;
    FSI_TRY(enrich(ctx, window, fitted, &rich));
    FSI_TRY(begin_sums(ctx, window->problem->files, rich->model.n_features, &total));
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(fsi_regression_new(ctx, &window->shape, rich, fsi_dataset_size(&window->shape),
                               &regression));
    for (long s = 0; s < window->data.count; s++) {
        fsi_tabulate_features(&regression, rich, s, regression.features);
        FSI_TRY(add_series(ctx, window, &regression, s, result->dynamics.has_source, &total));
    }
    fsi_release(ctx, mark);
    if (!solve(&total, &result->flow_error))
        return FSI_FAIL(
            ctx,
            "%s: the flow cannot be fitted; check that it is finite, or train with --flow none",
            window->problem->path);
    memcpy(model->features, rich->model.features, sizeof model->features);
    model->n_flow_features = rich->model.n_features;
    model->flow = total.C.a;
    result->dynamics.flow_size = model->flow_size = total.C.cols;
    result->dynamics.flow_grid = total.grid;
    return FSI_OK;
}
