/* The terms of a polynomial in the parameters, of degree 2 at most. */
#ifndef FSI_ROM_PARAMETERS_MONOMIALS_H
#define FSI_ROM_PARAMETERS_MONOMIALS_H

#include "rom/data/dataset.h"

enum { FSI_MAX_MONOMIALS = (FSI_MAX_PARAMETERS + 1) * (FSI_MAX_PARAMETERS + 2) / 2 };

/* An earlier entry of the list, or 1 for a parent of −1, times a parameter. */
typedef struct {
    int parent, parameter;
} fsi_monomial;

/* Lists 1, the parameters and their products, and returns their number. A square is left out unless
 * its parameter takes three values in the data. */
int fsi_list_monomials(const fsi_dataset *data, int degree, fsi_monomial *out);
int fsi_count_monomials(const fsi_dataset *data, int degree);

#endif
