/* The paper's bending energy, e = σ (1 − cos(ω − ω⁰)).
 *
 * With the edges as complex numbers, ω = Im log B − Im log A, so its n-th derivative along
 * a, b, ... is that of the logarithm: Im(a/A), −Im(a b/A²), 2 Im(a b c/A³). */
#include "shared/energy/element.h"

#include <complex.h>

enum { SIGMA = 3, REST };

typedef struct {
    double sine, cosine;       /* of ω − ω⁰, times σ */
    double deficit;            /* e, free of cancellation */
    double complex inverse[2]; /* 1/A, 1/B */
    double complex square[2];  /* 1/A², 1/B² */
    double slope[4];           /* ∇ω */
} corner;

FSI_INLINE double complex edge(const double *u, long e)
{
    return __builtin_complex(u[2 * e], u[2 * e + 1]);
}

/* C's own product spends most of its time on infinities. */
FSI_INLINE double complex times(double complex a, double complex b)
{
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

FSI_INLINE double turn(const double *u)
{
    return atan2(u[0] * u[3] - u[1] * u[2], u[0] * u[2] + u[1] * u[3]);
}

/* out = ∓ ∇_a Im(c a), with the sign of edge e in ω. */
FSI_INLINE void put_gradient(long e, double complex c, double *out)
{
    out[2 * e] = (e ? 1 : -1) * cimag(c);
    out[2 * e + 1] = (e ? 1 : -1) * creal(c);
}

/* exp i(ω − ω⁰) is B conj A exp(−iω⁰) over its length, so ω itself is never needed. */
FSI_INLINE corner measure(const double *row, const double *u)
{
    const double squares[2] = {u[0] * u[0] + u[1] * u[1], u[2] * u[2] + u[3] * u[3]},
                 along = u[0] * u[2] + u[1] * u[3], across = u[0] * u[3] - u[1] * u[2],
                 rest_cosine = cos(row[REST]), rest_sine = sin(row[REST]);
    corner c;
    double scale = 1;
    for (long e = 0; e < 2; e++) {
        const double inverse = 1 / squares[e];
        c.inverse[e] = conj(edge(u, e)) * inverse;
        c.square[e] = times(c.inverse[e], c.inverse[e]);
        put_gradient(e, c.inverse[e], c.slope);
        scale *= inverse;
    }
    const double cosine = (along * rest_cosine + across * rest_sine) * sqrt(scale),
                 sine = (across * rest_cosine - along * rest_sine) * sqrt(scale);
    c.sine = row[SIGMA] * sine;
    c.cosine = row[SIGMA] * cosine;
    c.deficit = row[SIGMA] * (cosine > 0 ? sine * sine / (1 + cosine) : 1 - cosine);
    return c;
}

/* out = ∇²ω a */
FSI_INLINE void curvature(const corner *c, const double *a, double *out)
{
    for (long e = 0; e < 2; e++)
        put_gradient(e, -times(edge(a, e), c->square[e]), out);
}

FSI_INLINE double gradient(const double *row, const double *u, double *g)
{
    const corner c = measure(row, u);
    for (int i = 0; i < 4; i++)
        g[i] = c.sine * c.slope[i];
    return c.deficit;
}

FSI_INLINE void hessian(const double *row, const double *u, double H[4][4])
{
    const corner c = measure(row, u);
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            H[i][j] = c.cosine * c.slope[i] * c.slope[j];
    for (int e = 0; e < 2; e++) { /* ∇²ω does not couple the edges */
        const double complex bend = (e ? -c.sine : c.sine) * c.square[e];
        const int x = 2 * e, y = x + 1;
        H[x][x] += cimag(bend);
        H[x][y] += creal(bend);
        H[y][x] += creal(bend);
        H[y][y] -= cimag(bend);
    }
}

FSI_INLINE void third(const double *row, const double *u, const double *a, const double *b,
                      double *g)
{
    const corner c = measure(row, u);
    double ha[4], hb[4], hab[4];
    curvature(&c, a, ha);
    curvature(&c, b, hb);
    for (long e = 0; e < 2; e++)
        put_gradient(e, 2 * times(times(edge(a, e), edge(b, e)), times(c.square[e], c.inverse[e])),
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

FSI_ELEMENT_LAW(fsi_bending_law, "bending", 3, 5, gradient, hessian, third, traits);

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
        row[SIGMA] = sigma;
        row[REST] = turn(u);
    }
    return FSI_OK;
}
