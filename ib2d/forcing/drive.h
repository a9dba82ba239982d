/* The keys that stand in for the commonest update hooks: sinusoidal rest lengths and anchors. */
#ifndef FSI_IB2D_FORCING_DRIVE_H
#define FSI_IB2D_FORCING_DRIVE_H

#include "ib2d/structure/structure.h"

/* Part of a table, driven as base + amplitude · sin(2π f t). */
typedef struct {
    fsi_mat target, base, amplitude;
    double frequency;
} fsi_wave;

typedef struct {
    fsi_wave waves[2];
    long count;
} fsi_drive;

fsi_status fsi_drive_new(fsi_ctx *ctx, const fsi_options *options, const fsi_structure *structure,
                         fsi_drive *out);
/* Set the tables to their values at this time. */
void fsi_drive_structure(const fsi_drive *drive, double time);

#endif
