/* A flow simulation before it is run: a picture of its set-up, and what the run will cost. */
#ifndef FSI_API_SIMULATION_PREVIEW_H
#define FSI_API_SIMULATION_PREVIEW_H

#include "api/simulation/fom_job.h"
#include "ib2d/setup/folder.h"

typedef struct {
    const char *picture;       /* the file to write */
    fsi_body_listener on_body; /* or NULL */
    /* Results. */
    bool is_drawn;         /* also if the trial steps then failed */
    long trial_steps;      /* that were timed; 0 if the case has no steps to take */
    double steps, seconds; /* estimated for the whole run */
    bool step_varies;      /* so that the estimate is too low if the flow speeds up */
} fsi_preview;

/* The case is one that fsi_case_prepare gave. */
fsi_status fsi_preview_flow(fsi_ctx *ctx, const fsi_case *c, fsi_preview *preview);

#endif
