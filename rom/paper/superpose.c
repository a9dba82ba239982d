/* With f = −x and z(0) = 0 a forecast is linear in x(0). Rotating the series by the left singular
 * vectors of their starts leaves the sum of squared errors as it is, and gives all but l of them
 * the start 0, so that their forecast is 0 whatever the model. */
#include "rom/paper/superpose.h"

#include "shared/numerics/decompose.h"

static bool share_their_times(const fsi_dataset *data)
{
    const fsi_samples *first = data->series;
    for (const fsi_samples *series = first; series < first + data->count; series++) {
        if (series->x.rows != first->x.rows ||
            !fsi_all_finite(series->x.rows * data->l, series->x.a))
            return false;
        for (long k = 0; k < series->x.rows; k++)
            if (series->at[k] != first->at[k])
                return false;
    }
    return true;
}

fsi_status fsi_superpose(fsi_ctx *ctx, const fsi_dataset *data, fsi_superposed *out)
{
    const long l = data->l, rows = data->series->x.rows;
    fsi_mat all, kept;
    fsi_svd svd;
    *out = (fsi_superposed){*data, 1, 0};
    if (data->count <= l || !share_their_times(data))
        return FSI_OK;
    FSI_NEW_MAT(ctx, all, data->count, rows * l);
    for (long s = 0; s < data->count; s++)
        fsi_copy(all.cols, data->series[s].x.a, fsi_row(all, s));
    FSI_TRY(fsi_svd_of(ctx, fsi_cols(all, 0, l), &svd));
    FSI_TRY(fsi_product(ctx, fsi_t(svd.U), all, &kept));
    fsi_gemm(-1, svd.U, kept, 1, all);
    FSI_NEW(ctx, out->data.series, l);
    for (long s = 0; s < l; s++)
        out->data.series[s] =
            (fsi_samples){.x = fsi_view(fsi_row(kept, s), rows, l), .at = data->series->at};
    out->data.count = l;
    out->share = (double)l / (double)data->count;
    out->remainder = pow(fsi_mat_norm(all), 2) / (double)(data->count * (rows - 1));
    return FSI_OK;
}
