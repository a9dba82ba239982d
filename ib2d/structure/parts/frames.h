/* The rigid frames of a structure, and what holds points to them. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_FRAMES_H
#define FSI_IB2D_STRUCTURE_PARTS_FRAMES_H

#include "ib2d/structure/parts/rigid.h"
#include "ib2d/structure/structure.h"

typedef enum {
    FSI_MARKER_TIE, /* the point stays on its anchor, and the fluid there moves with it */
    FSI_PIN_TIE,    /* the point is pulled to its anchor, with a compliance that may be 0 */
    FSI_CARRIED_TIE /* the point only shows where the anchor is */
} fsi_tie_kind;

typedef struct {
    fsi_tie_kind kind;
    long frame, point;
    double offset[2];  /* of its anchor from the pivot, before turning */
    double tangent[2]; /* likewise; its two rows run along this and across it */
    double compliance;
} fsi_tie;

/* Holds the direction from one point to another. */
typedef struct {
    long frame, from, to;
    double direction[2]; /* before turning */
    double compliance;   /* angle per moment */
} fsi_clamp;

/* The data of the part, which the set-up fills in. */
typedef struct {
    fsi_rigid *frames;
    fsi_tie *ties;
    fsi_clamp *clamps;
    long n_frames, n_ties, n_clamps;
} fsi_frame_plan;

extern const fsi_part_kind fsi_frames;

/* The frames start at t = 0. The plan's arrays must outlive the part. */
fsi_status fsi_add_frames(fsi_ctx *ctx, fsi_frame_plan plan, fsi_structure *structure);
const fsi_frame_plan *fsi_plan_of_frames(const fsi_part *frames);
fsi_rigid_motion fsi_frame_motion(const fsi_part *frames, long k);
/* Put frame k in this motion, without a past. */
void fsi_set_frame_motion(fsi_part *frames, long k, fsi_rigid_motion motion);
/* After motions were set within a run: store the inner fluid's present momentum, so that the next
 * step sees no jump in it. */
void fsi_reset_inner_momentum(const fsi_part *frames);
/* Put the points that the frames move on their anchors. */
void fsi_place_on_frames(const fsi_part *frames, double *x);

#endif
