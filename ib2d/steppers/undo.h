/* A copy of what a step changes before it is accepted, so that the step can be taken back. */
#ifndef FSI_IB2D_STEPPERS_UNDO_H
#define FSI_IB2D_STEPPERS_UNDO_H

#include "ib2d/structure/system.h"

typedef struct {
    fsi_system *system;
    bool includes_parts;
    double *flow[2];         /* at the start of the step */
    double *earlier_flow[2]; /* at the start of the one before */
    fsi_mat arrays[FSI_MAX_STATE_ARRAYS];
    double force_time;
} fsi_undo;

fsi_status fsi_undo_new(fsi_ctx *ctx, fsi_system *system, bool includes_parts, fsi_undo *out);
void fsi_keep_state(fsi_undo *undo);
void fsi_take_step_back(const fsi_undo *undo);
/* Once the step is accepted, its first flow becomes the earlier one. */
void fsi_let_step_stand(fsi_undo *undo);

#endif
