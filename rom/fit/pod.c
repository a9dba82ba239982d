#include "rom/fit/pod.h"

#include "shared/energy/learned.h"
#include "shared/numerics/decompose.h"

enum { MAX_SNAPSHOTS = 400, SPARE_SNAPSHOTS = 20, FEW_COMPONENTS = 6 };
static const double golden_ratio = 0.6180339887498949;
static const double negligible = 1e-6;    /* singular value, relative to the largest */
static const double gavish_donoho = 2.86; /* the threshold over the median singular value */

/* Complete samples less `origin` (NULL: each series' first sample), in the data's scales. Where
 * there are many, the golden ratio picks some without falling in step with any period. */
static fsi_status take_snapshots(fsi_ctx *ctx, const fsi_dataset *data, const double *origin,
                                 fsi_mat *out)
{
    const double share = (double)MAX_SNAPSHOTS / (double)fsi_dataset_size(data);
    double phase = 0;
    long count = 0;
    FSI_NEW_MAT(ctx, *out, fsi_min(fsi_dataset_size(data), MAX_SNAPSHOTS + SPARE_SNAPSHOTS),
                data->l);
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->x.rows && count < out->rows; k++) {
            const double *x = fsi_row(series->x, k), *from = origin ? origin : series->x.a;
            if (phase < share && fsi_all_finite(data->l, x)) {
                for (long j = 0; j < data->l; j++)
                    fsi_row(*out, count)[j] = (x[j] - from[j]) / data->scale[j];
                count++;
            }
            phase = fmod(phase + golden_ratio, 1);
        }
    out->rows = count;
    return FSI_OK;
}

/* Modes below round-off or noise are dropped. With enough modes the median one is noise, and the
 * threshold is Gavish and Donoho's multiple of it. */
static fsi_status find_modes(fsi_ctx *ctx, const fsi_dataset *data, const double *origin, long most,
                             fsi_mat *modes)
{
    fsi_mat snapshots;
    fsi_svd svd;
    FSI_TRY(take_snapshots(ctx, data, origin, &snapshots));
    FSI_TRY(fsi_svd_of(ctx, snapshots, &svd));
    const double noise =
        svd.Vt.rows > 2 * most ? gavish_donoho * svd.s[svd.Vt.rows / 2] / svd.s[0] : 0;
    *modes =
        fsi_rows(svd.Vt, 0, fsi_max(1, fsi_min(most, fsi_svd_rank(&svd, fmax(negligible, noise)))));
    return FSI_OK;
}

fsi_status fsi_displacement_modes(fsi_ctx *ctx, const fsi_dataset *data, long most, fsi_mat *modes)
{
    return find_modes(ctx, data, NULL, most, modes);
}

/* A sample with holes is fitted to the values that it has. */
static fsi_status project_incomplete(fsi_ctx *ctx, const fsi_dataset *data,
                                     const fsi_reduction *reduction, const double *x, double *q)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_mat A, b, solution;
    FSI_NEW_MAT(ctx, A, data->l, reduction->lift.rows);
    FSI_NEW_MAT(ctx, b, data->l, 1);
    A.rows = 0;
    for (long j = 0; j < data->l; j++)
        if (!isnan(x[j])) {
            b.a[A.rows] = x[j] / data->scale[j];
            fsi_mat_add(1 / data->scale[j], fsi_t(fsi_cols(reduction->lift, j, 1)), 0,
                        fsi_rows(A, A.rows, 1));
            A.rows++;
        }
    b.rows = A.rows;
    if (A.rows >= 2 * A.cols)
        FSI_TRY(fsi_least_squares(ctx, A, b, negligible, &solution));
    for (long i = 0; i < A.cols; i++)
        q[i] = A.rows >= 2 * A.cols ? solution.a[i] : NAN;
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status project_series(fsi_ctx *ctx, const fsi_dataset *data,
                                 const fsi_reduction *reduction, bool diagonal, fsi_samples *series)
{
    const fsi_mat x = series->x;
    double *centred;
    FSI_NEW_MAT(ctx, series->x, x.rows, reduction->project.rows);
    FSI_NEW(ctx, centred, x.cols);
    for (long k = 0; k < x.rows; k++) {
        double *q = fsi_row(series->x, k);
        for (long j = 0; j < x.cols; j++)
            centred[j] = fsi_row(x, k)[j] - reduction->centre[j];
        for (long j = 0; diagonal && j < x.cols; j++)
            q[j] = FSI_AT(reduction->project, j, j) * centred[j];
        if (!diagonal && fsi_all_finite(x.cols, centred))
            fsi_gemv(1, reduction->project, centred, 0, q);
        else if (!diagonal)
            FSI_TRY(project_incomplete(ctx, data, reduction, centred, q));
    }
    return FSI_OK;
}

fsi_status fsi_reduce(fsi_ctx *ctx, const fsi_dataset *data, long most, bool plain,
                      fsi_reduction *reduction, fsi_dataset *reduced)
{
    const long l = data->l;
    double *deviation, *ones, size = 0;
    FSI_NEW(ctx, reduction->centre, l);
    FSI_NEW(ctx, deviation, l);
    if (!plain)
        fsi_column_moments(data, reduction->centre, deviation);
    for (long j = 0; j < l; j++)
        size = hypot(size, deviation[j] / data->scale[j]);
    reduction->unit = size = size > 0 ? size : 1;
    fsi_mat modes;
    FSI_TRY(find_modes(ctx, data, reduction->centre, most, &modes));
    /* A few independent columns stay as they are, and so keep their own missing values. */
    const bool diagonal = l <= FEW_COMPONENTS && modes.rows == l;
    if (diagonal) {
        fsi_mat_zero(modes);
        fsi_mat_shift(modes, 1);
    }
    FSI_CLONE_MAT(ctx, reduction->project, modes);
    FSI_CLONE_MAT(ctx, reduction->lift, modes);
    FSI_NEW(ctx, ones, modes.rows);
    for (long i = 0; i < modes.rows; i++) {
        ones[i] = 1;
        for (long j = 0; j < l; j++) {
            FSI_AT(reduction->project, i, j) /= size * data->scale[j];
            FSI_AT(reduction->lift, i, j) *= size * data->scale[j];
        }
    }
    FSI_TRY(fsi_dataset_view(ctx, data, reduced));
    reduced->l = modes.rows;
    reduced->scale = ones;
    for (long s = 0; s < data->count; s++)
        FSI_TRY(project_series(ctx, data, reduction, diagonal, &reduced->series[s]));
    return FSI_OK;
}

fsi_status fsi_reduced_energy(fsi_ctx *ctx, const fsi_reduction *reduction, fsi_energy *out)
{
    const fsi_mat project = reduction->project;
    FSI_TRY(fsi_learned_new(ctx, project.cols, project.rows, 0, 0, out));
    fsi_mat_copy(project, fsi_learned_parts(out->terms).A);
    fsi_copy(project.cols, reduction->centre, fsi_learned_parts(out->terms).rest);
    return FSI_OK;
}

fsi_status fsi_lift_rows(fsi_ctx *ctx, const fsi_reduction *reduction, long p, bool are_points,
                         fsi_mat *rows)
{
    const fsi_mat old = *rows, lift = reduction->lift;
    FSI_NEW_MAT(ctx, *rows, old.rows, p + lift.cols);
    fsi_mat_copy(fsi_cols(old, 0, p), fsi_cols(*rows, 0, p));
    fsi_gemm(1, fsi_cols(old, p, lift.rows), lift, 0, fsi_cols(*rows, p, lift.cols));
    for (long i = 0; are_points && i < old.rows; i++)
        fsi_axpy(lift.cols, 1, reduction->centre, fsi_row(*rows, i) + p);
    return FSI_OK;
}

fsi_status fsi_lift_point(fsi_ctx *ctx, const fsi_reduction *reduction, long p, double **point)
{
    fsi_mat row = fsi_view(*point, 1, p + reduction->lift.rows);
    FSI_TRY(fsi_lift_rows(ctx, reduction, p, true, &row));
    *point = row.a;
    return FSI_OK;
}
