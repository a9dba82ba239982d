/* The thirteen hooks of IB2d, and what switches each on. */
#ifndef FSI_IB2D_HOOKS_INTERFACE_SPECS_H
#define FSI_IB2D_HOOKS_INTERFACE_SPECS_H

#include "ib2d/structure/structure.h"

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
    fsi_option stand_in;         /* a key that does its work without a script, or OPT_COUNT */
    const fsi_part_kind *kind;   /* that it also needs and whose table it gets, or NULL */
    int n_arguments, n_returned; /* of IB2d's script */
    int n_results;               /* numbers that a call returns */
    bool runs_once;
} fsi_hook_spec;

extern const fsi_hook_spec fsi_hook_specs[HOOK_COUNT];

/* Whether the options switch it on, whatever the structure has. */
bool fsi_hook_is_switched_on(const fsi_options *options, fsi_hook hook);

#endif
