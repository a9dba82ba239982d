/* Flow fields on disk. Every dump is a file of its own, so a killed run leaves whole ones. */
#ifndef FSI_EXPORT_FIELDS_H
#define FSI_EXPORT_FIELDS_H

#include "shared/data/snapshot.h"
#include "shared/options/options.h"
#include "shared/version.h"

/* `folder`/fields/flow.NNNN.h5 */
fsi_status fsi_dump_hdf5(fsi_ctx *ctx, const char *folder, long dump, const fsi_snapshot *snapshot,
                         fsi_provenance made);
/* `folder`/fields/flow.xdmf and points.xdmf, through which ParaView sees dumps 0 to count − 1,
 * which are `interval` apart in time from `start`, as time series. */
fsi_status fsi_write_xdmf(fsi_ctx *ctx, const char *folder, long count, double start,
                          double interval, const fsi_snapshot *snapshot, bool has_concentration);
/* IB2d's files in `folder`/viz_IB2d and `folder`/hier_IB2d_data, as its save_ keys ask. */
fsi_status fsi_dump_vtk(fsi_ctx *ctx, const char *folder, long dump, const fsi_snapshot *snapshot,
                        const fsi_options *options);

#endif
