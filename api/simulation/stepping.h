/* The public simulation, as its stepping and its steering share it. */
#ifndef FSI_API_SIMULATION_STEPPING_H
#define FSI_API_SIMULATION_STEPPING_H

#include "api/handle/handle.h"
#include "api/simulation/output_times.h"
#include "ib2d/observe/gauges.h"
#include "ib2d/structure/parts/kinds.h"

struct fsirom_simulation {
    fsi_ctx ctx;
    fsi_sim *sim;
    fsi_status status; /* of the last step, whose message stays in the context */
    fsi_gauges gauges;
    fsi_interval sampling; /* between rows of the history */
    double *anchors;       /* as the caller last gave them */
    bool has_new_anchors;  /* which no step has used yet */
};

/* The columns x and y of the targets' table; no rows if there is none. */
static inline fsi_mat fsi_anchors_of(const fsirom_simulation *s)
{
    const fsi_part *targets = fsi_find_part(&s->sim->system.structure, &fsi_targets);
    return targets ? fsi_cols(targets->table, 2, 2) : (fsi_mat){0};
}

#endif
