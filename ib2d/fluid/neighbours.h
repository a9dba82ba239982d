/* Points sorted into bins, so that those near one are found without a search of all. */
#ifndef FSI_IB2D_FLUID_NEIGHBOURS_H
#define FSI_IB2D_FLUID_NEIGHBOURS_H

#include "ib2d/fluid/grid.h"

enum { FSI_NEAR_BINS = 9 };

typedef struct {
    fsi_grid grid;
    long bins[2];
    long *head,
        *next; /* the first point of each bin, and the one after each point; −1 at the end */
} fsi_neighbours;

/* For up to `count` points, in bins at least this many cells wide. */
fsi_status fsi_neighbours_new(fsi_ctx *ctx, const fsi_grid *grid, long cells, long count,
                              fsi_neighbours *out);
void fsi_sort_into_bins(const fsi_neighbours *neighbours, long count, const double *points);
/* The first points of the bins around a place, each bin once. Returns how many. */
int fsi_bins_around(const fsi_neighbours *neighbours, const double place[2],
                    long heads[FSI_NEAR_BINS]);

#endif
