/* The choice of the next step's length and kind. It rests on counts of operations and never on the
 * clock, so results repeat. */
#ifndef FSI_IB2D_STEPPERS_STEP_SIZE_H
#define FSI_IB2D_STEPPERS_STEP_SIZE_H

#include "ib2d/steppers/limits.h"

/* In the order of the words of `stepper`. */
typedef enum { FSI_EXPLICIT, FSI_IMPLICIT, FSI_CHEAPER } fsi_stepper;

/* All doubles, so that a checkpoint holds it as it is. */
typedef struct {
    double wanted;  /* the step before it is fitted to the next stop; 0 before the first */
    double ceiling; /* that a failed step has left */
    double omega;   /* the highest frequency of the explicit elements */
    double is_implicit, implicit_cost; /* the latter in explicit steps */
    double acceleration;               /* of the points, in cells: the largest of late */
    double last_squares,
        sawteeth; /* of the last jerks; and how long and how fast they have flipped and grown */
    double change_rate, peak_size;       /* of the flow, relative to its largest size so far */
    double since_estimate, since_change; /* steps */
    double since_switch; /* and, while explicit, since the implicit step last had no gain */
    double repeats, solves, implicit_steps, shortest, longest;
    fsi_flow_survey flow;
} fsi_pace;

typedef struct {
    fsi_stepper stepper;
    fsi_fixed_limits fixed;
    double longest;            /* the time between samples, or the numeric dt */
    double share;              /* of the wanted step that is taken */
    double price_of_switching; /* to the implicit step, in explicit ones */
} fsi_pace_rules;

/* Of the points in a step, in cells. A jerk is the change of an acceleration since the step before.
 */
typedef struct {
    double largest;           /* acceleration */
    double squares, products; /* of the jerks; the latter with those of the step before */
} fsi_swerve;

/* Choose the kind and the length of the next step, which is at most `remaining`. */
double fsi_next_step(fsi_pace *pace, const fsi_pace_rules *rules, const fsi_sim *sim,
                     double remaining);
/* False if the step must be taken back. */
bool fsi_accepts(fsi_pace *pace, const fsi_sim *sim, fsi_swerve swerve);
void fsi_shorten(fsi_pace *pace, const fsi_pace_rules *rules, double failed_step);
void fsi_note_step(fsi_pace *pace, double dt, fsi_flow_survey flow);

#endif
