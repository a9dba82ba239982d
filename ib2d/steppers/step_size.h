/* The choice of the next step's length and kind. It rests on counts of operations and never on the
 * clock, so results repeat. */
#ifndef FSI_IB2D_STEPPERS_STEP_SIZE_H
#define FSI_IB2D_STEPPERS_STEP_SIZE_H

#include "ib2d/steppers/limits.h"

/* In the order of the words of `stepper`. */
typedef enum { FSI_EXPLICIT, FSI_IMPLICIT, FSI_AUTO_STEPPER } fsi_stepper_choice;

/* What the steps so far have shown. Counts are doubles, as checkpoints hold them. */
typedef struct {
    double wanted;  /* the step before it is fitted to the next stop; 0 before the first */
    double ceiling; /* that a failed step has left */
    double omega;   /* the highest frequency of the explicit elements */
    bool is_implicit;
    double implicit_cost; /* of one step, in explicit steps */
    double acceleration;  /* of the points, in cells: the largest of late */
    double last_squares;  /* of the last step's jerks */
    /* Rises with each step in which the jerks reverse and grow, and the more the faster they grow.
     */
    double instability_score;
    double peak_size;      /* the largest size of the flow so far */
    double change_rate;    /* of the flow, relative to that */
    double since_estimate; /* steps since ω was estimated */
    double since_change;   /* steps since `wanted` changed; negative after a cut, to delay growth */
    double since_switch;   /* steps of this kind, or since the implicit step last had no gain */
    double recent_change;  /* the rate of change of the flow, at its recent peak */
    double accurate_step;  /* the longest that follows the flow; 0 if it is not known */
    double last_step;      /* that was accepted; 0 before the first */
    double repeats, solves, implicit_steps, shortest, longest; /* for the report */
    fsi_flow_survey flow;
} fsi_step_size;

typedef struct {
    fsi_stepper_choice stepper;
    fsi_fixed_limits fixed;
    double longest; /* the time between samples, or the numeric dt */
    double share;   /* of the wanted step that is taken */
    bool has_bodies;
    bool has_explicit_rows;    /* whose ringing would hide how smooth the flow is */
    double price_of_switching; /* to the implicit step, in explicit ones */
} fsi_step_rules;

/* Of the points in a step, in cells. A jerk is the change of an acceleration since the step before.
 */
typedef struct {
    double largest;           /* acceleration */
    double squares, products; /* of the jerks; the latter with those of the step before */
} fsi_point_accelerations;

/* Choose the kind and the length of the next step, which is at most `remaining`. */
double fsi_next_step(fsi_step_size *size, const fsi_step_rules *rules, const fsi_system *system,
                     double remaining);
/* The explicit limit of all but the elastic forces, capped by `longest` and by ten times `wanted`.
 */
double fsi_stable_step(const fsi_step_size *size, const fsi_step_rules *rules,
                       const fsi_system *system);
/* False if the step must be taken back. */
bool fsi_judge_step(fsi_step_size *size, const fsi_system *system, fsi_point_accelerations points);
void fsi_shorten(fsi_step_size *size, const fsi_step_rules *rules, double failed_step);
void fsi_note_step(fsi_step_size *size, double dt, fsi_flow_survey flow);

void fsi_save_step_size(fsi_step_size size, fsi_store *store);
fsi_status fsi_restore_step_size(fsi_ctx *ctx, fsi_step_size *size, const fsi_store *store);

#endif
