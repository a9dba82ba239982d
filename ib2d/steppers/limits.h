/* The longest steps that all but the elastic forces allow. */
#ifndef FSI_IB2D_STEPPERS_LIMITS_H
#define FSI_IB2D_STEPPERS_LIMITS_H

#include "ib2d/fluid/measures.h"
#include "ib2d/structure/system.h"

/* What does not change in a run. */
typedef struct {
    double decay;     /* the fastest rate of an explicit linear term */
    double frequency; /* the highest of a drive or a mount, in cycles */
    double crossings; /* of what the boundaries and the inflow prescribe */
} fsi_fixed_limits;

fsi_fixed_limits fsi_find_fixed_limits(const fsi_sim *sim);
/* Infinite if there is none. */
double fsi_longest_step(const fsi_sim *sim, const fsi_fixed_limits *fixed, double crossings,
                        bool is_implicit);

#endif
