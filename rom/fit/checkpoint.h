/* Checkpoints of training: one array, valid only for the same data and options. */
#ifndef FSI_ROM_FIT_CHECKPOINT_H
#define FSI_ROM_FIT_CHECKPOINT_H

#include "rom/data/problem.h"

typedef struct {
    fsi_mat values;
    long least_columns; /* stored rows may be of another length, but not shorter than this */
    double meaning;     /* a checksum of what the rows stand for, where releases differ in that */
    double saved;       /* wall time of the last checkpoint [s] */
} fsi_progress_state;

/* Fill the values from the problem's checkpoint, if it resumes and has one. A checkpoint of other
 * data or options is refused. One of another meaning is passed over, with a notice. */
fsi_status fsi_progress_load(fsi_ctx *ctx, const fsi_problem *problem,
                             const fsi_progress_state *state);
/* Write them if checkpoint_seconds have passed since the last time, or the run is being stopped. */
fsi_status fsi_progress_save(fsi_ctx *ctx, const fsi_problem *problem, fsi_progress_state *state);

#endif
