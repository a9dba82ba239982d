/* e = φ(ℓ) = ½ k (ℓ − R)^(α+1), with ℓ = |u|. */
#include "shared/energy/element.h"

enum { SPRING_K = 2, SPRING_REST, SPRING_ALPHA };

/* With g = φ'/ℓ and h = g'/ℓ: ∇e = g u and ∇²e = g I + h u uᵀ. dh is h'/ℓ. */
typedef struct {
    double e, g, h, dh;
} spring_derivatives;

FSI_INLINE spring_derivatives differentiate_spring(const double *row, const double *u)
{
    const double square = u[0] * u[0] + u[1] * u[1], k = row[SPRING_K], alpha = row[SPRING_ALPHA];
    if (row[SPRING_REST] == 0 && alpha == 1)
        return (spring_derivatives){k * square / 2, k, 0, 0};
    const double length = sqrt(square), s = length - row[SPRING_REST];
    const double inverse = length > 0 ? 1 / length : 0; /* no direction, no force */
    double first = k * s, second = k, third = 0;
    if (alpha != 1) {
        const double c = (alpha + 1) * k / 2;
        first = c * pow(s, alpha);
        second = c * alpha * pow(s, alpha - 1);
        third = c * alpha * (alpha - 1) * pow(s, alpha - 2);
    }
    const double g = first * inverse, h = (second - g) * inverse * inverse;
    return (spring_derivatives){first * s * (alpha == 1 ? 0.5 : 1 / (alpha + 1)), g, h,
                                (third * inverse - 3 * h) * inverse * inverse};
}

FSI_INLINE double springs_element_gradient(const double *row, const double *u, double *g)
{
    const spring_derivatives r = differentiate_spring(row, u);
    g[0] = r.g * u[0];
    g[1] = r.g * u[1];
    return r.e;
}

FSI_INLINE void springs_element_hessian(const double *row, const double *u, double H[4][4])
{
    const spring_derivatives r = differentiate_spring(row, u);
    H[0][0] = r.g + r.h * u[0] * u[0];
    H[1][1] = r.g + r.h * u[1] * u[1];
    H[0][1] = H[1][0] = r.h * u[0] * u[1];
}

FSI_SUM_OVER_ELEMENTS(springs, 2);

/* The rest is not exported. */

FSI_INLINE void third(const double *row, const double *u, const double *a, const double *b,
                      double *g)
{
    const spring_derivatives r = differentiate_spring(row, u);
    const double ua = u[0] * a[0] + u[1] * a[1], ub = u[0] * b[0] + u[1] * b[1],
                 ab = a[0] * b[0] + a[1] * b[1];
    for (int d = 0; d < 2; d++)
        g[d] = r.h * (ab * u[d] + ub * a[d] + ua * b[d]) + r.dh * ua * ub * u[d];
}

static unsigned traits(const fsi_term *term)
{
    unsigned traits = FSI_QUADRATIC | FSI_NONNEGATIVE | FSI_TRANSLATION_INVARIANT;
    for (long i = 0; i < term->table.rows; i++) {
        const double *row = fsi_row(term->table, i);
        if (row[SPRING_REST] != 0 || row[SPRING_ALPHA] != 1)
            traits &= ~FSI_QUADRATIC;
        if (row[SPRING_REST] > 0 &&
            fmod(row[SPRING_ALPHA], 2) != 1) /* negative or undefined in compression */
            traits &= ~FSI_NONNEGATIVE;
    }
    return fsi_element_traits(term, traits);
}

FSI_ELEMENT_LAW(fsi_spring_law, springs, 5, third, traits);
