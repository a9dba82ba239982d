/* Trajectory files. The extension picks the format; a folder is read as
 * IB2d's viz_IB2d. docs/files.md describes each. */
#ifndef FSI_TRAJECTORY_FILE_H
#define FSI_TRAJECTORY_FILE_H

#include "shared/io/formats.h"

/* Of the options, those that choose columns, times and the CSV dialect apply. */
fsi_status fsi_trajectory_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                               fsi_trajectory *out);
/* With the default options, as for a file that we wrote. */
fsi_status fsi_trajectory_read_whole(fsi_ctx *ctx, const char *path, fsi_trajectory *out);
fsi_status fsi_trajectory_write(fsi_ctx *ctx, const char *path, const fsi_trajectory *trajectory);
/* Refuse a path whose format cannot hold the trajectory, before the work of making it. */
fsi_status fsi_trajectory_check_path(fsi_ctx *ctx, const char *path, long n_series);

/* Writing in pieces, for trajectories that memory should not hold. Everything but time, step and x
 * is taken from `layout`. */
fsi_status fsi_writer_open(fsi_ctx *ctx, const char *path, const fsi_trajectory *layout,
                           fsi_writer **out);
/* `piece` is one series of consecutive samples; pieces come in the order of the file. */
fsi_status fsi_writer_put(fsi_ctx *ctx, fsi_writer *writer, long series, long first,
                          const fsi_trajectory *piece);
fsi_status fsi_writer_commit(fsi_ctx *ctx, fsi_writer *writer);

#endif
