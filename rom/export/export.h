/* A model as one C99 file that needs only <math.h>. */
#ifndef FSI_EXPORT_H
#define FSI_EXPORT_H

#include "rom/forecaster.h"
#include "rom/latent/latent.h"
#include "rom/model/model.h"

/* A forecaster in the terms of stepper.c.in. */
struct fsi_export {
    const char *kind; /* of step, as that file names it */
    fsi_model model;
    const double *drift; /* added to x in each step, or NULL */
    const double *rest;  /* DMD's, or NULL */
    fsi_mat gain;        /* likewise */
    /* Or in those of latent.c.in. */
    const fsi_latent *latent;
};

/* The file's public names start with `prefix`. An ensemble is left out. */
fsi_status fsi_export_c(fsi_ctx *ctx, const char *path, const char *prefix,
                        const fsi_forecaster *f);

#endif
