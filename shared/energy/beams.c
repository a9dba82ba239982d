/* e = ½ k c², with c = B_x A_y − B_y A_x − C. c is bilinear: ∇c = Q u for a constant Q. */
#include "shared/energy/element.h"

enum { K = 3, REST };

FSI_INLINE void apply_q(const double *u, double *out)
{
    out[0] = -u[3];
    out[1] = u[2];
    out[2] = u[1];
    out[3] = -u[0];
}

FSI_INLINE double excess(const double *row, const double *u)
{
    return u[2] * u[1] - u[3] * u[0] - row[REST];
}

FSI_INLINE double gradient(const double *row, const double *u, double *g)
{
    const double c = excess(row, u);
    apply_q(u, g);
    for (int i = 0; i < 4; i++)
        g[i] *= row[K] * c;
    return row[K] * c * c / 2;
}

FSI_INLINE void hessian(const double *row, const double *u, double H[4][4])
{
    double q[4];
    apply_q(u, q);
    for (int i = 0; i < 4; i++) {
        for (int j = 0; j < 4; j++)
            H[i][j] = row[K] * q[i] * q[j];
        H[i][3 - i] += row[K] * excess(row, u) * (i == 1 || i == 2 ? 1 : -1);
    }
}

FSI_INLINE void third(const double *row, const double *u, const double *a, const double *b,
                      double *g)
{
    double qu[4], qa[4], qb[4];
    apply_q(u, qu);
    apply_q(a, qa);
    apply_q(b, qb);
    for (int i = 0; i < 4; i++)
        g[i] = row[K] *
               (fsi_dot(4, qu, b) * qa[i] + fsi_dot(4, qu, a) * qb[i] + fsi_dot(4, qa, b) * qu[i]);
}

static unsigned traits(const fsi_term *term)
{
    return fsi_element_traits(term, FSI_NONNEGATIVE | FSI_TRANSLATION_INVARIANT);
}

FSI_ELEMENT_LAW(fsi_beam_law, "beams", 3, 5, gradient, hessian, third, traits);
