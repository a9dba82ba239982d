#include "ib2d/setup/read_concentration.h"

#include "ib2d/setup/structure_files.h"

fsi_status fsi_read_concentration(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                  const fsi_grid *grid, long n_points, fsi_concentration *scalar)
{
    double lead;
    *scalar = (fsi_concentration){.uses_weno = fsi_on(options, OPT_ADVECTION),
                                  .source = (fsi_source_law)fsi_int(options, OPT_SOURCE),
                                  .source_rate = fsi_real(options, OPT_K_SOURCE),
                                  .saturation = fsi_real(options, OPT_C_INF)};
    scalar->is_split = !scalar->uses_weno && scalar->source == FSI_NO_SOURCE;
    FSI_TRY(fsi_read_grid_file(ctx, options, folder, "concentration", grid, &scalar->C, &lead));
    /* The older layout starts with the diffusivity; IB2d's Python version takes it from there. */
    scalar->diffusivity = fsi_real_or(options, OPT_KDIFF, isnan(lead) ? 0 : lead);
    if (!isnan(lead) && lead != scalar->diffusivity)
        fsi_notice(
            ctx,
            "%s: kDiff is used, although the .concentration file starts with the diffusivity %g",
            fsi_origin(options, OPT_KDIFF), lead);
    FSI_NEW_FIELD(ctx, grid, scalar->next);
    FSI_NEW(ctx, scalar->values, 2 * n_points);
    FSI_NEW(ctx, scalar->weights, n_points);
    return fsi_coupling_new(ctx, grid, &fsi_collocated_scheme, n_points, &scalar->coupling);
}
