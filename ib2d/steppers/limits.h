/* The longest steps that all but the elastic forces allow. */
#ifndef FSI_IB2D_STEPPERS_LIMITS_H
#define FSI_IB2D_STEPPERS_LIMITS_H

#include "ib2d/fluid/measures.h"
#include "ib2d/structure/system.h"

/* What does not change in a run. */
typedef struct {
    double decay;         /* the fastest rate of an explicit linear term */
    double frequency;     /* the highest of a drive or a mount, in cycles */
    double crossing_rate; /* of what the boundaries and the inflow prescribe */
} fsi_fixed_limits;

/* The same of the forces from outside the system. */
typedef struct {
    double decay, frequency;
    bool has_inflow; /* by penalty */
} fsi_forcing_rates;

fsi_fixed_limits fsi_find_fixed_limits(const fsi_system *system, fsi_forcing_rates forcing);

/* Infinite if there is none. */
double fsi_longest_step(const fsi_system *system, const fsi_fixed_limits *fixed,
                        double crossing_rate, bool is_implicit);

#endif
