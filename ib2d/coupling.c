#include "ib2d/coupling.h"

#include "shared/parallel.h"

enum { POINTS_PER_WORKER = 1000 }; /* fewer do not repay waking a thread */

typedef struct {
    const fsi_coupling *coupling;
    double *const *fields;
    const double *in, *weights;
    double *out;
} transfer;

fsi_status fsi_coupling_new(fsi_ctx *ctx, const fsi_grid *grid, const fsi_scheme *scheme,
                            long count, fsi_coupling *out)
{
    *out = (fsi_coupling){grid, scheme, count, NULL,
                          (int)fsi_max(1, fsi_min(ctx->threads, count / POINTS_PER_WORKER))};
    FSI_NEW(ctx, out->stencils, count * (scheme->staggered ? 2 : 1));
    return FSI_OK;
}

FSI_INLINE fsi_stencil *stencil_of(const fsi_coupling *coupling, long a, long component)
{
    return coupling->stencils + (coupling->scheme->staggered ? 2 * a + component : a);
}

static void locate_share(void *data, fsi_share share)
{
    const transfer *t = data;
    t->coupling->scheme->locate(t->coupling->grid, share.end - share.begin, t->in + 2 * share.begin,
                                stencil_of(t->coupling, share.begin, 0));
}

void fsi_coupling_locate(const fsi_coupling *coupling, const double *points)
{
    fsi_parallel(coupling->workers, coupling->count, locate_share,
                 &(transfer){.coupling = coupling, .in = points});
}

/* `inside` is a constant at each call, so the usual case compiles to plain vector loads. */
FSI_INLINE double gather(const fsi_grid *grid, const fsi_stencil *s, const double *field,
                         bool inside)
{
    double sum[4] = {0};
    for (long b = 0; b < 4; b++) {
        const double *row =
            inside ? field + (s->j + b) * grid->stride : fsi_field_row(grid, field, s->j + b);
#pragma omp simd
        for (long a = 0; a < 4; a++)
            sum[a] += s->wy[b] * row[inside ? s->i + a : fsi_wrap(s->i + a, grid->nx)];
    }
    return (sum[0] * s->wx[0] + sum[2] * s->wx[2]) + (sum[1] * s->wx[1] + sum[3] * s->wx[3]);
}

FSI_INLINE bool is_inside(const fsi_grid *grid, const fsi_stencil *s)
{
    return s->i + 4 <= grid->nx && s->j + 4 <= grid->ny;
}

FSI_VECTORISED static void interpolate_share(void *data, fsi_share share)
{
    const transfer *t = data;
    const fsi_grid grid = *t->coupling->grid;
    for (long a = share.begin; a < share.end; a++)
        for (long c = 0; c < 2; c++) {
            const fsi_stencil *s = stencil_of(t->coupling, a, c);
            t->out[2 * a + c] = is_inside(&grid, s) ? gather(&grid, s, t->fields[c], true)
                                                    : gather(&grid, s, t->fields[c], false);
        }
}

void fsi_interpolate(const fsi_coupling *coupling, double *const fields[2], double *values)
{
    fsi_parallel(coupling->workers, coupling->count, interpolate_share,
                 &(transfer){.coupling = coupling, .fields = fields, .out = values});
}

FSI_INLINE void scatter(const fsi_grid *grid, const fsi_stencil *s, double value, fsi_share rows,
                        double *field, bool inside)
{
    const double wx[4] = {s->wx[0], s->wx[1], s->wx[2], s->wx[3]};
    for (long b = 0; b < 4; b++) {
        const long j = inside ? s->j + b : fsi_wrap(s->j + b, grid->ny);
        if (j < rows.begin || j >= rows.end)
            continue;
        double *row = field + j * grid->stride;
        const double part = value * s->wy[b];
#pragma omp simd
        for (long a = 0; a < 4; a++)
            row[inside ? s->i + a : fsi_wrap(s->i + a, grid->nx)] += part * wx[a];
    }
}

/* A worker owns a band of rows and passes over the points that miss it: no two write one node. */
FSI_VECTORISED static void spread_share(void *data, fsi_share rows)
{
    const transfer *t = data;
    const fsi_grid grid = *t->coupling->grid;
    const double per_area = 1 / (grid.dx * grid.dy);
    for (long a = 0; a < t->coupling->count; a++)
        for (long c = 0; c < 2; c++) {
            const fsi_stencil *s = stencil_of(t->coupling, a, c);
            const double value = t->in[2 * a + c] * t->weights[a] * per_area;
            if (!is_inside(&grid, s))
                scatter(&grid, s, value, rows, t->fields[c], false);
            else if (s->j + 4 > rows.begin && s->j < rows.end)
                scatter(&grid, s, value, rows, t->fields[c], true);
        }
}

void fsi_spread(const fsi_coupling *coupling, const double *values, const double *weights,
                double *const fields[2])
{
    fsi_parallel(coupling->workers, coupling->grid->ny, spread_share,
                 &(transfer){coupling, fields, values, weights, NULL});
}
