/* e = ½ k |B − A − C|² */
#include "shared/energy/element.h"

enum { NONINVARIANT_K = 3, NONINVARIANT_REST };

FSI_INLINE double noninvariant_beams_element_gradient(const double *row, const double *u, double *g)
{
    double e = 0;
    for (int d = 0; d < 2; d++) {
        const double excess = u[2 + d] - u[d] - row[NONINVARIANT_REST + d];
        g[2 + d] = row[NONINVARIANT_K] * excess;
        g[d] = -g[2 + d];
        e += g[2 + d] * excess / 2;
    }
    return e;
}

FSI_INLINE void noninvariant_beams_element_hessian(const double *row, const double *u,
                                                   double H[4][4])
{
    (void)u;
    for (int i = 0; i < 4; i++) {
        H[i][i] = row[NONINVARIANT_K];
        H[i][(i + 2) % 4] = -row[NONINVARIANT_K];
    }
}

FSI_SUM_OVER_ELEMENTS(noninvariant_beams, 3);

/* The rest is not exported. */

static unsigned traits(const fsi_term *term)
{
    return fsi_element_traits(term, FSI_QUADRATIC | FSI_NONNEGATIVE | FSI_TRANSLATION_INVARIANT);
}

FSI_ELEMENT_LAW(fsi_noninvariant_beam_law, noninvariant_beams, 6, NULL, traits);
