#include "ib2d/hooks/specs.h"

#include "ib2d/fibres/fibres.h"

const fsi_hook_spec fsi_hook_specs[HOOK_COUNT] = {
    {"update_Springs", OPT_UPDATE_SPRINGS, OPT_REST_LENGTH_AMPLITUDE, &fsi_springs, 0},
    {"update_Target_Point_Positions", OPT_UPDATE_TARGET, OPT_TARGET_AMPLITUDE, &fsi_targets, 0},
    {"update_Beams", OPT_UPDATE_BEAMS, OPT_COUNT, &fsi_beams, 0},
    {"update_nonInv_Beams", OPT_UPDATE_NONINV_BEAMS, OPT_COUNT, &fsi_noninvariant_beams, 0},
    {"update_Damped_Springs", OPT_UPDATE_DAMP_SPRINGS, OPT_COUNT, &fsi_damped_springs, 0},
    {"please_Compute_External_Forcing", OPT_ARB_EXT_FORCE, OPT_INFLOW_BOX, NULL, 0},
    {"give_Me_General_User_Defined_Force_Densities", OPT_USER_FORCE_MODEL, OPT_COUNT,
     &fsi_user_force, 0},
    {"give_Muscle_Activation", OPT_FV_LT_MUSCLE, OPT_COUNT, &fsi_muscles, 1},
    {"give_Ca_ElectroPhys_Muscle_Activation", OPT_ELECTRO_PHYS, OPT_COUNT, &fsi_muscles, 1},
    {"give_3_Element_Muscle_Activation", OPT_THREE_ELEMENT_MUSCLE, OPT_COUNT, &fsi_hill_muscles, 4},
    {"FitzHugh_Nagumo_1d", OPT_ELECTRO_PHYS, OPT_COUNT, NULL, 2},
    {"please_Form_Boussinesq_Forcing_Terms", OPT_BOUSSINESQ, OPT_COUNT, NULL, 0},
    {"help_Me_Restart", OPT_RESTART_FLAG, OPT_COUNT, NULL, 1},
};
