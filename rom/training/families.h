/* The list of all families of candidates. docs/training.md explains them. */
#ifndef FSI_ROM_TRAINING_FAMILIES_H
#define FSI_ROM_TRAINING_FAMILIES_H

#include "rom/selection/candidate.h"

extern const fsi_family *const fsi_families[]; /* ends in NULL */

#endif
