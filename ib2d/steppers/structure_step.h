/* The step of the parts whose forces are solved for, by the second-order backward difference. Their
 * forces and velocities belong to the end of the step. Both steppers use it:
 *
 *     fsi_begin_structure_step, fsi_guess_row_forces, a step of the flow, fsi_solve_structure */
#ifndef FSI_IB2D_STEPPERS_STRUCTURE_STEP_H
#define FSI_IB2D_STEPPERS_STRUCTURE_STEP_H

#include "ib2d/multipliers/iteration.h"

typedef struct {
    bool is_sound;    /* nothing has blown up, and the solve has converged */
    bool has_stalled; /* the solve has not converged, though all is finite */
    long solves;
    double operations; /* besides those of the solves */
} fsi_step_outcome;

typedef struct {
    fsi_iteration it;
    bool *moves_point;  /* whether each point is moved here, and not by the midpoint rule */
    double stable_step; /* the longest that the flow allows; the caller sets it for bodies */
    double tightening;  /* of the tolerance for bodies, by dt_share */
    fsi_bdf bdf;
    double last_step;   /* 0 if there is no earlier state */
    double steps_taken; /* since it last started afresh */
    /* With the present factor: the fewest iterations of a solve, and the sum of those beyond that
     * plus one. */
    double fewest, wasted;
    double usual_force; /* the root of the sum of the squares of `row_forces`, at its recent peak */
    double *last_multipliers, *earlier_multipliers;
    double *guessed_forces;            /* the rows' forces before the solve */
    double *mid_forces;                /* those in the middle of the last step */
    double *last_forces, *force_rates; /* those at its end, and their rates of change within it */
    /* The least-squares factor from the previous force rates to these, clipped to [0, 1]. It damps
     * the extrapolation of the multipliers. */
    double persistence;
    double *pose_changes;
} fsi_structure_step;

/* For the parts that `takes` names. With `moves_all`, points without any rows move with them. */
fsi_status fsi_structure_step_new(fsi_ctx *ctx, fsi_system *system, fsi_part_filter *takes,
                                  bool moves_all, fsi_structure_step **out);
/* The backward difference that a step of this length would have. */
fsi_bdf fsi_next_bdf(const fsi_structure_step *step, double dt);
/* Once the step is open: set X_guess. */
void fsi_begin_structure_step(fsi_structure_step *step);
/* Once the tables are up to date: linearise, and set `guessed_forces`. */
fsi_status fsi_guess_row_forces(fsi_ctx *ctx, fsi_structure_step *step, fsi_step_outcome *outcome);
/* F += what that guess comes to in the middle of the step. */
void fsi_add_mid_forces(const fsi_structure_step *step, double *F);
/* The flow has felt the guess, the loads hold all other forces, and the coupling has located
 * X_guess. Correct the flow, add the rows' forces to the loads, and set X_new. `speed` is the
 * flow's largest, which sets the tolerance, and `span` is that of the flow's last stage. */
fsi_status fsi_solve_structure(fsi_ctx *ctx, fsi_structure_step *step, double speed, double span,
                               fsi_step_outcome *outcome);
/* Returns what was solved for. */
fsi_solved_rows fsi_accept_structure_step(fsi_structure_step *step);
/* After a step that it had no part in, the next one starts afresh. */
void fsi_forget_steps(fsi_structure_step *step);

fsi_status fsi_save_structure_step(fsi_ctx *ctx, fsi_structure_step *step, fsi_store *store);
fsi_status fsi_restore_structure_step(fsi_ctx *ctx, fsi_structure_step *step,
                                      const fsi_store *store);

#endif
