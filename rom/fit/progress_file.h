/* Checkpoints of training: named arrays, valid only for the same data and options. */
#ifndef FSI_PROGRESS_FILE_H
#define FSI_PROGRESS_FILE_H

#include "rom/fit/problem.h"

/* Fill `state` from the job's checkpoint, if it resumes and has one. A checkpoint of other data or
 * options is refused. Its rows may be of another length, but have `least` columns. */
fsi_status fsi_progress_load(fsi_ctx *ctx, const fsi_problem *problem, fsi_mat state, long least);
/* Write `state` if checkpoint_seconds have passed since *last, or the run is being stopped. */
fsi_status fsi_progress_save(fsi_ctx *ctx, const fsi_problem *problem, fsi_mat state, double *last);

#endif
