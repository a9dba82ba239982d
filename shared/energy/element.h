/* Energies that are sums over elements of one, two or three points.
 *
 * An element's energy e(u) depends on its edge vectors u: (x_b − x_a) for two points, (A, B) for
 * three, and (Z − x_a) for one, with the anchor Z in columns 2 and 3. A law gives the derivatives
 * of e. FSI_SUM_OVER_ELEMENTS makes its force and Hessian of them, and FSI_ELEMENT_LAW its fsi_law.
 * The loops are inlined so that each law gets its own, without calls through pointers. */
#ifndef FSI_ELEMENT_H
#define FSI_ELEMENT_H

#include "shared/energy/energy.h"
#include "shared/parallel.h"

/* `row` is the element's row of the table. Returns e and sets g = ∇e. */
typedef double fsi_element_gradient(const double *row, const double *u, double *g);
/* H = ∇²e, which arrives zeroed. */
typedef void fsi_element_hessian(const double *row, const double *u, double H[4][4]);
/* g = ∇(aᵀ ∇²e b) */
typedef void fsi_element_third(const double *row, const double *u, const double *a, const double *b,
                               double *g);

/* Edge differences of any vector v. An anchor does not move. */
FSI_INLINE void fsi_element_differences(int points, const double *row, const double *v, double *u)
{
    for (int e = 0; e < fsi_edge_coordinates(points) / 2; e++)
        for (int d = 0; d < 2; d++)
            u[2 * e + d] =
                (points == 1 ? 0 : v[2 * (long)row[e + 1] + d]) - v[2 * (long)row[e] + d];
}

FSI_INLINE void fsi_element_edges(int points, const double *row, const double box[2],
                                  const double *x, double *u)
{
    fsi_element_differences(points, row, x, u);
    for (int i = 0; i < fsi_edge_coordinates(points); i++)
        u[i] = fsi_nearest_image(u[i] + (points == 1 ? row[2 + i] : 0), box[i % 2]);
}

/* out −= (∂u/∂x)ᵀ g. A point gets the edge that leaves it, less the one that arrives. */
FSI_INLINE void fsi_element_scatter(int points, const double *row, const double *g, double *out)
{
    const int edges = fsi_edge_coordinates(points) / 2;
#pragma GCC unroll 3
    for (int k = 0; k < points; k++) {
        double *point = out + 2 * (long)row[k];
        for (int d = 0; d < 2; d++)
            point[d] += k == 0       ? g[d]
                        : k == edges ? -g[2 * k - 2 + d]
                                     : g[2 * k + d] - g[2 * k - 2 + d];
    }
}

FSI_INLINE double fsi_elements_force(int points, fsi_element_gradient *gradient,
                                     const fsi_term *term, const double *x, double *f)
{
    double energy = 0;
    for (long i = 0; i < term->table.rows; i++) {
        const double *row = fsi_row(term->table, i);
        double u[4] = {0}, g[4] = {0};
        fsi_element_edges(points, row, term->box, x, u);
        energy += gradient(row, u, g);
        fsi_element_scatter(points, row, g, f);
    }
    return energy;
}

FSI_INLINE void fsi_element_apply(int points, const double *row, double H[4][4], fsi_mat V,
                                  fsi_mat JV)
{
    const int n = fsi_edge_coordinates(points);
    const double *in[6];
    double *out[6];
    for (int k = 0; k < 2 * points; k++) {
        in[k] = fsi_row(V, 2 * (long)row[k / 2] + k % 2);
        out[k] = fsi_row(JV, 2 * (long)row[k / 2] + k % 2);
    }
#pragma omp simd
    for (long c = 0; c < V.cols; c++) {
#pragma GCC unroll 4
        for (int i = 0; i < n; i++) {
            double g = 0;
#pragma GCC unroll 4
            for (int j = 0; j < n; j++)
                g += H[i][j] * ((points == 1 ? 0 : in[j + 2][c]) - in[j][c]);
            out[i][c] += g;
            if (points > 1)
                out[i + 2][c] -= g;
        }
    }
}

FSI_INLINE void fsi_elements_hessian(int points, fsi_element_hessian *hessian, const fsi_term *term,
                                     const double *x, fsi_mat V, fsi_mat JV)
{
    for (long i = 0; i < term->table.rows; i++) {
        const double *row = fsi_row(term->table, i);
        double u[4] = {0}, H[4][4] = {{0}};
        fsi_element_edges(points, row, term->box, x, u);
        hessian(row, u, H);
        if (V.cols == 1) /* a constant width spares the vector loop its set-up */
            fsi_element_apply(points, row, H, fsi_cols(V, 0, 1), JV);
        else
            fsi_element_apply(points, row, H, V, JV);
    }
}

/* Defines NAME_force and NAME_hessian from NAME_element_gradient and NAME_element_hessian. */
#define FSI_SUM_OVER_ELEMENTS(name, points) \
    FSI_VECTORISED static double name##_force(const fsi_term *term, const double *x, double *f) \
    { \
        return fsi_elements_force(points, name##_element_gradient, term, x, f); \
    } \
    FSI_VECTORISED static void name##_hessian(const fsi_term *term, const double *x, fsi_mat V, \
                                              fsi_mat JV) \
    { \
        fsi_elements_hessian(points, name##_element_hessian, term, x, V, JV); \
    } \
    enum { name##_points = (points) }

/* The rest is not exported. */

FSI_INLINE void fsi_elements_freeze(int points, fsi_element_hessian *hessian, const fsi_term *term,
                                    const double *x, double *blocks)
{
    const long n = fsi_edge_coordinates(points);
    for (long i = 0; i < term->table.rows; i++) {
        const double *row = fsi_row(term->table, i);
        double u[4] = {0}, H[4][4] = {{0}};
        fsi_element_edges(points, row, term->box, x, u);
        hessian(row, u, H);
        for (long j = 0; j < n; j++)
            for (long k = 0; k < n; k++)
                *blocks++ = H[j][k];
    }
}

FSI_INLINE void fsi_elements_apply_frozen(int points, const fsi_term *term, const double *blocks,
                                          const double *v, double *Jv)
{
    const long n = fsi_edge_coordinates(points);
    for (long i = 0; i < term->table.rows; i++, blocks += n * n) {
        const double *row = fsi_row(term->table, i);
        double u[4] = {0}, g[4] = {0};
        fsi_element_differences(points, row, v, u);
        for (long j = 0; j < n; j++)
            for (long k = 0; k < n; k++)
                g[k] += blocks[j * n + k] * u[j];
        fsi_element_scatter(points, row, g, Jv);
    }
}

FSI_INLINE void fsi_elements_third(int points, fsi_element_third *third, const fsi_term *term,
                                   const double *x, const double *a, const double *b, double *out)
{
    for (long i = 0; third && i < term->table.rows; i++) {
        const double *row = fsi_row(term->table, i);
        double u[4] = {0}, da[4] = {0}, db[4] = {0}, g[4] = {0};
        fsi_element_edges(points, row, term->box, x, u);
        fsi_element_differences(points, row, a, da);
        fsi_element_differences(points, row, b, db);
        third(row, u, da, db, g);
        fsi_element_scatter(points, row, g, out);
    }
}

/* The traits that hold if no stiffness, which follows the indices, is negative. Periodic images
 * put kinks into a quadratic energy. */
static inline unsigned fsi_element_traits(const fsi_term *term, unsigned traits)
{
    for (long i = 0; i < term->table.rows; i++)
        if (FSI_AT(term->table, i, term->law->indices) < 0)
            traits &= ~FSI_NONNEGATIVE;
    return term->box[0] > 0 ? traits & ~FSI_QUADRATIC : traits;
}

/* `third` is NULL for an element that is quadratic in u. */
#define FSI_ELEMENT_LAW(symbol, name, columns, third, traits) \
    FSI_VECTORISED static void law_third(const fsi_term *term, const double *x, const double *a, \
                                         const double *b, double *out) \
    { \
        fsi_elements_third(name##_points, third, term, x, a, b, out); \
    } \
    FSI_VECTORISED static void law_freeze(const fsi_term *term, const double *x, double *blocks) \
    { \
        fsi_elements_freeze(name##_points, name##_element_hessian, term, x, blocks); \
    } \
    FSI_VECTORISED static void law_apply_frozen(const fsi_term *term, const double *blocks, \
                                                const double *v, double *Jv) \
    { \
        fsi_elements_apply_frozen(name##_points, term, blocks, v, Jv); \
    } \
    const fsi_law symbol = {#name,     name##_points, columns,    name##_force,    name##_hessian, \
                            law_third, traits,        law_freeze, law_apply_frozen}

#endif
