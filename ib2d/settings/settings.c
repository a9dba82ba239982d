#include "ib2d/settings/settings.h"
#include "shared/text/files.h"

static const double standard_gravity = 9.80665; /* m/s² */

static fsi_boundary boundary_of(const fsi_options *options, fsi_option id)
{
    static const char *const words[] = {[FSI_PERIODIC] = "periodic",
                                        [FSI_WALL] = "wall",
                                        [FSI_INFLOW] = "inflow",
                                        [FSI_SLIP] = "slip"};
    fsi_boundary kind = FSI_SLIP;
    while (kind > FSI_PERIODIC && !fsi_is(options, id, words[kind]))
        kind--;
    return kind;
}

bool fsi_is_conservative(const fsi_options *options)
{
    const bool is_bounded = boundary_of(options, OPT_BOUNDARY_X) != FSI_PERIODIC ||
                            boundary_of(options, OPT_BOUNDARY_Y) != FSI_PERIODIC;
    return fsi_given(options, OPT_SCHEME) ? fsi_is(options, OPT_SCHEME, "conservative")
                                          : is_bounded;
}

fsi_status fsi_case_grid(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         fsi_grid *grid)
{
    for (fsi_option id = OPT_NX; id <= OPT_LY; id++)
        FSI_TRY(fsi_require(ctx, options, id, folder));
    for (fsi_option id = OPT_NX; id <= OPT_NY; id++)
        if (fsi_int(options, id) % 2)
            return FSI_REFUSE(ctx, "%s: %s = %ld is odd; make it even", fsi_origin(options, id),
                              fsi_option_specs[id].key, fsi_int(options, id));
    *grid =
        fsi_grid_of(fsi_int(options, OPT_NX), fsi_int(options, OPT_NY), fsi_real(options, OPT_LX),
                    fsi_real(options, OPT_LY),
                    fsi_is_conservative(options) ? &fsi_staggered_scheme : &fsi_collocated_scheme);
    grid->boundary[0] = boundary_of(options, OPT_BOUNDARY_X);
    grid->boundary[1] = boundary_of(options, OPT_BOUNDARY_Y);
    if (fsi_has_boundaries(grid) && !grid->scheme->staggered)
        return FSI_REFUSE(ctx,
                          "%s: scheme = ib2d has only periodic boundaries; remove it, or set "
                          "scheme = conservative",
                          fsi_origin(options, OPT_SCHEME));
    return FSI_OK;
}

double fsi_nominal_step(const fsi_options *options)
{
    return fsi_is(options, OPT_DT, "auto") ? options->values[OPT_DT].overridden
                                           : fsi_real(options, OPT_DT);
}

void fsi_gravity_direction(const fsi_options *options, double down[2])
{
    const double x = fsi_real(options, OPT_GRAVITY_X), y = fsi_real(options, OPT_GRAVITY_Y),
                 size = hypot(x, y);
    const bool on = fsi_on(options, OPT_GRAVITY) && size > 0;
    down[0] = on ? x / size : 0;
    down[1] = on ? y / size : 0;
}

void fsi_case_gravity(const fsi_options *options, double gravity[2])
{
    fsi_gravity_direction(options, gravity);
    fsi_scale(2, standard_gravity, gravity);
    if (fsi_given(options, OPT_GRAVITY_ACCELERATION))
        fsi_copy(2, fsi_list(options, OPT_GRAVITY_ACCELERATION), gravity);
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
    *steps = (long)fmax(0, ceil(estimate * (1 - 1e-12)));
    if (fsi_given(options, OPT_SAVE_DT))
        return FSI_OK;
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
                          "shape in [fom] of case.ini, or add a [body NAME]",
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
