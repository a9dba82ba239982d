/* The longest steps that all but the elastic forces allow. */
#ifndef FSI_IB2D_STEPPERS_LIMITS_H
#define FSI_IB2D_STEPPERS_LIMITS_H

#include "ib2d/structure/system.h"

/* One pass over the flow. */
typedef struct {
    double crossings;    /* cells in unit time, at most: |u|/Δx + |v|/Δy */
    double speed;        /* the largest component */
    double size, change; /* root sums of squares, of u and of its change since an earlier flow */
} fsi_flow_survey;

/* What does not change in a run. */
typedef struct {
    double decay;     /* the fastest rate of an explicit linear term */
    double frequency; /* the highest of a drive or a mount, in cycles */
    double crossings; /* of what the boundaries and the inflow prescribe */
} fsi_fixed_limits;

fsi_fixed_limits fsi_find_fixed_limits(const fsi_sim *sim);
/* `kept` is that earlier flow, or NULL. */
fsi_flow_survey fsi_survey_flow(const fsi_fluid *fluid, double *const kept[2]);
/* Infinite if there is none. */
double fsi_longest_step(const fsi_sim *sim, const fsi_fixed_limits *fixed, double crossings,
                        bool is_implicit);

#endif
