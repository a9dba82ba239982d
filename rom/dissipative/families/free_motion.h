/* What the families share in which z oscillates by itself and x follows, without any force. */
#ifndef FSI_ROM_DISSIPATIVE_FAMILIES_FREE_MOTION_H
#define FSI_ROM_DISSIPATIVE_FAMILIES_FREE_MOTION_H

#include "rom/dissipative/fitter/fitter.h"

enum { FSI_MAX_FREE_VARIABLES = 64 };

bool fsi_suits_free_motion(const fsi_problem *problem);
/* The `finish` of these families. Scaling z up and R down leaves the motion as it is, while the
 * force that the finished model must have becomes too weak to disturb it. */
fsi_status fsi_attach_weak_force(fsi_ctx *ctx, const fsi_window *window,
                                 const fsi_candidate *candidate, fsi_dissipative_fit *finished);

#endif
