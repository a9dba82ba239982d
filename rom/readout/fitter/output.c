#include "rom/readout/fitter/output.h"

#include "rom/readout/fitter/regression.h"
#include "rom/readout/model/step.h"
#include "shared/numerics/decompose.h"

enum { MAX_ROWS = 100000, MAX_VALUES = 20000000, MAX_ENCODER_ROWS = 2000 };
/* Travel is fitted to the displacements over one step, which give the stroke, and over this share
 * of a series, which give the distance and count this many times more. */
static const double long_lag = 0.125, long_lag_weight = 5, travel_cutoff = 1e-5;
static const double encoder_cutoff = 1e-3;
static const double min_error = 1e-4; /* of a component, in units of the spread of the data */

/* The regression's samples in all their components, with any holes filled from the POD. */
static fsi_status full_samples(fsi_ctx *ctx, const fsi_window *window,
                               const fsi_regression *regression, fsi_mat *Y)
{
    const fsi_reduction *reduction = window->shape_reduction;
    const long l = window->data.l;
    FSI_NEW_MAT(ctx, *Y, regression->Y.rows, l);
    fsi_gemm(1, fsi_cols(regression->Y, 0, reduction->lift.rows), reduction->lift, 0, *Y);
    for (long s = 0; s < window->data.count; s++)
        for (long row = regression->first[s]; row < regression->first[s + 1]; row++) {
            const long k = regression->samples[row];
            const double *x = fsi_row(window->data.series[s].x, k),
                         *weight = regression->data->series[s].weight;
            double centroid[2] = {0};
            if (window->problem->travels)
                fsi_centroid(l / 2, x, centroid);
            for (long j = 0; j < l; j++) {
                const double value = x[j] - centroid[j % 2] - reduction->centre[j];
                FSI_AT(*Y, row, j) =
                    isnan(value) ? FSI_AT(*Y, row, j) : value * (weight ? weight[k] : 1);
            }
        }
    return FSI_OK;
}

/* The sums of the features by the trapezoidal rule, and the centroid, at each whole step. */
static fsi_status trace_travel(fsi_ctx *ctx, const fsi_window *window,
                               const fsi_readout_fit *fitted, long s, fsi_mat *sums, fsi_mat *path)
{
    const fsi_readout *model = &fitted->model;
    fsi_samples centroids = window->data.series[s];
    fsi_readout_run run = {0};
    FSI_NEW_MAT(ctx, centroids.x, centroids.x.rows, 2);
    for (long k = 0; k < centroids.x.rows; k++)
        fsi_centroid(window->data.l / 2, fsi_row(window->data.series[s].x, k),
                     fsi_row(centroids.x, k));
    FSI_TRY(fsi_resample(ctx, &centroids, path));
    FSI_NEW_MAT(ctx, *sums, path->rows, model->n_features);
    fsi_begin_series(fitted, &window->data, s, &run);
    fsi_features_at(model, &run, run.z, run.features);
    for (long k = 1; k < sums->rows; k++) {
        fsi_copy(sums->cols, fsi_row(*sums, k - 1), fsi_row(*sums, k));
        fsi_axpy(sums->cols, 0.5, run.features, fsi_row(*sums, k));
        fsi_readout_step(model, &run, fsi_input_at(&centroids.given, k));
        fsi_axpy(sums->cols, 0.5, run.features, fsi_row(*sums, k));
    }
    return FSI_OK;
}

/* Append weight · (row k + lag − row k) for every k. */
static void append_differences(fsi_mat from, long lag, double weight, fsi_mat *to)
{
    const long count = from.rows - lag;
    const fsi_mat added = fsi_rows(*to, to->rows, count);
    fsi_mat_add(weight, fsi_rows(from, lag, count), 0, added);
    fsi_mat_add(-weight, fsi_rows(from, 0, count), 1, added);
    to->rows += count;
}

static fsi_status fit_travel(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                             fsi_readout *out)
{
    fsi_mat A, B, travel;
    long room = 0;
    FSI_EACH_SERIES (series, &window->data)
        room += 2 * (long)fsi_last_step(series);
    FSI_NEW_MAT(ctx, A, room, out->n_features);
    FSI_NEW_MAT(ctx, B, room, 2);
    A.rows = B.rows = 0;
    for (long s = 0; s < window->data.count; s++) {
        fsi_mat sums, path;
        FSI_TRY(trace_travel(ctx, window, fitted, s, &sums, &path));
        const long lag = fsi_max(1, (long)(long_lag * (double)path.rows));
        append_differences(sums, 1, 1, &A);
        append_differences(path, 1, 1, &B);
        append_differences(sums, lag, long_lag_weight / (double)lag, &A);
        append_differences(path, lag, long_lag_weight / (double)lag, &B);
    }
    FSI_TRY(fsi_least_squares(ctx, A, B, travel_cutoff, &travel));
    FSI_CLONE_MAT(ctx, travel, travel);
    out->travel = travel.a;
    return FSI_OK;
}

/* The regression of z on the POD coordinates, restated for samples. */
static fsi_status fit_first_guess(fsi_ctx *ctx, const fsi_window *window,
                                  const fsi_readout_fit *fitted, fsi_readout *out)
{
    const fsi_reduction *reduction = window->shape_reduction;
    const long rank = reduction->lift.rows, l = out->l;
    fsi_readout_fit *states;
    fsi_regression regression;
    fsi_mat Q, gain, encoder;
    FSI_TRY(fsi_readout_fit_clone(ctx, fitted, &states));
    states->model.n_features = 1;
    for (int i = 0; i < out->p; i++)
        fsi_add_feature(states, 0, FSI_Z, i);
    FSI_TRY(fsi_regression_new(ctx, &window->shape, states, MAX_ENCODER_ROWS, &regression));
    for (long s = 0; s < window->shape.count; s++)
        fsi_tabulate_features(&regression, states, s, regression.features);
    FSI_NEW_MAT(ctx, Q, regression.Y.rows, rank + 1);
    fsi_mat_copy(fsi_cols(regression.Y, 0, rank), fsi_cols(Q, 0, rank));
    fsi_mat_copy(fsi_cols(regression.features, 0, 1), fsi_cols(Q, rank, 1));
    FSI_TRY(
        fsi_least_squares(ctx, Q, fsi_cols(regression.features, 1, out->p), encoder_cutoff, &gain));
    FSI_NEW_MAT(ctx, encoder, out->p, l + 1);
    fsi_gemm(1, fsi_t(fsi_rows(gain, 0, rank)), reduction->project, 0, fsi_cols(encoder, 0, l));
    for (int i = 0; i < out->p; i++)
        FSI_AT(encoder, i, l) =
            FSI_AT(gain, rank, i) - fsi_dot(l, fsi_row(encoder, i), reduction->centre);
    out->encoder = encoder.a;
    return FSI_OK;
}

static fsi_status weigh_components(fsi_ctx *ctx, const fsi_dataset *data, fsi_mat residual,
                                   fsi_readout *out)
{
    const fsi_mat C = fsi_view(out->C, out->n_features, out->l);
    const double spread = fsi_scaled_spread(data) / sqrt((double)out->l);
    double *precision;
    fsi_mat weighed, gram;
    FSI_NEW(ctx, precision, out->l);
    FSI_CLONE_MAT(ctx, weighed, C);
    for (long j = 0; j < out->l; j++) {
        const double error = fsi_mat_norm(fsi_cols(residual, j, 1)) / sqrt((double)residual.rows);
        precision[j] = pow(fmax(error, min_error * spread * data->scale[j]), -2);
        fsi_mat_add(precision[j], fsi_cols(C, j, 1), 0, fsi_cols(weighed, j, 1));
    }
    FSI_TRY(fsi_product(ctx, weighed, fsi_t(C), &gram));
    out->precision = precision;
    out->gram = gram.a;
    return FSI_OK;
}

fsi_status fsi_fit_output(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                          bool with_encoder, fsi_readout *out)
{
    fsi_regression regression;
    fsi_mat Y, C;
    *out = fitted->model;
    out->l = window->data.l;
    FSI_TRY(fsi_regression_new(
        ctx, &window->shape, fitted,
        fsi_min(MAX_ROWS, fsi_max(4L * out->n_features, MAX_VALUES / out->l)), &regression));
    for (int round = 0; round < 2; round++) { /* the first shows the error that sets the ridge */
        if (!isfinite(fsi_regression_solve(&regression, fitted)))
            return FSI_FAIL(ctx, "the model cannot be run through the data");
        fsi_adapt_ridge(&regression);
    }
    FSI_TRY(full_samples(ctx, window, &regression, &Y));
    FSI_TRY(fsi_product(ctx, fsi_t(regression.features), Y, &C));
    fsi_triangular_solve(fsi_t(regression.U), C);
    fsi_triangular_solve(regression.U, C);
    fsi_gemm(-1, regression.features, C, 1, Y);
    fsi_axpy(out->l, 1, window->shape_reduction->centre, C.a);
    out->C = C.a;
    if (window->problem->travels)
        FSI_TRY(fit_travel(ctx, window, fitted, out));
    if (!with_encoder)
        return FSI_OK;
    FSI_TRY(fit_first_guess(ctx, window, fitted, out));
    return weigh_components(ctx, &window->data, Y, out);
}
