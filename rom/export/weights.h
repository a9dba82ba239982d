/* A model's numbers, as definitions in C. */
#ifndef FSI_ROM_EXPORT_WEIGHTS_H
#define FSI_ROM_EXPORT_WEIGHTS_H

#include "rom/export/source.h"

#include <stdio.h>

/* For stepper.c.in, or for latent.c.in if the source is a latent model. */
void fsi_put_numbers(FILE *out, const fsi_forecaster *f, const fsi_export *source);

#endif
