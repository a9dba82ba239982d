#include "rom/readout/fitter/regression.h"

#include "rom/readout/model/step.h"

/* The data and the features are of order 1. The ridge is this for each row, which keeps the Gram
 * matrix positive, and this many times the mean squared error, as if C were of order 1 too. */
static const double min_ridge = 1e-11, ridge_per_error = 3;
/* A model with parameters is never more exact than this between its runs, and it errs alike in all
 * rows. Trusting exact runs further would leave it to round-off what happens between them. */
static const double min_error_between_runs = 1e-4;
static const double golden_ratio = 0.6180339887498949;

/* The golden ratio picks a share of the samples without falling in step with any period. */
static void pick_samples(fsi_regression *regression, double share)
{
    const fsi_dataset *data = regression->data;
    long count = 0;
    regression->is_on_steps = true;
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->x.rows; k++)
            regression->is_on_steps =
                regression->is_on_steps && series->at[k] == floor(series->at[k]);
    for (long s = 0; s < data->count; s++) {
        regression->first[s] = count;
        for (long k = 0; k < data->series[s].x.rows; k++)
            if (fmod((double)k * golden_ratio, 1) < share &&
                fsi_all_finite(data->l, fsi_row(data->series[s].x, k)))
                regression->samples[count++] = k;
    }
    regression->first[data->count] = count;
}

fsi_status fsi_regression_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_readout_fit *fitted,
                              long most, fsi_regression *out)
{
    const long size = fsi_dataset_size(data), n = fitted->model.n_features;
    *out = (fsi_regression){.data = data};
    FSI_NEW(ctx, out->samples, size);
    FSI_NEW(ctx, out->first, data->count + 1);
    pick_samples(out, (double)most / (double)size);
    const long rows = out->first[data->count];
    if (fitted->is_full || rows < 2 * n)
        return FSI_FAIL(ctx, "the data are too few for a readout of this size");
    const fsi_shape shapes[] = {{&out->Y, rows, data->l},
                                {&out->features, rows, n},
                                {&out->U, n, n},
                                {&out->C, n, data->l},
                                {&out->residual, rows, data->l},
                                {&out->recent.ring, FSI_CUBIC_NODES, n}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    for (long s = 0; s < data->count; s++)
        for (long row = out->first[s]; row < out->first[s + 1]; row++) {
            const fsi_samples *series = &data->series[s];
            const long k = out->samples[row];
            fsi_axpy(data->l, series->weight ? series->weight[k] : 1, fsi_row(series->x, k),
                     fsi_row(out->Y, row));
        }
    out->ridge = min_ridge * (double)rows;
    return FSI_OK;
}

fsi_mat fsi_rows_of_series(const fsi_regression *regression, fsi_mat all, long s)
{
    return fsi_rows(all, regression->first[s], regression->first[s + 1] - regression->first[s]);
}

/* Features are interpolated between steps as samples are, and found only where needed. */
void fsi_tabulate_features(fsi_regression *regression, const fsi_readout_fit *fitted, long s,
                           fsi_mat features)
{
    const fsi_readout *model = &fitted->model;
    const fsi_samples *series = &regression->data->series[s];
    fsi_recent *recent = &regression->recent;
    fsi_readout_run run;
    long found = -1; /* the last step whose features are known */
    run.z[1] = 0;
    fsi_begin_series(fitted, regression->data, s, &run);
    recent->steps = 0;
    for (long row = regression->first[s]; row < regression->first[s + 1]; row++) {
        const long k = regression->samples[row];
        const fsi_interpolation between = fsi_interpolation_at(series->at[k]);
        const long needed = between.first - (between.count == 1 && !regression->is_on_steps);
        for (;;) {
            if (recent->steps >= needed && recent->steps > found)
                fsi_features_at(model, &run, run.z, fsi_recent_row(recent, found = recent->steps));
            if (recent->steps >= between.first + between.count - 1)
                break;
            fsi_readout_advance(model, &run, fsi_input_at(&series->given, ++recent->steps));
        }
        fsi_recent_at(recent, &between, fsi_row(features, row));
        if (series->weight)
            fsi_scale(features.cols, series->weight[k], fsi_row(features, row));
    }
}

double fsi_regression_solve(fsi_regression *regression, const fsi_readout_fit *fitted)
{
    for (long s = 0; s < regression->data->count; s++)
        fsi_tabulate_features(regression, fitted, s, regression->features);
    fsi_mat_zero(regression->U);
    fsi_gram(regression->features, regression->U);
    fsi_mat_shift(regression->U, regression->ridge);
    if (!isfinite(fsi_mat_norm(regression->U)) || !fsi_cholesky(regression->U))
        return INFINITY;
    fsi_gemm(1, fsi_t(regression->features), regression->Y, 0, regression->C);
    fsi_triangular_solve(fsi_t(regression->U), regression->C);
    fsi_triangular_solve(regression->U, regression->C);
    fsi_mat_copy(regression->Y, regression->residual);
    fsi_gemm(1, regression->features, regression->C, -1, regression->residual);
    return pow(fsi_mat_norm(regression->residual), 2) +
           regression->ridge * pow(fsi_mat_norm(regression->C), 2);
}

double fsi_regression_error(const fsi_regression *regression)
{
    return pow(fsi_mat_norm(regression->residual), 2) / (double)regression->Y.rows;
}

double fsi_adapt_ridge(fsi_regression *regression)
{
    const double rows = (double)regression->Y.rows,
                 least =
                     regression->data->n_parameters > 0 ? pow(min_error_between_runs, 2) * rows : 0,
                 variance = fmax(least, fsi_regression_error(regression));
    regression->ridge = min_ridge * rows + ridge_per_error * variance;
    return variance;
}
