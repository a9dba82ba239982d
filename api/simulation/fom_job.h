/* What the full-order models of a case have in common. */
#ifndef FSI_API_SIMULATION_FOM_JOB_H
#define FSI_API_SIMULATION_FOM_JOB_H

#include "shared/data/history.h"
#include "shared/data/trajectory.h"
#include "shared/options/options.h"

/* Is told how each [body] section was understood, before the first step. */
typedef void (*fsi_body_listener)(const char *name, const char *summary);

/* The full-order model of a case, written to `path`. */
typedef struct {
    const char *path, *fields_folder;
    const char *history_path; /* or NULL */
    bool for_report;
    fsi_body_listener on_body; /* or NULL */
    /* Results. */
    fsi_history *history; /* of a flow simulation for a report, else NULL */
    long steps, series;
    long repeats, solves, implicit_steps;
    double shortest_step, longest_step; /* NaN where the step is fixed */
    double seconds;                     /* of stepping alone */
    bool blew_up; /* then the status is FSI_FAILED, but the steps so far are written */
} fsi_fom_job;

/* Label a trajectory with the units of its case. */
void fsi_name_units(const fsi_options *options, fsi_trajectory *trajectory);

#endif
