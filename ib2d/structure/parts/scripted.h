/* What the parts share whose law is a function of the case. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_SCRIPTED_H
#define FSI_IB2D_STRUCTURE_PARTS_SCRIPTED_H

#include "ib2d/structure/part.h"

/* The `start` of a part whose law is a script's: its data become the fsi_scripted_laws. */
fsi_status fsi_start_scripted(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part);

typedef struct {
    double length, direction[2];
    double results[4]; /* of its script */
} fsi_muscle_state;

/* Set its length and direction. Returns the speed at which the length changes. */
double fsi_muscle_motion(const fsi_part *part, long record, const fsi_step_points *now,
                         fsi_muscle_state *out);
fsi_status fsi_activate_muscle(fsi_ctx *ctx, const fsi_part *part, long record,
                               const fsi_step_points *now, fsi_muscle_state *out);

#endif
