/* The list of all laws, by which a model's file names its energy. */
#ifndef FSI_LAWS_H
#define FSI_LAWS_H

#include "shared/energy/energy.h"

/* The law of that name, or NULL. */
const fsi_law *fsi_law_named(const char *name);

#endif
