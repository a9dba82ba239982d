#include "ib2d/case/case.h"

fsi_fibre *fsi_find_fibre(const fsi_structure *structure, const fsi_fibre_model *model)
{
    for (long k = 0; k < structure->n_fibres; k++)
        if (structure->fibres[k].model == model)
            return (fsi_fibre *)&structure->fibres[k];
    return NULL;
}

fsi_status fsi_add_fibre(fsi_ctx *ctx, fsi_structure *structure, const fsi_fibre_model *model,
                         long rows, long width, fsi_fibre **out)
{
    while (model->columns && model->columns[width])
        width++;
    *out = &structure->fibres[structure->n_fibres++];
    **out = (fsi_fibre){.model = model};
    FSI_NEW_MAT(ctx, (*out)->table, rows, width);
    return FSI_OK;
}

fsi_status fsi_structure_load(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              long series, fsi_structure *out)
{
    *out = (fsi_structure){0};
    if (!fsi_given(options, OPT_SHAPE)) {
        FSI_TRY(fsi_read_structure(ctx, options, folder, out));
    } else {
        for (const fsi_fibre_model *const *model = fsi_fibre_models; *model; model++)
            if ((*model)->enabled_by != OPT_COUNT && fsi_on(options, (*model)->enabled_by))
                fsi_notice(ctx, "%s: the .%s file is ignored because `shape` makes the structure",
                           fsi_origin(options, (*model)->enabled_by), (*model)->extension);
        FSI_TRY(fsi_make_shape(ctx, options, folder, series, out));
    }
    for (fsi_fibre *fibre = out->fibres; fibre < out->fibres + out->n_fibres; fibre++)
        if (fibre->model->prepare)
            FSI_TRY(fibre->model->prepare(ctx, out->points, out->n_points, fibre));
    return FSI_OK;
}
