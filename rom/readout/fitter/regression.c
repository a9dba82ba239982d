#include "rom/readout/fitter/regression.h"

#include "rom/readout/model/step.h"

/* The data and the features are of order 1. The ridge is this for each row, which keeps the Gram
 * matrix positive, and this many times the mean squared error, as if C were of order 1 too. */
static const double least_ridge = 1e-11, ridge_per_error = 3;
/* A model with parameters is never more exact than this between its runs, and it errs alike in all
 * rows. Trusting exact runs further would leave it to round-off what happens between them. */
static const double least_error_between_runs = 1e-4;
static const double golden_ratio = 0.6180339887498949;

/* The golden ratio picks a share of the samples without falling in step with any period. */
static void pick_samples(fsi_design *design, double share)
{
    const fsi_dataset *data = design->data;
    long count = 0;
    design->is_on_steps = true;
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->x.rows; k++)
            design->is_on_steps = design->is_on_steps && series->at[k] == floor(series->at[k]);
    for (long s = 0; s < data->count; s++) {
        design->first[s] = count;
        for (long k = 0; k < data->series[s].x.rows; k++)
            if (fmod((double)k * golden_ratio, 1) < share &&
                fsi_all_finite(data->l, fsi_row(data->series[s].x, k)))
                design->samples[count++] = k;
    }
    design->first[data->count] = count;
}

fsi_status fsi_design_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_sketch *sketch,
                          long most, fsi_design *out)
{
    const long size = fsi_dataset_size(data), n = sketch->model.n_features;
    *out = (fsi_design){.data = data};
    FSI_NEW(ctx, out->samples, size);
    FSI_NEW(ctx, out->first, data->count + 1);
    pick_samples(out, (double)most / (double)size);
    const long rows = out->first[data->count];
    if (sketch->is_full || rows < 2 * n)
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
    out->ridge = least_ridge * (double)rows;
    return FSI_OK;
}

fsi_mat fsi_rows_of_series(const fsi_design *design, fsi_mat all, long s)
{
    return fsi_rows(all, design->first[s], design->first[s + 1] - design->first[s]);
}

/* Features are interpolated between steps as samples are, and found only at steps that are needed.
 */
void fsi_design_run(fsi_design *design, const fsi_sketch *sketch, long s, fsi_mat features)
{
    const fsi_latent *model = &sketch->model;
    const fsi_samples *series = &design->data->series[s];
    fsi_recent *recent = &design->recent;
    fsi_latent_run run;
    long found = -1; /* the last step whose features are known */
    run.z[1] = 0;
    fsi_sketch_begin(sketch, design->data, s, &run);
    recent->steps = 0;
    for (long row = design->first[s]; row < design->first[s + 1]; row++) {
        const long k = design->samples[row];
        const fsi_between between = fsi_between_steps(series->at[k]);
        const long needed = between.first - (between.count == 1 && !design->is_on_steps);
        for (;;) {
            if (recent->steps >= needed && recent->steps > found)
                fsi_features_at(model, &run, run.z, fsi_recent_row(recent, found = recent->steps));
            if (recent->steps >= between.first + between.count - 1)
                break;
            fsi_latent_advance(model, &run, fsi_input_at(&series->given, ++recent->steps));
        }
        fsi_recent_at(recent, &between, fsi_row(features, row));
        if (series->weight)
            fsi_scale(features.cols, series->weight[k], fsi_row(features, row));
    }
}

double fsi_design_solve(fsi_design *design, const fsi_sketch *sketch)
{
    for (long s = 0; s < design->data->count; s++)
        fsi_design_run(design, sketch, s, design->features);
    fsi_mat_zero(design->U);
    fsi_gram(design->features, design->U);
    fsi_mat_shift(design->U, design->ridge);
    if (!isfinite(fsi_mat_norm(design->U)) || !fsi_cholesky(design->U))
        return INFINITY;
    fsi_gemm(1, fsi_t(design->features), design->Y, 0, design->C);
    fsi_triangular_solve(fsi_t(design->U), design->C);
    fsi_triangular_solve(design->U, design->C);
    fsi_mat_copy(design->Y, design->residual);
    fsi_gemm(1, design->features, design->C, -1, design->residual);
    return pow(fsi_mat_norm(design->residual), 2) + design->ridge * pow(fsi_mat_norm(design->C), 2);
}

double fsi_design_error(const fsi_design *design)
{
    return pow(fsi_mat_norm(design->residual), 2) / (double)design->Y.rows;
}

double fsi_design_adapt(fsi_design *design)
{
    const double rows = (double)design->Y.rows,
                 least =
                     design->data->n_parameters > 0 ? pow(least_error_between_runs, 2) * rows : 0,
                 variance = fmax(least, fsi_design_error(design));
    design->ridge = least_ridge * rows + ridge_per_error * variance;
    return variance;
}
