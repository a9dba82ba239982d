/* Linear systems identified from windows of delayed samples (Hankel DMD). They serve as a peer, and
 * as the first guess of several families. */
#ifndef FSI_HANKEL_H
#define FSI_HANKEL_H

#include "rom/data/dataset.h"

/* Windows in their singular basis. Any leading columns serve as a state. */
typedef struct {
    const fsi_dataset *data;
    long rank;
    bool affine;
    double period;       /* of the dominant motion, in steps, roughly */
    fsi_mat now, next;   /* windows × rank, and the same one step later */
    fsi_mat first;       /* series × rank */
    fsi_mat output;      /* l × rank */
    const double *sigma; /* singular values */
} fsi_hankel;

/* s⁺ = A s + b, x = C s, with s = `rest` at equilibrium. */
typedef struct {
    fsi_mat A, C;
    double *b, *rest;
} fsi_linear;

/* With `affine`, the equilibrium need not be 0. */
fsi_status fsi_hankel_of(fsi_ctx *ctx, const fsi_dataset *data, bool affine, fsi_hankel *out);
fsi_status fsi_hankel_system(fsi_ctx *ctx, const fsi_hankel *hankel, long order, fsi_linear *out);
/* The B with C B = I that best gives each series' first state from its first sample, both measured
 * from `origin`, a state. */
fsi_status fsi_hankel_gain(fsi_ctx *ctx, const fsi_hankel *hankel, const fsi_linear *system,
                           const double *origin, fsi_mat *B);

#endif
