/* The history of a simulation: where each body is, what the fluid exerts on it, and the probes. */
#ifndef FSI_IB2D_OBSERVE_GAUGES_H
#define FSI_IB2D_OBSERVE_GAUGES_H

#include "ib2d/observe/pieces.h"
#include "ib2d/structure/system.h"
#include "shared/data/history.h"

typedef struct {
    fsi_pieces pieces;
    const double *probes;
    long n_probes, width;
    const char **names; /* of the columns: six for each body, then three for each probe */
    double *turns;      /* of each body since t = 0, so that whole turns are counted */
    struct {
        double first[2], now[2];
    } * centroids; /* the mean of the points of each */
    double *pressure;
    /* Between walls: a field of ones, and from it the share of each point's force that reaches the
     * fluid. */
    double *ones[2], *shares;
} fsi_gauges;

fsi_status fsi_gauges_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          fsi_system *system, fsi_gauges *out);
/* Call after each step. */
void fsi_follow_bodies(const fsi_gauges *gauges, const fsi_system *system);
/* Write the columns of the bodies, or all `width`. */
void fsi_read_bodies(const fsi_gauges *gauges, const fsi_system *system, double *row);
void fsi_read_gauges(const fsi_gauges *gauges, const fsi_system *system, double *row);

#endif
