#include "ib2d/hooks/interface/specs.h"

#include "ib2d/structure/parts/kinds.h"

// clang-format off
const fsi_hook_spec fsi_hook_specs[HOOK_COUNT] = {
    {"update_Springs", OPT_UPDATE_SPRINGS, OPT_REST_LENGTH_AMPLITUDE, &fsi_springs, 5, 1, 0, false},
    {"update_Target_Point_Positions", OPT_UPDATE_TARGET, OPT_TARGET_AMPLITUDE, &fsi_targets, 3, 1, 0, false},
    {"update_Beams", OPT_UPDATE_BEAMS, OPT_COUNT, &fsi_beams, 3, 1, 0, false},
    {"update_nonInv_Beams", OPT_UPDATE_NONINV_BEAMS, OPT_COUNT, &fsi_noninvariant_beams, 3, 1, 0, false},
    {"update_Damped_Springs", OPT_UPDATE_DAMP_SPRINGS, OPT_COUNT, &fsi_damped_springs, 3, 1, 0, false},
    {"please_Compute_External_Forcing", OPT_ARB_EXT_FORCE, OPT_INFLOW_BOX, NULL, 9, 4, 0, false},
    {"give_Me_General_User_Defined_Force_Densities", OPT_USER_FORCE_MODEL, OPT_COUNT, &fsi_user_force, 9, 2, 0, false},
    {"give_Muscle_Activation", OPT_FV_LT_MUSCLE, OPT_COUNT, &fsi_muscles, 10, 1, 1, false},
    {"give_Ca_ElectroPhys_Muscle_Activation", OPT_ELECTRO_PHYS, OPT_COUNT, &fsi_muscles, 10, 1, 1, false},
    {"give_3_Element_Muscle_Activation", OPT_THREE_ELEMENT_MUSCLE, OPT_COUNT, &fsi_hill_muscles, 11, 4, 4, false},
    {"FitzHugh_Nagumo_1d", OPT_ELECTRO_PHYS, OPT_COUNT, NULL, 2, 3, 2, true},
    {"please_Form_Boussinesq_Forcing_Terms", OPT_BOUSSINESQ, OPT_COUNT, NULL, 4, 2, 0, true},
    {"help_Me_Restart", OPT_RESTART_FLAG, OPT_COUNT, NULL, 1, 9, 1, true},
};
// clang-format on

bool fsi_hook_is_switched_on(const fsi_options *options, fsi_hook hook)
{
    const bool yields_to_calcium = hook == HOOK_MUSCLE && fsi_on(options, OPT_ELECTRO_PHYS);
    return fsi_on(options, fsi_hook_specs[hook].enabled_by) && !yields_to_calcium;
}
