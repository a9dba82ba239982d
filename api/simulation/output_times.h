/* When a flow simulation is sampled, dumped and ended: by its steps, or with dt = auto by its time.
 */
#ifndef FSI_API_SIMULATION_OUTPUT_TIMES_H
#define FSI_API_SIMULATION_OUTPUT_TIMES_H

#include "api/simulation/fom_job.h"
#include "ib2d/simulation.h"

/* The distance between two outputs: in steps, or in time if `steps` is 0. */
typedef struct {
    long steps;
    double time;
} fsi_interval;

typedef struct {
    fsi_interval sample, dump;
    long steps; /* at most */
    double end; /* with dt = auto; may be infinite */
    bool hdf5, vtk;
} fsi_output_times;

/* As the keys `every` and `save_dt` ask. */
fsi_interval fsi_sample_interval(const fsi_options *options, const fsi_sim *sim);
fsi_status fsi_plan_output_times(fsi_ctx *ctx, const fsi_options *options, const fsi_fom_job *job,
                                 const fsi_sim *sim, fsi_output_times *out);
/* How many intervals have passed since the start, and whether the last one ends now. */
long fsi_intervals_passed(fsi_interval interval, const fsi_sim *sim);
bool fsi_is_due(fsi_interval interval, const fsi_sim *sim);
double fsi_interval_duration(fsi_interval interval, const fsi_sim *sim);
/* 1 at the end, and more past it. */
double fsi_share_done(const fsi_output_times *times, const fsi_sim *sim);
/* Of one series; an upper bound where the end is not known. */
long fsi_planned_samples(const fsi_output_times *times, const fsi_sim *sim);
/* Lines of a record, with all of them that a resumed run must share. NULL without memory. */
const char *fsi_record_output_times(fsi_ctx *ctx, const fsi_output_times *times, const fsi_sim *sim,
                                    long series);

#endif
