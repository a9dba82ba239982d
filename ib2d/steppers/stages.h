/* What the explicit and the implicit step have in common. */
#ifndef FSI_IB2D_STEPPERS_STAGES_H
#define FSI_IB2D_STEPPERS_STAGES_H

#include "ib2d/structure/rows.h"
#include "ib2d/structure/system.h"

typedef enum { FSI_SOUND, FSI_BLEW_UP, FSI_NOT_CONVERGED } fsi_step_ending;

/* All that acts on a system but its own parts: drives, hooks and volume forces. */
typedef struct {
    void *data;
    /* Before the parts give their forces. */
    fsi_status (*update_parts)(fsi_ctx *ctx, void *data);
    /* After that: set the force on the fluid, and add to the loads. */
    fsi_status (*add_forces)(fsi_ctx *ctx, void *data);
    bool updates_have_memory; /* so a step that is taken back must restore the parts */
} fsi_outer_forces;

/* See fsi_step_points and fsi_fluid. */
typedef struct {
    double dt, gamma, force_time, hook_time, lag;
} fsi_step_times;

/* Make room for a new H, and set the times of a step. */
void fsi_open_step(fsi_system *system, fsi_step_times times);
/* How long before this time the last forces were taken; `dt` before there are any. */
double fsi_lag_before(const fsi_step_points *now, double force_time, double dt);
/* Find the loads and the volume forces. The parts of `solved`, which may be NULL, give none. */
fsi_status fsi_gather_forces(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                             const fsi_row_set *solved);
/* Before the flow changes. False once the concentration, if there is one, is not finite. */
bool fsi_carry_concentration(fsi_system *system);
/* A point that would go this far in one step has blown up. */
double fsi_farthest_move(const fsi_system *system);

/* Take the new positions, let each part advance its state, and move the time on. `solved` has the
 * parts whose rows were solved for, or is NULL. */
void fsi_accept_step(fsi_system *system, const fsi_row_set *solved, fsi_solved_rows solution);

#endif
