#include "rom/families/families.h"

extern const fsi_family fsi_flow_family, fsi_passive_family, fsi_modal_family,
    fsi_free_modes_family, fsi_periodic_family, fsi_constant_family;

const fsi_family *const fsi_families[] = {&fsi_flow_family,
                                          &fsi_passive_family,
                                          &fsi_modal_family,
                                          &fsi_free_modes_family,
                                          &fsi_periodic_family,
                                          &fsi_constant_family,
                                          NULL};
