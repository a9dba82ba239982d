/* When a flow simulation is sampled, dumped and ended: by its steps, or with dt = auto by its time.
 */
#ifndef FSI_API_SIMULATION_OUTPUT_TIMES_H
#define FSI_API_SIMULATION_OUTPUT_TIMES_H

#include "api/simulation/fom_job.h"
#include "ib2d/step/parts.h"

/* One of the two is used. */
typedef struct {
    long steps;
    double time;
} fsi_beat;

typedef struct {
    fsi_beat sample, dump;
    long steps; /* at most */
    double end; /* with dt = auto; may be infinite */
    bool hdf5, vtk;
} fsi_beats;

fsi_status fsi_plan_beats(fsi_ctx *ctx, const fsi_options *options, const fsi_fom_job *job,
                          const fsi_sim *sim, fsi_beats *out);
/* How many have passed since the start, and whether the last one is now. */
long fsi_beats_so_far(fsi_beat beat, const fsi_sim *sim);
bool fsi_is_on_beat(fsi_beat beat, const fsi_sim *sim);
double fsi_beat_length(fsi_beat beat, const fsi_sim *sim);
/* 1 at the end, and more past it. */
double fsi_share_done(const fsi_beats *beats, const fsi_sim *sim);
/* Of one series; an upper bound where the end is not known. */
long fsi_planned_samples(const fsi_beats *beats, const fsi_sim *sim);
/* Lines of a record, with all of them that a resumed run must share. NULL without memory. */
const char *fsi_record_beats(fsi_ctx *ctx, const fsi_beats *beats, const fsi_sim *sim, long series);

#endif
