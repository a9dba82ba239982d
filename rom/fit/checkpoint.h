/* Checkpoints of training: one array, valid only for the same data and options. */
#ifndef FSI_ROM_FIT_CHECKPOINT_H
#define FSI_ROM_FIT_CHECKPOINT_H

#include "rom/data/problem.h"

typedef struct {
    fsi_mat values;
    long min_columns; /* stored rows may be of another length, but not shorter than this */
    double checksum;  /* a checksum of what the rows stand for, where releases differ in that */
    double saved;     /* wall time of the last checkpoint [s] */
} fsi_training_state;

/* Fill the values from the problem's checkpoint, if it resumes and has one. A checkpoint of other
 * data or options is refused. One with another checksum is passed over, with a notice. */
fsi_status fsi_load_training_state(fsi_ctx *ctx, const fsi_problem *problem,
                                   const fsi_training_state *state);
/* Write them if checkpoint_seconds have passed since the last time, or the run is being stopped. */
fsi_status fsi_save_training_state(fsi_ctx *ctx, const fsi_problem *problem,
                                   fsi_training_state *state);

#endif
