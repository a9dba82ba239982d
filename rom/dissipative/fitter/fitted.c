#include "rom/dissipative/fitter/fitted.h"

fsi_status fsi_dissipative_fit_clone(fsi_ctx *ctx, const fsi_dissipative_fit *fitted,
                                     fsi_dissipative_fit *out)
{
    out->losses = fitted->losses;
    FSI_CLONE_MAT(ctx, out->starts, fitted->starts);
    return fsi_dissipative_clone(ctx, &fitted->model, &out->model);
}

fsi_status fsi_starts_from_data(fsi_ctx *ctx, const fsi_dataset *data, fsi_dissipative_fit *fitted)
{
    FSI_NEW_MAT(ctx, fitted->starts, data->count, fitted->model.p + data->l);
    for (long s = 0; s < data->count; s++)
        fsi_copy(data->l, data->series[s].x.a, fsi_row(fitted->starts, s) + fitted->model.p);
    return FSI_OK;
}
