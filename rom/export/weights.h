/* A model's weights, as definitions in C. */
#ifndef FSI_ROM_EXPORT_WEIGHTS_H
#define FSI_ROM_EXPORT_WEIGHTS_H

#include "rom/storage/kinds.h"

#include <stdio.h>

void fsi_put_weights(FILE *out, const fsi_dynamics *f, const fsi_export *source);

#endif
