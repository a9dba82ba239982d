/* The formats of trajectory files. Each is a row of the table in trajectory_file.c, and uses
 * nothing of that file. */
#ifndef FSI_FORMATS_H
#define FSI_FORMATS_H

#include "shared/data/trajectory.h"
#include "shared/options/options.h"
#include "shared/text/files.h"

typedef struct fsi_writer fsi_writer;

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

/* A reader fills an fsi_contents, and leaves every choice to fsi_assemble_trajectory. */
typedef fsi_status fsi_format_reader(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                     fsi_trajectory *out);

extern const fsi_format_writer fsi_csv_writer, fsi_netcdf_writer, fsi_matlab_writer, fsi_npz_writer;
fsi_format_reader fsi_csv_read, fsi_netcdf_read, fsi_matlab_read, fsi_npy_read, fsi_npz_read,
    fsi_xlsx_read, fsi_viz_read;

/* The least size in bytes that an open netCDF file of a classic format must have; infinite if it
 * cannot be told. */
double fsi_netcdf_least_size(int id, int format);
/* Fails unless a .mat file of ours has its last variable. */
fsi_status fsi_matlab_check_whole(fsi_ctx *ctx, const char *path);

#endif
