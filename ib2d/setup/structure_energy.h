/* The part of a structure that a reduced model can take as its force. */
#ifndef FSI_IB2D_SETUP_STRUCTURE_ENERGY_H
#define FSI_IB2D_SETUP_STRUCTURE_ENERGY_H

#include "shared/energy/energy.h"
#include "shared/options/options.h"

/* The energy of its conservative models on the points that are saved, for a reduced model. It also
 * lists what that leaves out. */
fsi_status fsi_structure_energy(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                fsi_force *force);

#endif
