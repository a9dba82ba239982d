#include "rom/fit/prior.h"

enum { ENOUGH_STATES = 2000 };
/* Directions that training never visited keep this share of the variance, so that exact data can
 * still move them. */
static const double unvisited_variance = 1e-4;
static const double unvisited_share = 1e-3; /* the same, of the trace, when series are compared */

/* The stride is odd, so that it cannot fall in step with a mode that flips its sign. */
static fsi_status visit_states(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dynamics *model,
                               fsi_mat starts, long width, fsi_mat *states)
{
    const fsi_method *method = model->method;
    double steps = 0;
    void *run;
    FSI_EACH_SERIES (series, data)
        steps += floor(fsi_last_step(series)) + 1;
    const long stride = 2 * (long)(steps / (2 * ENOUGH_STATES)) + 1;
    FSI_TRY(method->new_run(ctx, model, &run));
    FSI_NEW_MAT(ctx, *states, (long)steps / stride + data->count, width);
    states->rows = 0;
    for (long s = 0; s < data->count; s++) {
        const long last = (long)fsi_last_step(&data->series[s]);
        method->begin(run, fsi_row(starts, s), &data->series[s].given);
        for (long k = 0; k <= last && (k == 0 || method->advance(run)); k++)
            if (k % stride == 0)
                fsi_copy(width, method->state_of(run), fsi_row(*states, states->rows++));
    }
    return FSI_OK;
}

/* The root is a square root of the states' covariance. */
fsi_status fsi_find_prior(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dynamics *model,
                          fsi_mat starts, long width, fsi_prior *out)
{
    fsi_mat states, correlation;
    double *deviation;
    FSI_TRY(visit_states(ctx, data, model, starts, width, &states));
    FSI_NEW(ctx, out->mean, width);
    FSI_NEW(ctx, deviation, width);
    fsi_column_moments(
        &(fsi_dataset){.series = &(fsi_samples){.x = states}, .count = 1, .l = width}, out->mean,
        deviation);
    for (long j = 0; j < width; j++) {
        const double norm = deviation[j] * sqrt((double)states.rows);
        for (long k = 0; k < states.rows; k++)
            FSI_AT(states, k, j) = norm > 0 ? (FSI_AT(states, k, j) - out->mean[j]) / norm : 0;
    }
    FSI_TRY(fsi_product(ctx, fsi_t(states), states, &correlation));
    fsi_mat_shift(correlation, unvisited_variance);
    FSI_TRY(fsi_symmetric_power(ctx, correlation, 0.5, 0, &out->root));
    for (long k = 0; k < width * width; k++)
        out->root.a[k] *= deviation[k % width];
    return FSI_OK;
}

/* The second moments of z in series s, scaled to trace 1 so that its amplitude does not count. */
static fsi_status latent_moments(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dynamics *model,
                                 long s, fsi_mat *moments)
{
    const fsi_dataset one = {.series = data->series + s, .count = 1};
    fsi_mat states;
    FSI_TRY(visit_states(ctx, &one, model, fsi_rows(model->known.states, s, 1), model->p, &states));
    fsi_scale(states.rows * states.cols, 1 / (fsi_mat_norm(states) + 1e-300), states.a);
    return fsi_product(ctx, fsi_t(states), states, moments);
}

fsi_status fsi_least_mahalanobis_distance(fsi_ctx *ctx, const fsi_dataset *data,
                                          const fsi_dynamics *model, double *least)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_mat *moments, others, ratio;
    FSI_NEW(ctx, moments, data->count);
    FSI_NEW_MAT(ctx, others, model->p, model->p);
    for (long s = 0; s < data->count; s++)
        FSI_TRY(latent_moments(ctx, data, model, s, &moments[s]));
    *least = INFINITY;
    for (long s = 0; s < data->count; s++) {
        double squared = 0;
        fsi_mat_zero(others);
        for (long k = 0; k < data->count; k++)
            fsi_mat_add(k != s, moments[k], 1, others);
        fsi_mat_shift(others, unvisited_share);
        FSI_TRY(fsi_left_divide(ctx, others, moments[s], &ratio));
        for (long i = 0; i < model->p; i++)
            squared += FSI_AT(ratio, i, i);
        *least = fmin(*least, sqrt(squared));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_pad_states(fsi_ctx *ctx, long p, long extra, fsi_mat *rows)
{
    const fsi_mat old = *rows;
    FSI_NEW_MAT(ctx, *rows, old.rows, old.cols + extra);
    fsi_mat_copy(fsi_cols(old, 0, p), fsi_cols(*rows, 0, p));
    fsi_mat_copy(fsi_cols(old, p, old.cols - p), fsi_cols(*rows, p + extra, old.cols - p));
    return FSI_OK;
}

fsi_status fsi_pad_prior(fsi_ctx *ctx, long p, long extra, fsi_prior *prior)
{
    fsi_mat mean = fsi_view(prior->mean, 1, prior->root.cols);
    FSI_TRY(fsi_pad_states(ctx, p, extra, &mean));
    prior->mean = mean.a;
    return fsi_pad_states(ctx, p, extra, &prior->root);
}
