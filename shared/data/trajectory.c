#include "shared/data/trajectory.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

fsi_status fsi_default_names(fsi_ctx *ctx, long n_dof, bool is_points, const char ***names)
{
    enum { ROOM = 24 };
    char *text;
    FSI_NEW(ctx, *names, n_dof);
    FSI_NEW(ctx, text, ROOM * n_dof);
    for (long j = 0; j < n_dof; j++, text += ROOM) {
        snprintf(text, ROOM, "%c%ld", is_points && j % 2 ? 'y' : 'x', (is_points ? j / 2 : j) + 1);
        (*names)[j] = text;
    }
    return FSI_OK;
}

bool fsi_names_are_points(const char *const *names, long n_dof)
{
    if (n_dof < 4 || n_dof % 2)
        return false;
    for (long j = 0; j < n_dof; j += 2)
        if (strncasecmp(names[j], "x", 1) != 0 || strncasecmp(names[j + 1], "y", 1) != 0 ||
            !strpbrk(names[j], "0123456789") || strcasecmp(names[j] + 1, names[j + 1] + 1) != 0)
            return false;
    return true;
}

fsi_status fsi_trajectory_new(fsi_ctx *ctx, long n_series, long n_times, long n_dof, bool is_points,
                              fsi_trajectory *out)
{
    FSI_TRY(fsi_check_memory(ctx, 8 * (double)n_times * ((double)n_series * (double)n_dof + 2),
                             "the trajectory"));
    *out = (fsi_trajectory){.n_series = n_series,
                            .n_times = n_times,
                            .n_dof = n_dof,
                            .is_points = is_points,
                            .path = "data"};
    FSI_NEW(ctx, out->time, n_times);
    FSI_NEW(ctx, out->step, n_times);
    FSI_NEW(ctx, out->x, n_series * n_times * n_dof);
    for (long k = 0; k < n_times; k++)
        out->step[k] = (double)k;
    return fsi_default_names(ctx, n_dof, is_points, &out->names);
}

fsi_status fsi_trajectory_check(fsi_ctx *ctx, const fsi_trajectory *t)
{
    for (long k = 0; k < t->n_times; k++)
        if (!isfinite(t->time[k]) || (k > 0 && t->time[k] <= t->time[k - 1]))
            return FSI_REFUSE(ctx,
                              "%s: the time %g of sample %ld is missing, repeats or goes "
                              "backwards; times must increase",
                              t->path, t->time[k], k);
    for (long i = 0; i < t->n_series * t->n_times * t->n_dof; i++)
        if (isinf(t->x[i]))
            return FSI_REFUSE(ctx, "%s: sample %ld holds an infinite value; remove it", t->path,
                              i / t->n_dof % t->n_times);
    return FSI_OK;
}

fsi_status fsi_trajectory_window(fsi_ctx *ctx, const fsi_trajectory *from, long first, long count,
                                 fsi_trajectory *out)
{
    fsi_trajectory window = *from;
    window.n_times = count;
    window.time += first;
    window.step += first;
    window.train_steps = fsi_max(0, from->train_steps - first);
    FSI_NEW(ctx, window.x, from->n_series * count * from->n_dof);
    for (long s = 0; s < from->n_series; s++)
        fsi_mat_copy(fsi_rows(fsi_series(from, s), first, count), fsi_series(&window, s));
    if (from->n_inputs > 0)
        FSI_NEW(ctx, window.u, from->n_series * count * from->n_inputs);
    for (long s = 0; from->n_inputs > 0 && s < from->n_series; s++)
        fsi_mat_copy(fsi_rows(fsi_inputs_of(from, s), first, count), fsi_inputs_of(&window, s));
    *out = window;
    return FSI_OK;
}

fsi_status fsi_trajectory_pick(fsi_ctx *ctx, const long *picked, long count, fsi_trajectory *t)
{
    const fsi_trajectory all = *t;
    const long rows = t->n_series * t->n_times;
    t->n_dof = count;
    FSI_NEW(ctx, t->x, rows * count);
    FSI_NEW(ctx, t->names, count);
    for (long j = 0; j < count; j++) {
        t->names[j] = all.names[picked[j]];
        for (long i = 0; i < rows; i++)
            t->x[i * count + j] = all.x[i * all.n_dof + picked[j]];
    }
    t->is_points = fsi_names_are_points(t->names, count);
    return FSI_OK;
}

fsi_trajectory fsi_trajectory_series(const fsi_trajectory *from, long first, long count)
{
    fsi_trajectory view = *from;
    view.x = fsi_sample(from, first, 0);
    view.u = fsi_inputs_of(from, first).a;
    view.n_series = count;
    return view;
}

fsi_status fsi_median_step(fsi_ctx *ctx, const double *time, long count, double *step)
{
    fsi_block *mark = fsi_mark(ctx);
    double *gaps;
    FSI_NEW(ctx, gaps, count);
    for (long k = 1; k < count; k++)
        gaps[k - 1] = time[k] - time[k - 1];
    fsi_sort(fsi_max(0, count - 1), gaps);
    *step = count > 1 ? gaps[(count - 1) / 2] : 1;
    fsi_release(ctx, mark);
    return FSI_OK;
}

void fsi_centroid(long n, const double *points, double centre[2])
{
    double x = 0, y = 0;
    for (long i = 0; i < n; i++) {
        x += points[2 * i];
        y += points[2 * i + 1];
    }
    centre[0] = x / (double)n;
    centre[1] = y / (double)n;
}

void fsi_remove_translation(fsi_mat rows)
{
    for (long i = 0; i < rows.rows; i++) {
        double mean[2];
        fsi_centroid(rows.cols / 2, fsi_row(rows, i), mean);
        for (long j = 0; j < rows.cols; j++)
            FSI_AT(rows, i, j) -= mean[j % 2];
    }
}
