/* The rigid frames of a structure, as a part. Each row of its table is the state of one. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_FRAMES_H
#define FSI_IB2D_STRUCTURE_PARTS_FRAMES_H

#include "ib2d/structure/parts/rigid.h"
#include "ib2d/structure/structure.h"

extern const fsi_part_kind fsi_frames;

static inline const fsi_rigid *fsi_frame_at(const struct fsi_part *frames, long k)
{
    return (const fsi_rigid *)frames->data + k;
}

static inline fsi_rigid_state *fsi_frame_state(const struct fsi_part *frames, long k)
{
    return (fsi_rigid_state *)fsi_row(frames->table, k);
}

#endif
