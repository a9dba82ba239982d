#include "ib2d/case/settings.h"
#include "shared/io/files.h"

fsi_status fsi_case_grid(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         fsi_grid *grid)
{
    for (fsi_option id = OPT_NX; id <= OPT_LY; id++)
        FSI_TRY(fsi_require(ctx, options, id, folder));
    for (fsi_option id = OPT_NX; id <= OPT_NY; id++)
        if (fsi_int(options, id) % 2)
            return FSI_REFUSE(ctx, "%s: %s = %ld is odd; make it even", fsi_origin(options, id),
                              fsi_option_specs[id].key, fsi_int(options, id));
    *grid = fsi_grid_of(fsi_int(options, OPT_NX), fsi_int(options, OPT_NY),
                        fsi_real(options, OPT_LX), fsi_real(options, OPT_LY),
                        fsi_is(options, OPT_SCHEME, "conservative") ? &fsi_staggered_scheme
                                                                    : &fsi_collocated_scheme);
    return FSI_OK;
}

fsi_status fsi_case_steps(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          double start, long *steps)
{
    FSI_TRY(fsi_require(ctx, options, OPT_DT, folder));
    *steps = fsi_int(options, OPT_STEPS);
    /* --set fom.Tfinal overrides the steps of case.ini. */
    if (fsi_given(options, OPT_STEPS) &&
        options->values[OPT_STEPS].source >= options->values[OPT_TFINAL].source)
        return FSI_OK;
    FSI_TRY(fsi_require(ctx, options, OPT_TFINAL, folder));
    const double dt = fsi_real(options, OPT_DT), end = fsi_real(options, OPT_TFINAL),
                 estimate = (end - start) / dt;
    if (estimate > fsi_option_specs[OPT_STEPS].most)
        return FSI_REFUSE(ctx, "%s: Tfinal/dt is past the limit of 10^15 steps; raise dt",
                          fsi_origin(options, OPT_TFINAL));
    /* IB2d sums the time, so rounding may add a step. Summing is too slow for endless runs. */
    *steps = estimate > 1e9 ? (long)ceil(estimate) : 0;
    for (double t = start; estimate <= 1e9 && t < end && t + dt > t; ++*steps)
        t += dt;
    return FSI_OK;
}

fsi_status fsi_case_file(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         const char *extension, const char **path)
{
    if (!fsi_given(options, OPT_STRING_NAME))
        return FSI_REFUSE(ctx,
                          "%s: names no structure; set string_name to the stem of its files, or "
                          "shape in [fom] of case.ini",
                          folder);
    const char *stem = fsi_string(options, OPT_STRING_NAME);
    if (strchr(stem, '/'))
        return FSI_REFUSE(
            ctx, "%s: string_name '%s' is a path; give the stem of files in the case folder",
            fsi_origin(options, OPT_STRING_NAME), stem);
    FSI_GOT(*path = fsi_format(ctx, "%s/%s.%s", folder, stem, extension));
    if (fsi_is_file(*path) || !options->made_files)
        return FSI_OK;
    const char *made = fsi_resolve(ctx, options->made_files, fsi_base_name(*path));
    FSI_GOT(made);
    *path = fsi_is_file(made) ? made : *path;
    return FSI_OK;
}
