/* The list of all fibre models that have a file. */
#ifndef FSI_MODELS_H
#define FSI_MODELS_H

#include "ib2d/fibres/fibre.h"

/* In the order in which their forces are evaluated; ends in NULL. */
extern const fsi_fibre_model *const fsi_fibre_models[];

#endif
