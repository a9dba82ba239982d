/* A model's weights, as definitions in C. */
#ifndef FSI_ROM_EXPORT_WEIGHTS_H
#define FSI_ROM_EXPORT_WEIGHTS_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/forecaster.h"
#include "rom/peers/dmd.h"
#include "rom/readout/model/model.h"

#include <stdio.h>

/* What the templates need of a forecaster. readout.c.in takes `readout`, and dissipative.c.in the
 * rest. */
typedef struct {
    const fsi_latent *readout; /* or NULL */
    const char *step;          /* as the template names it */
    fsi_model model;
    const double *drift; /* added to x in each step, or NULL */
    const fsi_dmd *dmd;  /* or NULL */
} fsi_export;

void fsi_put_numbers(FILE *out, const fsi_forecaster *f, const fsi_export *source);

#endif
