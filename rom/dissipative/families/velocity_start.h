/* A start for a known energy: z is the velocity in its leading modes. */
#ifndef FSI_ROM_DISSIPATIVE_FAMILIES_VELOCITY_START_H
#define FSI_ROM_DISSIPATIVE_FAMILIES_VELOCITY_START_H

#include "rom/dissipative/fitter/fitter.h"

/* The model has its size, energy and
 * coupling kind; R is made of the rows of `directions`. */
fsi_status fsi_start_from_velocity(fsi_ctx *ctx, const fsi_dataset *data, fsi_mat directions,
                                   bool at_rest, fsi_dissipative_fit *fitted);
/* Stream functions whose fields are orthonormal on the data; also sets the model's flow_length. */
fsi_status fsi_flow_directions(fsi_ctx *ctx, const fsi_dataset *data, fsi_dissipative *model,
                               fsi_mat *directions);

/* The first horizon of such a start, which keeps its phase only briefly. */
double fsi_velocity_horizon(const fsi_window *window);

#endif
