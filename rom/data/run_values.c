#include "rom/data/run_values.h"

#include "shared/numerics/decompose.h"

static fsi_status check_values(fsi_ctx *ctx, const char *path, const fsi_run_values *varied)
{
    const long n = varied->n_parameters, runs = varied->values.rows;
    fsi_mat offsets;
    fsi_svd svd;
    if (n > FSI_MAX_PARAMETERS)
        return FSI_REFUSE(ctx,
                          "%s: the runs differ in %ld parameters, past the limit of %d; vary fewer",
                          path, n, FSI_MAX_PARAMETERS);
    if (runs <= n)
        return FSI_REFUSE(ctx,
                          "%s: there are too few runs for the parameters: %ld for %ld; give at "
                          "least %ld, and one more for an error at unseen values",
                          path, runs, n, n + 1);
    FSI_NEW_MAT(ctx, offsets, runs, n);
    for (long j = 0; j < n; j++) {
        double range[2];
        fsi_value_range(varied, j, range);
        if (!(range[1] > range[0]))
            return FSI_REFUSE(ctx,
                              "%s: the parameter %.40s is the same in every run, so they are too "
                              "few to show what it does; leave it out",
                              path, varied->names[j]);
        for (long run = 0; run < runs; run++)
            FSI_AT(offsets, run, j) =
                (FSI_AT(varied->values, run, j) - FSI_AT(varied->values, 0, j)) /
                (range[1] - range[0]);
    }
    FSI_TRY(fsi_svd_of(ctx, offsets, &svd));
    if (fsi_svd_rank(&svd, 1e-6) < n)
        return FSI_REFUSE(ctx,
                          "%s: the parameters change in step from run to run, so the runs are too "
                          "few to tell their effects apart; add runs, or give one of them alone",
                          path);
    return FSI_OK;
}

static fsi_status put_in_spread_order(fsi_ctx *ctx, const fsi_run_values *varied, fsi_dataset *data)
{
    const fsi_dataset given = *data;
    long *order, count = 0;
    FSI_TRY(fsi_farthest_point_order(ctx, varied, &order));
    FSI_TRY(fsi_dataset_view(ctx, &given, data));
    for (long k = 0; k < varied->values.rows; k++)
        FSI_EACH_SERIES (series, &given)
            if (series->run == order[k])
                data->series[count++] = *series;
    return FSI_OK;
}

static bool have_one_first_sample(const fsi_dataset *data)
{
    FSI_EACH_SERIES (series, data)
        if (memcmp(series->x.a, data->series->x.a, (size_t)data->l * sizeof(double)) != 0)
            return false;
    return true;
}

bool fsi_share_a_start(const fsi_run_values *varied, const fsi_dataset *data)
{
    const bool are_told_apart = data->n_inputs + varied->n_parameters > 0 && data->count > 1;
    return are_told_apart && (have_one_first_sample(data) ||
                              (varied->is_sweep && data->count == varied->values.rows));
}

fsi_status fsi_attach_variation(fsi_ctx *ctx, const char *path, fsi_run_values *varied,
                                fsi_dataset *data)
{
    const long runs = data->series[data->count - 1].run + 1;
    if (data->n_inputs == 0) /* any drive is ignored */
        varied->count = varied->values.cols = varied->n_parameters;
    if (varied->count == 0) {
        *varied = (fsi_run_values){0};
        return FSI_OK;
    }
    varied->values.rows = runs; /* any others are for testing */
    data->n_parameters = varied->n_parameters;
    if (varied->n_parameters > 0)
        FSI_TRY(check_values(ctx, path, varied));
    for (long s = 0; s < data->count; s++)
        data->series[s].given.parameters = fsi_row(varied->values, data->series[s].run);
    return put_in_spread_order(ctx, varied, data);
}
