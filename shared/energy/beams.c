/* e = ½ k c², with c = B_x A_y − B_y A_x − C. c is bilinear: ∇c = Q u for a constant Q. */
#include "shared/energy/element.h"

enum { BEAM_K = 3, BEAM_REST };

FSI_INLINE void beam_apply_q(const double *u, double *out)
{
    out[0] = -u[3];
    out[1] = u[2];
    out[2] = u[1];
    out[3] = -u[0];
}

FSI_INLINE double beam_excess(const double *row, const double *u)
{
    return u[2] * u[1] - u[3] * u[0] - row[BEAM_REST];
}

FSI_INLINE double beams_element_gradient(const double *row, const double *u, double *g)
{
    const double c = beam_excess(row, u);
    beam_apply_q(u, g);
    for (int i = 0; i < 4; i++)
        g[i] *= row[BEAM_K] * c;
    return row[BEAM_K] * c * c / 2;
}

FSI_INLINE void beams_element_hessian(const double *row, const double *u, double H[4][4])
{
    double q[4];
    beam_apply_q(u, q);
    for (int i = 0; i < 4; i++) {
        for (int j = 0; j < 4; j++)
            H[i][j] = row[BEAM_K] * q[i] * q[j];
        H[i][3 - i] += row[BEAM_K] * beam_excess(row, u) * (i == 1 || i == 2 ? 1 : -1);
    }
}

FSI_SUM_OVER_ELEMENTS(beams, 3);

/* The rest is not exported. */

FSI_INLINE void third(const double *row, const double *u, const double *a, const double *b,
                      double *g)
{
    double qu[4], qa[4], qb[4];
    beam_apply_q(u, qu);
    beam_apply_q(a, qa);
    beam_apply_q(b, qb);
    for (int i = 0; i < 4; i++)
        g[i] = row[BEAM_K] *
               (fsi_dot(4, qu, b) * qa[i] + fsi_dot(4, qu, a) * qb[i] + fsi_dot(4, qa, b) * qu[i]);
}

static unsigned traits(const fsi_term *term)
{
    return fsi_element_traits(term, FSI_NONNEGATIVE | FSI_TRANSLATION_INVARIANT);
}

FSI_ELEMENT_LAW(fsi_beam_law, beams, 5, third, traits);
