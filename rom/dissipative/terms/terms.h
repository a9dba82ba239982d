/* The list of all terms. */
#ifndef FSI_ROM_DISSIPATIVE_TERMS_TERMS_H
#define FSI_ROM_DISSIPATIVE_TERMS_TERMS_H

#include "rom/dissipative/terms/term.h"

enum { FSI_MAX_MODEL_TERMS = 8 };

/* In the order in which they act; ends in NULL. */
extern const fsi_dissipative_term *const fsi_dissipative_terms[];

/* Those that a model has. Returns their number. */
long fsi_terms_of(const fsi_dissipative *model,
                  const fsi_dissipative_term *terms[FSI_MAX_MODEL_TERMS]);

#endif
