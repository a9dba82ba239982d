/* Proper orthogonal decomposition (POD) of training data. */
#ifndef FSI_ROM_FIT_POD_H
#define FSI_ROM_FIT_POD_H

#include "rom/data/dataset.h"
#include "shared/energy/energy.h"

/* Coordinates q = project (x − centre) of order 1, and back: x = centre + liftᵀ q. */
typedef struct {
    fsi_mat project, lift; /* rank × l */
    double *centre;
    double unit; /* the length of a unit of q, in the scales of x */
} fsi_reduction;

/* Orthonormal rows that span the displacements of the series from their starts, largest first. */
fsi_status fsi_displacement_modes(fsi_ctx *ctx, const fsi_dataset *data, long most, fsi_mat *modes);
/* POD to at most `most` coordinates. `plain` keeps the origin and the lengths of x. */
fsi_status fsi_reduce(fsi_ctx *ctx, const fsi_dataset *data, long most, bool plain,
                      fsi_reduction *reduction, fsi_dataset *reduced);
/* E = ½|q|², as a learned energy of x. */
fsi_status fsi_reduced_energy(fsi_ctx *ctx, const fsi_reduction *reduction, fsi_energy *out);
/* Rows of (z, q), with p entries of z, become rows of (z, x). Points gain the centre; directions do
 * not. */
fsi_status fsi_lift_rows(fsi_ctx *ctx, const fsi_reduction *reduction, long p, bool are_points,
                         fsi_mat *rows);
/* The same for one point. */
fsi_status fsi_lift_point(fsi_ctx *ctx, const fsi_reduction *reduction, long p, double **point);

#endif
