/* Forces that the case's hook computes from a table of its own. */
#include "ib2d/fibres/fibres.h"
#include "ib2d/hooks/hooks.h"

const fsi_fibre_model fsi_user_force = {
    .name = "user_force",
    .extension = "user_force",
    .enabled_by = OPT_USER_FORCE_MODEL,
    .required = 1,
    .beyond_rom = "user-defined forces",
    .force = fsi_hook_user_force,
};
