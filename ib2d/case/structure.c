#include "ib2d/case/structure.h"

#include "ib2d/case/shapes.h"
#include "ib2d/case/structure_files.h"
#include "ib2d/fibres/models.h"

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
    FSI_EACH_FIBRE (fibre, out)
        if (fibre->model->prepare)
            FSI_TRY(fibre->model->prepare(ctx, out->points, out->n_points, fibre));
    return FSI_OK;
}
