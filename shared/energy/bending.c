/* The paper's bending energy, e = σ (1 − cos(ω − ω⁰)).
 *
 * With the edges as complex numbers, ω = Im log B − Im log A, so its n-th derivative along
 * a, b, ... is that of the logarithm: Im(a/A), −Im(a b/A²), 2 Im(a b c/A³). */
#include "shared/energy/element.h"

enum { BENDING_SIGMA = 3, BENDING_REST };

/* <complex.h> is optional in C11, and its product spends most of its time on infinities. */
typedef struct {
    double re, im;
} fsi_complex;

typedef struct {
    double sine, cosine;    /* of ω − ω⁰, times σ */
    double energy;          /* e, free of cancellation */
    fsi_complex inverse[2]; /* 1/A, 1/B */
    fsi_complex square[2];  /* 1/A², 1/B² */
    double slope[4];        /* ∇ω */
} bending_corner;

FSI_INLINE fsi_complex complex_product(fsi_complex a, fsi_complex b)
{
    return (fsi_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

FSI_INLINE fsi_complex complex_scaled(double factor, fsi_complex a)
{
    return (fsi_complex){factor * a.re, factor * a.im};
}

/* out = ∓ ∇_a Im(c a), with the sign of edge e in ω. */
FSI_INLINE void put_angle_gradient(long e, fsi_complex c, double *out)
{
    out[2 * e] = (e ? 1 : -1) * c.im;
    out[2 * e + 1] = (e ? 1 : -1) * c.re;
}

/* exp i(ω − ω⁰) is B conj A exp(−iω⁰) over its length, so ω itself is never needed. */
FSI_INLINE bending_corner measure_corner(const double *row, const double *u)
{
    const double squares[2] = {u[0] * u[0] + u[1] * u[1], u[2] * u[2] + u[3] * u[3]},
                 along = u[0] * u[2] + u[1] * u[3], across = u[0] * u[3] - u[1] * u[2],
                 rest_cosine = cos(row[BENDING_REST]), rest_sine = sin(row[BENDING_REST]);
    bending_corner c;
    double scale = 1;
    for (long e = 0; e < 2; e++) {
        const double inverse = 1 / squares[e];
        c.inverse[e] = complex_scaled(inverse, (fsi_complex){u[2 * e], -u[2 * e + 1]});
        c.square[e] = complex_product(c.inverse[e], c.inverse[e]);
        put_angle_gradient(e, c.inverse[e], c.slope);
        scale *= inverse;
    }
    const double cosine = (along * rest_cosine + across * rest_sine) * sqrt(scale),
                 sine = (across * rest_cosine - along * rest_sine) * sqrt(scale);
    c.sine = row[BENDING_SIGMA] * sine;
    c.cosine = row[BENDING_SIGMA] * cosine;
    c.energy = row[BENDING_SIGMA] * (cosine > 0 ? sine * sine / (1 + cosine) : 1 - cosine);
    return c;
}

FSI_INLINE double bending_element_gradient(const double *row, const double *u, double *g)
{
    const bending_corner c = measure_corner(row, u);
    for (int i = 0; i < 4; i++)
        g[i] = c.sine * c.slope[i];
    return c.energy;
}

FSI_INLINE void bending_element_hessian(const double *row, const double *u, double H[4][4])
{
    const bending_corner c = measure_corner(row, u);
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            H[i][j] = c.cosine * c.slope[i] * c.slope[j];
    for (int e = 0; e < 2; e++) { /* ∇²ω does not couple the edges */
        const fsi_complex bend = complex_scaled(e ? -c.sine : c.sine, c.square[e]);
        const int x = 2 * e, y = x + 1;
        H[x][x] += bend.im;
        H[x][y] += bend.re;
        H[y][x] += bend.re;
        H[y][y] -= bend.im;
    }
}

FSI_SUM_OVER_ELEMENTS(bending, 3);

/* The rest is not exported. */

FSI_INLINE fsi_complex edge(const double *u, long e)
{
    return (fsi_complex){u[2 * e], u[2 * e + 1]};
}

/* out = ∇²ω a */
FSI_INLINE void curvature(const bending_corner *c, const double *a, double *out)
{
    for (long e = 0; e < 2; e++)
        put_angle_gradient(e, complex_scaled(-1, complex_product(edge(a, e), c->square[e])), out);
}

FSI_INLINE void third(const double *row, const double *u, const double *a, const double *b,
                      double *g)
{
    const bending_corner c = measure_corner(row, u);
    double ha[4], hb[4], hab[4];
    curvature(&c, a, ha);
    curvature(&c, b, hb);
    for (long e = 0; e < 2; e++)
        put_angle_gradient(
            e,
            complex_scaled(2, complex_product(complex_product(edge(a, e), edge(b, e)),
                                              complex_product(c.square[e], c.inverse[e]))),
            hab);
    double da = 0, db = 0, dab = 0;
    for (int i = 0; i < 4; i++) {
        da += c.slope[i] * a[i];
        db += c.slope[i] * b[i];
        dab += ha[i] * b[i];
    }
    for (int i = 0; i < 4; i++)
        g[i] = c.sine * (hab[i] - da * db * c.slope[i]) +
               c.cosine * (da * hb[i] + db * ha[i] + dab * c.slope[i]);
}

static unsigned traits(const fsi_term *term)
{
    return fsi_element_traits(term, FSI_NONNEGATIVE | FSI_TRANSLATION_INVARIANT);
}

FSI_ELEMENT_LAW(fsi_bending_law, bending, 5, third, traits);

fsi_status fsi_ring_bending(fsi_ctx *ctx, long n_points, const double *x, double sigma,
                            fsi_mat *table)
{
    FSI_NEW_MAT(ctx, *table, n_points, fsi_bending_law.columns);
    for (long i = 0; i < n_points; i++) {
        double *row = fsi_row(*table, i), u[4];
        for (long k = 0; k < 3; k++)
            row[k] = (double)((i + k + n_points - 1) % n_points);
        fsi_element_differences(3, row, x, u);
        if (!(hypot(u[0], u[1]) > 0))
            return FSI_REFUSE(ctx,
                              "point %ld of the ring coincides with the one before it, so it has "
                              "no angle; remove one of them",
                              i + 1);
        row[BENDING_SIGMA] = sigma;
        row[BENDING_REST] = atan2(u[0] * u[3] - u[1] * u[2], u[0] * u[2] + u[1] * u[3]);
    }
    return FSI_OK;
}
