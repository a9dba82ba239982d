/* The boundaries of a staggered grid: what they prescribe, and the ghost values that say so. */
#ifndef FSI_IB2D_FLUID_SIDES_H
#define FSI_IB2D_FLUID_SIDES_H

#include "ib2d/fluid/grid.h"
#include "shared/data/drive_signals.h"

/* The velocity that an inlet, or a penalty that stands for one, asks for. */
typedef struct {
    double velocity[2]; /* its peak */
    const double
        *walls; /* the two heights at which a parabola vanishes, or NULL for a uniform one */
    fsi_waveform waveform;
    double frequency;
} fsi_inlet;

typedef struct {
    double wall_speed[2]; /* along x, of the bottom and of the top */
    fsi_inlet inlet;
} fsi_sides;

/* Component c of the peak at this time. */
double fsi_inlet_peak(const fsi_inlet *inlet, int c, double time);
/* With its peak at 1. */
double fsi_inlet_profile(const fsi_inlet *inlet, double y);

/* The factor from a tangential velocity to its ghost, at end 0 or 1 of a bounded axis: −1 where
 * the fluid sticks, and 1 where it slips or leaves. */
double fsi_mirror(const fsi_grid *grid, int axis, int end);
/* Set the images and ghosts of a velocity. NULL stands for sides at rest. */
void fsi_fill_ghosts(const fsi_grid *grid, const fsi_sides *sides, double time, double *const u[2]);
/* The adjoint, for sides at rest: give the force on each ghost to its node, and clear the edges. */
void fsi_fold_ghosts(const fsi_grid *grid, double *const f[2]);
/* Set the velocity through each wall, and through the inlet. */
void fsi_close_sides(const fsi_grid *grid, const fsi_sides *sides, double time, double *const u[2]);

#endif
