/* Values such as 1e-3/2, which IB2d's MATLAB reader evaluates. */
#ifndef FSI_IB2D_SETUP_ARITHMETIC_H
#define FSI_IB2D_SETUP_ARITHMETIC_H

#include <stdbool.h>

/* Numbers, + − * / ^, brackets, pi, sqrt and exp. False for anything else. */
bool fsi_evaluate(const char *text, double *value);

#endif
