#include "rom/training/families.h"

extern const fsi_family fsi_flow_family, fsi_passive_family, fsi_modal_family,
    fsi_free_modes_family, fsi_periodic_family, fsi_constant_family, fsi_driven_family,
    fsi_cycle_family, fsi_linear_modes_family;

const fsi_family *const fsi_families[] = {&fsi_flow_family,         &fsi_passive_family,
                                          &fsi_modal_family,        &fsi_free_modes_family,
                                          &fsi_periodic_family,     &fsi_constant_family,
                                          &fsi_driven_family,       &fsi_cycle_family,
                                          &fsi_linear_modes_family, NULL};
