/* The list of all families of candidates. docs/training.md explains them. */
#ifndef FSI_FAMILIES_H
#define FSI_FAMILIES_H

#include "rom/fit/candidate.h"

extern const fsi_family *const fsi_families[]; /* ends in NULL */

#endif
