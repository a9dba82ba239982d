/* What a method gives for its model to be exported. */
#ifndef FSI_SOURCE_H
#define FSI_SOURCE_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/forecaster.h"
#include "rom/readout/model/model.h"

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

#endif
