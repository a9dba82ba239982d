#include "ib2d/setup/load_structure.h"

#include "ib2d/setup/bodies/bodies.h"
#include "ib2d/setup/shapes.h"
#include "ib2d/setup/structure_files.h"
#include "ib2d/structure/parts/file_kinds.h"

/* A periodic box with nothing in it is more likely a mistake, and must say shape = none. */
static bool needs_files(const fsi_options *options)
{
    return fsi_given(options, OPT_STRING_NAME) ||
           !(options->bodies || fsi_given(options, OPT_BOUNDARY_X) ||
             fsi_given(options, OPT_BOUNDARY_Y) || fsi_given(options, OPT_PROBES));
}

fsi_status fsi_structure_load(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              long series, fsi_structure *out)
{
    *out = (fsi_structure){0};
    if (fsi_given(options, OPT_SHAPE)) {
        for (const fsi_part_kind *const *kind = fsi_kinds_with_files; *kind; kind++)
            if ((*kind)->enabled_by != OPT_COUNT && fsi_on(options, (*kind)->enabled_by))
                fsi_notice(ctx, "%s: the .%s file is ignored because `shape` makes the structure",
                           fsi_origin(options, (*kind)->enabled_by), (*kind)->extension);
        FSI_TRY(fsi_make_shape(ctx, options, folder, series, out));
    } else if (needs_files(options)) {
        FSI_TRY(fsi_read_structure(ctx, options, folder, out));
        FSI_TRY(fsi_furnish_outline(ctx, options, folder, out));
    }
    FSI_EACH_PART (part, out)
        if (part->kind->prepare)
            FSI_TRY(part->kind->prepare(ctx, out->points, out->n_points, part));
    out->n_given = out->n_shown = out->n_points;
    return options->bodies ? fsi_add_bodies(ctx, options, folder, out) : FSI_OK;
}
