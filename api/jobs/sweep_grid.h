/* The points of a sweep: every combination of the values of some keys. */
#ifndef FSI_API_JOBS_SWEEP_GRID_H
#define FSI_API_JOBS_SWEEP_GRID_H

#include "postproc/report/sweep.h"
#include "shared/options/options.h"

/* From texts "section.key=V1,V2,...". A key that none of its values suits is refused; one bad value
 * is left to fail its own points. */
fsi_status fsi_sweep_parse(fsi_ctx *ctx, const char *const *texts, long count, fsi_sweep *out);
/* The name of a point's folder, which stays the same when the grid grows; NULL without memory. */
char *fsi_sweep_folder(fsi_ctx *ctx, const fsi_sweep *sweep, long point);
fsi_status fsi_sweep_apply(fsi_ctx *ctx, const fsi_sweep *sweep, long point, fsi_options *options);

#endif
