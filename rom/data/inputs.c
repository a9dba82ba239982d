#include "rom/data/inputs.h"

#include <math.h>

enum { NODES = 4 };
static const double longest_gap = 2.5; /* in usual gaps */

static fsi_status check_inputs(fsi_ctx *ctx, const fsi_trajectory *file, fsi_mat u,
                               const double *time)
{
    double usual;
    FSI_TRY(fsi_median_step(ctx, time, u.rows, &usual));
    for (long k = 0; k < u.rows; k++) {
        for (long j = 0; j < u.cols; j++)
            if (!isfinite(FSI_AT(u, k, j)))
                return FSI_REFUSE(ctx,
                                  "%s: the input %.40s has a gap: its value at time %g is missing; "
                                  "fill it in, or cut the record with --time-from and --time-to",
                                  file->path, file->input_names[j], time[k]);
        if (k > 0 && time[k] - time[k - 1] > longest_gap * usual)
            return FSI_REFUSE(ctx,
                              "%s: the input %.40s has a gap from time %g to %g; fill it in, or "
                              "cut the record with --time-from and --time-to",
                              file->path, file->input_names[0], time[k - 1], time[k]);
    }
    return FSI_OK;
}

/* Lagrange's polynomial through the rows of u, at `step`. */
static void interpolate(fsi_mat u, const double *at, double step, double *out)
{
    for (long i = 0; i < u.rows; i++) {
        double weight = 1;
        for (long k = 0; k < u.rows; k++)
            weight *= k == i ? 1 : (step - at[k]) / (at[i] - at[k]);
        fsi_axpy(u.cols, weight, fsi_row(u, i), out);
    }
}

fsi_status fsi_inputs_at_steps(fsi_ctx *ctx, const fsi_trajectory *file, long series, long first,
                               const double *at, long count, fsi_mat *out)
{
    *out = (fsi_mat){0};
    if (file->n_inputs == 0)
        return FSI_OK;
    const fsi_mat u = fsi_rows(fsi_inputs_of(file, series), first, count);
    const long nodes = fsi_min(NODES, count);
    FSI_TRY(check_inputs(ctx, file, u, file->time + first));
    FSI_NEW_MAT(ctx, *out, (long)ceil(at[count - 1]) + 1, u.cols);
    for (long step = 0, k = 0; step < out->rows; step++) {
        while (k + nodes < count && at[k + nodes / 2] <= (double)step)
            k++;
        interpolate(fsi_rows(u, k, nodes), at + k, fmin((double)step, at[count - 1]),
                    fsi_row(*out, step));
    }
    return FSI_OK;
}
