/* What each trajectory format gives trajectory_file.c. */
#ifndef FSI_FORMATS_H
#define FSI_FORMATS_H

#include "shared/io/files.h"
#include "shared/io/trajectory_file.h"

typedef struct {
    fsi_status (*begin)(fsi_ctx *ctx, fsi_writer *writer);
    fsi_status (*put)(fsi_ctx *ctx, fsi_writer *writer, long series, long first,
                      const fsi_trajectory *piece);
    fsi_status (*end)(fsi_ctx *ctx, fsi_writer *writer); /* may be NULL */
} fsi_format_writer;

struct fsi_writer {
    const fsi_format_writer *format;
    fsi_trajectory layout;
    fsi_output *output;
    void *state; /* the format's own */
};

extern const fsi_format_writer fsi_csv_writer, fsi_netcdf_writer, fsi_mat_writer;

/* The CSV reader picks the columns itself, so that unwanted ones may hold text. */
fsi_status fsi_csv_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                        fsi_trajectory *out);
fsi_status fsi_netcdf_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                           fsi_trajectory *out);
/* In bytes, of an open netCDF file in one of the classic formats; infinite if it cannot be told. */
double fsi_netcdf_least_size(int id, int format);
fsi_status fsi_mat_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                        fsi_trajectory *out);
/* Fails unless a .mat file of ours has its last variable. */
fsi_status fsi_mat_check_whole(fsi_ctx *ctx, const char *path);
fsi_status fsi_viz_read(fsi_ctx *ctx, const char *folder, fsi_trajectory *out);

/* The positions in `names` of the columns that --columns lists, or of all of them. */
fsi_status fsi_pick_columns(fsi_ctx *ctx, const char *path, const fsi_options *options,
                            const char *const *names, long n_names, long **picked, long *count);
/* Whether a name means time: the one of --time-column, else time or t, perhaps with a unit. */
bool fsi_is_time_name(const fsi_options *options, const char *name);
/* Whether the first sample of data without names traces a curve, as points of a structure do. */
bool fsi_looks_like_points(const fsi_trajectory *trajectory);

/* A numeric variable of a binary file. */
typedef struct {
    const char *name, *units;
    int rank;
    long shape[3], stride[3];
    int time_axis; /* −1 where the file does not say */
    double *data;
} fsi_array;

/* Find the time among the variables, and make a trajectory of `x` or else of all that have it. */
fsi_status fsi_trajectory_from_arrays(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                      const fsi_array *arrays, long count, fsi_trajectory *out);

#endif
