/* The latent model as a forecaster. */
#ifndef FSI_LATENT_METHOD_H
#define FSI_LATENT_METHOD_H

#include "rom/forecaster.h"
#include "rom/latent/latent.h"

/* The model with what its file holds besides. */
typedef struct {
    fsi_latent model;
    double *x_initial;
    double *tolerance; /* within which a sample is x_initial and starts at model.start; or NULL */
} fsi_latent_weights;

extern const fsi_method fsi_latent_method;

/* With the fields that the method sets. It refers to the weights, which must outlive it. */
fsi_forecaster fsi_latent_forecaster(const fsi_latent_weights *weights);

#endif
