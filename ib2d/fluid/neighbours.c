#include "ib2d/fluid/neighbours.h"

fsi_status fsi_neighbours_new(fsi_ctx *ctx, const fsi_grid *grid, long cells, long count,
                              fsi_neighbours *out)
{
    *out = (fsi_neighbours){.grid = *grid,
                            .bins = {fsi_max(1, grid->nx / cells), fsi_max(1, grid->ny / cells)}};
    FSI_NEW(ctx, out->head, out->bins[0] * out->bins[1]);
    FSI_NEW(ctx, out->next, count);
    return FSI_OK;
}

static long bin_along(const fsi_neighbours *neighbours, int axis, const double *place)
{
    const long n = neighbours->bins[axis];
    double fraction;
    return fsi_node_below(
        place[axis] / (axis ? neighbours->grid.ly : neighbours->grid.lx) * (double)n, n, &fraction);
}

void fsi_sort_into_bins(const fsi_neighbours *neighbours, long count, const double *points)
{
    for (long k = 0; k < neighbours->bins[0] * neighbours->bins[1]; k++)
        neighbours->head[k] = -1;
    for (long a = count - 1; a >= 0; a--) {
        long *head =
            &neighbours->head[bin_along(neighbours, 1, points + 2 * a) * neighbours->bins[0] +
                              bin_along(neighbours, 0, points + 2 * a)];
        neighbours->next[a] = *head;
        *head = a;
    }
}

int fsi_bins_around(const fsi_neighbours *neighbours, const double place[2],
                    long heads[FSI_NEAR_BINS])
{
    const long *n = neighbours->bins, i = bin_along(neighbours, 0, place),
               j = bin_along(neighbours, 1, place);
    int count = 0;
    for (long b = 0; b < fsi_min(3, n[1]); b++)
        for (long a = 0; a < fsi_min(3, n[0]); a++)
            heads[count++] =
                neighbours->head[fsi_wrap(j + b - 1, n[1]) * n[0] + fsi_wrap(i + a - 1, n[0])];
    return count;
}
