/* A simulation as pictures and field files see it. */
#ifndef FSI_IB2D_SNAPSHOT_H
#define FSI_IB2D_SNAPSHOT_H

#include "ib2d/simulation.h"

fsi_snapshot fsi_sim_snapshot(fsi_sim *sim);

#endif
