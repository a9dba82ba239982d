/* The curves that a list of points traces, found from the positions alone, and their measures. */
#ifndef FSI_OUTLINE_H
#define FSI_OUTLINE_H

#include "shared/context.h"

/* Consecutive points from `first` on. */
typedef struct {
    long first, count;
    bool closed;
} fsi_chain;

typedef struct {
    fsi_chain *chains;
    long n_chains, n_points;
} fsi_outline;

/* A chain ends where the gap to the next point is far wider than those around it. */
fsi_status fsi_outline_of(fsi_ctx *ctx, long n_points, const double *x, fsi_outline *out);
double fsi_perimeter(const fsi_outline *outline, const double *x);
/* Enclosed by the closed chains; NaN if there is none. */
double fsi_area(const fsi_outline *outline, const double *x);
/* The clockwise angle in (−π, π] of the rigid motion that best takes `reference` to x. If asked,
 * also the largest distance that remains. */
double fsi_best_fit_rotation(long n_points, const double *reference, const double *x,
                             double *deformation);

static inline long fsi_chain_edges(const fsi_chain *chain)
{
    return chain->count - !chain->closed;
}

static inline long fsi_chain_point(const fsi_chain *chain, long k)
{
    return chain->first + k % chain->count;
}

#endif
