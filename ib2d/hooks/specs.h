/* The thirteen hooks of IB2d, and what switches each on. */
#ifndef FSI_SPECS_H
#define FSI_SPECS_H

#include "ib2d/fibres/fibre.h"

/* The update hooks come first, in the order in which they run. */
typedef enum {
    HOOK_SPRINGS,
    HOOK_TARGETS,
    HOOK_BEAMS,
    HOOK_NONINVARIANT_BEAMS,
    HOOK_DAMPED_SPRINGS,
    HOOK_EXTERNAL_FORCE,
    HOOK_USER_FORCE,
    HOOK_MUSCLE,
    HOOK_CALCIUM_MUSCLE,
    HOOK_HILL_MUSCLE,
    HOOK_POTENTIALS,
    HOOK_BUOYANCY,
    HOOK_RESTART,
    HOOK_COUNT
} fsi_hook;

typedef struct {
    const char *function;
    fsi_option enabled_by;
    fsi_option stand_in;          /* a key that does its work without a script, or OPT_COUNT */
    const fsi_fibre_model *model; /* that it also needs and whose table it gets, or NULL */
    int n_results;                /* numbers that a call returns */
} fsi_hook_spec;

extern const fsi_hook_spec fsi_hook_specs[HOOK_COUNT];

#endif
