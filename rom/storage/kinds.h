/* The list of all kinds of model, for reading a model's file and for exporting it. */
#ifndef FSI_ROM_STORAGE_KINDS_H
#define FSI_ROM_STORAGE_KINDS_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/dynamics.h"
#include "rom/readout/model/model.h"

typedef struct {
    const char *step; /* the attribute that names it in a file */
    const fsi_method *method;
    const void *variant; /* for the method's `read` */
    bool by_adam;
} fsi_model_kind;

/* NULL if there is none. */
const fsi_model_kind *fsi_kind_with_step(const char *step);

/* What the templates in export/ need of a model. readout.c.in takes `readout`, and dissipative.c.in
 * the rest. */
typedef struct {
    const fsi_readout *readout; /* or NULL */
    const char *step;           /* as the template names it */
    fsi_dissipative model;
    const double *drift;     /* added to x in each step, or NULL */
    fsi_mat dmd_A, dmd_gain; /* without data unless the model is DMD */
    const double *dmd_rest;
} fsi_export;

/* False if no template can step the model. */
bool fsi_describe_export(const fsi_dynamics *f, fsi_export *out);

#endif
