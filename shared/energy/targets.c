/* e = ½ k |u|², with u from the point to its anchor. */
#include "shared/energy/element.h"

enum { TARGET_K = 1 };

FSI_INLINE double targets_element_gradient(const double *row, const double *u, double *g)
{
    g[0] = row[TARGET_K] * u[0];
    g[1] = row[TARGET_K] * u[1];
    return (g[0] * u[0] + g[1] * u[1]) / 2;
}

FSI_INLINE void targets_element_hessian(const double *row, const double *u, double H[4][4])
{
    (void)u;
    H[0][0] = H[1][1] = row[TARGET_K];
}

FSI_SUM_OVER_ELEMENTS(targets, 1);

/* The rest is not exported. */

static unsigned traits(const fsi_term *term)
{
    return fsi_element_traits(term, FSI_QUADRATIC | FSI_NONNEGATIVE);
}

FSI_ELEMENT_LAW(fsi_target_law, targets, 4, NULL, traits);
