/* e = ½ k |B − A − C|² */
#include "shared/energy/element.h"

enum { K = 3, REST };

FSI_INLINE double gradient(const double *row, const double *u, double *g)
{
    double e = 0;
    for (int d = 0; d < 2; d++) {
        const double excess = u[2 + d] - u[d] - row[REST + d];
        g[2 + d] = row[K] * excess;
        g[d] = -g[2 + d];
        e += g[2 + d] * excess / 2;
    }
    return e;
}

FSI_INLINE void hessian(const double *row, const double *u, double H[4][4])
{
    (void)u;
    for (int i = 0; i < 4; i++) {
        H[i][i] = row[K];
        H[i][(i + 2) % 4] = -row[K];
    }
}

static unsigned traits(const fsi_term *term)
{
    return fsi_element_traits(term, FSI_QUADRATIC | FSI_NONNEGATIVE | FSI_TRANSLATION_INVARIANT);
}

FSI_ELEMENT_LAW(fsi_noninvariant_beam_law, "noninvariant_beams", 3, 6, gradient, hessian, NULL,
                traits);
