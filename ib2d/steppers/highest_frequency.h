/* The highest frequency ω at which the structure trades energy with the fluid. An explicit step is
 * stable while ωΔt < 2, whatever the viscosity. So ω² is the largest eigenvalue of K B M Bᵀ, with
 * the mobility M of a fluid that has none; a periodic one will do. */
#ifndef FSI_IB2D_STEPPERS_HIGHEST_FREQUENCY_H
#define FSI_IB2D_STEPPERS_HIGHEST_FREQUENCY_H

#include "ib2d/fluid/coupling.h"
#include "ib2d/structure/rows.h"
#include "ib2d/structure/system.h"

typedef struct {
    fsi_row_set set;
    fsi_fluid ideal; /* it borrows the fields of the simulation's */
    fsi_coupling coupling;
    double *mode, *scaled, *forces; /* the first is kept from one estimate to the next */
} fsi_stiffness;

fsi_status fsi_stiffness_new(fsi_ctx *ctx, const fsi_system *system, fsi_part_filter *takes,
                             fsi_stiffness *out);
/* By power iteration, so a little low. The hint, which may be NULL, is a motion of the points to
 * start from. It clears the fluid's force and half-step velocity. */
double fsi_highest_frequency(fsi_stiffness *stiffness, const fsi_system *system, const double *hint,
                             int iterations);

#endif
