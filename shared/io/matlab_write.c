/* Trajectories as MATLAB files, through matio. */
#include "shared/io/formats.h"
#include "shared/text/text.h"

#include <matio.h>

/* The format is column-major, so the pieces are gathered and written at the end. */
static fsi_status begin(fsi_ctx *ctx, fsi_writer *writer)
{
    fsi_trajectory *all;
    const fsi_trajectory *layout = &writer->layout;
    if ((double)layout->n_series * (double)layout->n_times * (double)layout->n_dof > 2.6e8)
        return FSI_REFUSE(ctx, "%s: is past the limit of 2 GB for a .mat variable; write .nc",
                          writer->output->path);
    FSI_NEW(ctx, all, 1);
    writer->state = all;
    return fsi_trajectory_new(ctx, layout->n_series, layout->n_times, layout->n_dof, false, all);
}

static fsi_status put(fsi_ctx *ctx, fsi_writer *writer, long series, long first,
                      const fsi_trajectory *piece)
{
    (void)ctx;
    const fsi_trajectory *all = writer->state;
    fsi_copy(piece->n_times, piece->time, all->time + first);
    fsi_copy(piece->n_times, piece->step, all->step + first);
    for (long k = 0; k < piece->n_times; k++)
        for (long j = 0; j < piece->n_dof; j++)
            all->x[series + all->n_series * (first + k + all->n_times * j)] =
                fsi_sample(piece, 0, k)[j];
    return FSI_OK;
}

static bool write_variable(mat_t *mat, const char *name, int rank, size_t *shape, const void *data,
                           bool is_text)
{
    matvar_t *variable =
        Mat_VarCreate(name, is_text ? MAT_C_CHAR : MAT_C_DOUBLE,
                      is_text ? MAT_T_UTF8 : MAT_T_DOUBLE, rank, shape, (void *)data, 0);
    const bool written = variable && Mat_VarWrite(mat, variable, MAT_COMPRESSION_NONE) == 0;
    Mat_VarFree(variable);
    return written;
}

static bool write_text(mat_t *mat, const char *name, const char *text)
{
    size_t characters = 0;
    for (const char *c = text; *c; c++)
        characters += ((unsigned char)*c & 0xC0U) != 0x80U;
    return write_variable(mat, name, 2, (size_t[]){1, characters}, text, true);
}

static fsi_status end(fsi_ctx *ctx, fsi_writer *writer)
{
    const fsi_trajectory *all = writer->state, *layout = &writer->layout;
    const char *names = fsi_join_lines(ctx, layout->names, layout->n_dof);
    FSI_GOT(names);
    size_t shape[3] = {(size_t)all->n_series, (size_t)all->n_times, (size_t)all->n_dof};
    size_t column[2] = {shape[1], 1}, scalar[2] = {1, 1};
    const int rank = all->n_series > 1 ? 3 : 2;
    /* The default header has the date, so equal data would give unequal files. */
    mat_t *mat =
        Mat_CreateVer(writer->output->draft, "MATLAB 5.0 MAT-file, written by fsirom", MAT_FT_MAT5);
    bool good =
        mat && write_variable(mat, "time", 2, column, all->time, false) &&
        write_variable(mat, "step", 2, column, all->step, false) &&
        write_variable(mat, "x", rank, shape + 3 - rank, all->x, false) &&
        write_variable(mat, "format_version", 2, scalar, &(double){FSI_FORMAT_VERSION}, false) &&
        write_variable(mat, "seed", 2, scalar, &(double){(double)layout->made.seed}, false) &&
        write_text(mat, "names", names) && write_text(mat, "program_version", FSI_VERSION) &&
        write_text(mat, "options", layout->made.options ? layout->made.options : " ") &&
        write_text(mat, "components", layout->is_points ? "points" : "values");
    good = mat && Mat_Close(mat) == 0 && good;
    /* matio does not report a full disk, so read the file back. */
    good = good && fsi_matlab_check_whole(ctx, writer->output->draft) == FSI_OK;
    return good                    ? FSI_OK
           : fsi_must_give_up(ctx) ? FSI_FAILED
                                   : fsi_write_failure(ctx, writer->output->path);
}

const fsi_format_writer fsi_matlab_writer = {begin, put, end};
