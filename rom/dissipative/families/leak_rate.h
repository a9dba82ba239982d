/* The leak of flow coupling, from the enclosed area alone. */
#ifndef FSI_ROM_DISSIPATIVE_FAMILIES_LEAK_RATE_H
#define FSI_ROM_DISSIPATIVE_FAMILIES_LEAK_RATE_H

#include "rom/data/dataset.h"
#include "shared/energy/energy.h"

typedef struct {
    double area_change; /* the largest in the data, relative; 0 without a closed outline */
    double gamma;
} fsi_leak;

fsi_status fsi_estimate_leak(fsi_ctx *ctx, const fsi_dataset *data, const fsi_energy *energy,
                             bool at_rest, fsi_leak *out);

#endif
