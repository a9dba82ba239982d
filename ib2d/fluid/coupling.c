#include "ib2d/fluid/coupling.h"

#include "shared/parallel.h"

#include <string.h>

enum {
    POINTS_PER_WORKER = 1000, /* fewer do not repay waking a thread */
    BATCH = 64                /* consecutive points, whose stencils fit the first cache */
};

typedef struct {
    const fsi_coupling *coupling;
    double *const *fields;
    const double *in, *weights;
    double *out;
} transfer;

fsi_status fsi_coupling_new(fsi_ctx *ctx, const fsi_grid *grid, const fsi_scheme *scheme,
                            long count, fsi_coupling *out)
{
    *out = (fsi_coupling){.grid = grid,
                          .scheme = scheme,
                          .count = count,
                          .batches = (count + BATCH - 1) / BATCH,
                          .workers =
                              (int)fsi_max(1, fsi_min(ctx->threads, count / POINTS_PER_WORKER))};
    FSI_NEW(ctx, out->stencils, count * (scheme->staggered ? 2 : 1));
    FSI_NEW(ctx, out->reach, out->batches);
    FSI_NEW(ctx, out->load, grid->ny + 1);
    return FSI_OK;
}

FSI_INLINE fsi_stencil *stencil_of(const fsi_coupling *coupling, fsi_stencil *stencils, long a,
                                   long component)
{
    return stencils + (coupling->scheme->staggered ? 2 * a + component : a);
}

FSI_INLINE long batch_size(const fsi_coupling *coupling, long batch)
{
    return fsi_min(BATCH, coupling->count - batch * BATCH);
}

/* Weights on whole nodes that reach past a boundary come back by odd reflection about its value.
 * Those on half nodes fall on the ghosts, which are such reflections already. */
static void keep_inside(long n, bool on_whole_nodes, long *first, double w[4])
{
    if (*first == n - 1) { /* which is −1, wrapped */
        *first = -1;
        if (on_whole_nodes)
            fsi_copy(3, (double[]){0, w[1] + 2 * w[0], w[2] - w[0]}, w);
    } else if (*first == n - 2) { /* the last weight of half nodes is 0 */
        *first = n - 3;
        fsi_copy(4, (double[]){0, w[0], w[1] - w[3], w[2] + 2 * w[3]}, w);
    }
}

/* A point beyond a boundary counts as on it. */
static void locate_within(const fsi_coupling *coupling, long count, const double *points,
                          fsi_stencil *stencils)
{
    const fsi_grid *grid = coupling->grid;
    const double inside = 1 - 1e-12, far[2] = {inside * grid->lx, inside * grid->ly};
    const bool staggered = coupling->scheme->staggered;
    double clamped[2 * BATCH] = {0};
    for (long k = 0; k < 2 * count; k++)
        clamped[k] = !fsi_is_bounded(grid, (int)(k % 2)) ? points[k]
                     : points[k] > far[k % 2]            ? far[k % 2]
                     : points[k] > 0                     ? points[k]
                                                         : 0;
    coupling->scheme->locate(grid, count, clamped, stencils);
    for (long k = 0; k < (staggered ? 2 * count : count); k++) {
        if (fsi_is_bounded(grid, 0))
            keep_inside(grid->nx, !staggered || k % 2 == 0, &stencils[k].i, stencils[k].wx);
        if (fsi_is_bounded(grid, 1))
            keep_inside(grid->ny, !staggered || k % 2 == 1, &stencils[k].j, stencils[k].wy);
    }
}

static void locate_batch(const fsi_coupling *coupling, long batch, const double *points,
                         fsi_stencil *stencils)
{
    points += 2 * batch * BATCH;
    if (fsi_has_boundaries(coupling->grid))
        locate_within(coupling, batch_size(coupling, batch), points, stencils);
    else
        coupling->scheme->locate(coupling->grid, batch_size(coupling, batch), points, stencils);
}

static void locate_share(void *data, fsi_share batches)
{
    const transfer *t = data;
    const fsi_coupling *coupling = t->coupling;
    for (long b = batches.begin; b < batches.end; b++) {
        fsi_stencil *stencils = stencil_of(coupling, coupling->stencils, b * BATCH, 0);
        long low = coupling->grid->ny, high = 0;
        locate_batch(coupling, b, t->in, stencils);
        for (long a = 0; coupling->workers > 1 && a < batch_size(coupling, b); a++) {
            low = fsi_min(low, stencil_of(coupling, stencils, a, 0)->j);
            high = fsi_max(high, stencil_of(coupling, stencils, a, 0)->j + 4);
        }
        coupling->reach[b][0] = low;
        coupling->reach[b][1] = high;
    }
}

void fsi_coupling_locate(const fsi_coupling *coupling, const double *points)
{
    fsi_parallel(coupling->workers, coupling->batches, locate_share,
                 &(transfer){.coupling = coupling, .in = points});
}

/* Whether a stencil wraps round the box along neither axis. */
FSI_INLINE bool is_inside(const fsi_grid *grid, const fsi_stencil *s)
{
    return s->i + 4 <= grid->nx && s->j + 4 <= grid->ny;
}

/* Whether its four nodes follow each other in a row. */
FSI_INLINE bool is_contiguous(const fsi_grid *grid, const fsi_stencil *s)
{
    return s->i + 4 <= grid->nx || fsi_is_bounded(grid, 0);
}

/* `inside` is a constant at each call, so the usual case compiles to plain vector loads. */
FSI_INLINE double gather(const fsi_grid *grid, const fsi_stencil *s, const double *field,
                         bool inside)
{
    const long i = s->i, nx = grid->nx;
    fsi_lanes sum = {0};
#pragma GCC unroll 4
    for (long b = 0; b < 4; b++) {
        const double *row =
            inside ? field + (s->j + b) * grid->stride : fsi_field_row(grid, field, s->j + b);
        sum += s->wy[b] * (inside || is_contiguous(grid, s)
                               ? FSI_LANES_AT(row + i)
                               : (fsi_lanes){row[i], row[fsi_wrap(i + 1, nx)],
                                             row[fsi_wrap(i + 2, nx)], row[fsi_wrap(i + 3, nx)]});
    }
    sum *= FSI_LANES_AT(s->wx);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

FSI_VECTORISED static void interpolate_share(void *data, fsi_share batches)
{
    const transfer *t = data;
    const fsi_coupling *coupling = t->coupling;
    const fsi_grid grid = *coupling->grid;
    fsi_stencil passing[2 * BATCH];
    for (long b = batches.begin; b < batches.end; b++) {
        fsi_stencil *stencils =
            t->in ? passing : stencil_of(coupling, coupling->stencils, b * BATCH, 0);
        double *out = t->out + 2 * b * BATCH;
        if (t->in)
            locate_batch(coupling, b, t->in, passing);
        for (long a = 0; a < batch_size(coupling, b); a++)
            for (long c = 0; c < 2; c++) {
                const fsi_stencil *s = stencil_of(coupling, stencils, a, c);
                out[2 * a + c] = is_inside(&grid, s) ? gather(&grid, s, t->fields[c], true)
                                                     : gather(&grid, s, t->fields[c], false);
            }
    }
}

void fsi_interpolate_at(const fsi_coupling *coupling, const double *points, double *const fields[2],
                        double *values)
{
    fsi_parallel(coupling->workers, coupling->batches, interpolate_share,
                 &(transfer){coupling, fields, points, NULL, values});
}

void fsi_interpolate(const fsi_coupling *coupling, double *const fields[2], double *values)
{
    fsi_interpolate_at(coupling, NULL, fields, values);
}

FSI_INLINE void scatter(const fsi_grid *grid, const fsi_stencil *s, double value, fsi_share rows,
                        double *field, bool inside)
{
    const long i = s->i, first = s->j;
    const bool contiguous = inside || is_contiguous(grid, s);
    const fsi_lanes wx = FSI_LANES_AT(s->wx), wy = value * FSI_LANES_AT(s->wy);
#pragma GCC unroll 4
    for (long b = 0; b < 4; b++) {
        const long j = inside ? first + b : fsi_index(grid, 1, first + b);
        if (j < rows.begin || j >= rows.end)
            continue;
        double *row = field + j * grid->stride;
        if (contiguous)
            FSI_LANES_AT(row + i) += wy[b] * wx;
        else
            for (long a = 0; a < 4; a++)
                row[fsi_wrap(i + a, grid->nx)] += wy[b] * wx[a];
    }
}

FSI_INLINE void spread_batch(const transfer *t, long batch, fsi_share rows)
{
    const fsi_grid grid = *t->coupling->grid;
    const double per_area = 1 / (grid.dx * grid.dy);
    for (long a = batch * BATCH, end = a + batch_size(t->coupling, batch); a < end; a++)
        for (long c = 0; c < 2; c++) {
            const fsi_stencil *s = stencil_of(t->coupling, t->coupling->stencils, a, c);
            const double value = t->in[2 * a + c] * t->weights[a] * per_area;
            if (!is_inside(&grid, s))
                scatter(&grid, s, value, rows, t->fields[c], false);
            else if (s->j + 4 > rows.begin && s->j < rows.end)
                scatter(&grid, s, value, rows, t->fields[c], true);
        }
}

/* The first row that has this many batches below it. */
static long row_after(const fsi_coupling *coupling, long batches)
{
    long j = 0;
    while (j < coupling->grid->ny && (coupling->load[j] < batches || batches == coupling->batches))
        j++;
    return j;
}

/* A worker owns a band of rows that holds its share of the batches, and passes over those that miss
 * it: no two write one node. */
FSI_VECTORISED static void spread_share(void *data, fsi_share share)
{
    const transfer *t = data;
    const fsi_coupling *coupling = t->coupling;
    const long ny = coupling->grid->ny;
    const bool alone = coupling->workers == 1;
    const fsi_share rows = {
        share.worker == 0 ? -1 : row_after(coupling, share.begin), /* with any ghosts */
        share.worker == coupling->workers - 1 ? ny + 1 : row_after(coupling, share.end),
        share.worker};
    for (long b = 0; b < coupling->batches; b++) {
        const long *reach = coupling->reach[b];
        if (alone || reach[1] > ny || (reach[1] > rows.begin && reach[0] < rows.end))
            spread_batch(t, b, rows);
    }
}

void fsi_spread(const fsi_coupling *coupling, const double *values, const double *weights,
                double *const fields[2])
{
    if (coupling->workers > 1) {
        memset(coupling->load, 0, (size_t)(coupling->grid->ny + 1) * sizeof *coupling->load);
        for (long b = 0; b < coupling->batches; b++)
            coupling->load[coupling->reach[b][0] + 1]++;
        for (long j = 0; j < coupling->grid->ny; j++)
            coupling->load[j + 1] += coupling->load[j];
    }
    fsi_parallel(coupling->workers, coupling->batches, spread_share,
                 &(transfer){coupling, fields, values, weights, NULL});
}
