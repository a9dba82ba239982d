/* Elastic energies E(x), with f = −∇E and J = ∇f. The solver and the reduced models both use them.
 *
 * The law called NAME is in NAME.c. `fsirom export` copies that file, and the headers of this
 * folder that it includes, each up to the comment which says that the rest is not exported. What
 * comes before that comment must be C99, must define NAME_force and NAME_hessian, and may call only
 * <math.h> and the functions of rom/export/matrices.c.in. */
#ifndef FSI_ENERGY_H
#define FSI_ENERGY_H

#include "shared/numerics/matrix.h"
#include "shared/parallel.h"

#include <math.h>

/* The nearest periodic image of a difference; `length` 0 leaves it alone. */
FSI_INLINE double fsi_nearest_image(double d, double length)
{
    return length > 0 && fabs(d) > length / 2 ? d - length * round(d / length) : d;
}

/* The size of an element's Hessian: two for each of its edges. */
FSI_INLINE int fsi_edge_coordinates(int points)
{
    return points == 3 ? 4 : 2;
}

/* The rest is not exported. */

/* What the stability statements need to know of an energy. */
#define FSI_QUADRATIC 1U
#define FSI_NONNEGATIVE 2U
#define FSI_TRANSLATION_INVARIANT 4U

typedef struct fsi_term fsi_term;

/* Each function adds to its output. */
typedef struct {
    const char *name; /* in model files */
    int indices;      /* leading columns of the table that are point numbers, from 0 */
    int columns;      /* that the law reads; the table may have more */
    double (*force)(const fsi_term *term, const double *x, double *f); /* returns E */
    void (*hessian)(const fsi_term *term, const double *x, fsi_mat V, fsi_mat JV);
    void (*third)(const fsi_term *term, const double *x, const double *a, const double *b,
                  double *out);
    unsigned (*traits)(const fsi_term *term);
    /* For jacobian.h, or NULL: write the Hessian of each element, and multiply by them. */
    void (*freeze)(const fsi_term *term, const double *x, double *blocks);
    void (*apply_frozen)(const fsi_term *term, const double *blocks, const double *v, double *Jv);
} fsi_law;

struct fsi_term {
    const fsi_law *law;
    fsi_mat table; /* a row for each element */
    long n_dof;
    double box[2]; /* differences take the nearest periodic image; zeros for none */
};

/* Rows are (a, b, k, R, α): E = ½ k (|x_b − x_a| − R)^(α+1). */
extern const fsi_law fsi_spring_law;
/* (p, q, r, k, C): E = ½ k (B × A − C)², with A = x_q − x_p and B = x_r − x_q. */
extern const fsi_law fsi_beam_law;
/* (p, q, r, k, Cx, Cy): E = ½ k |B − A − C|². */
extern const fsi_law fsi_noninvariant_beam_law;
/* (p, q, r, σ, ω⁰): E = σ (1 − cos(ω − ω⁰)), with ω the angle from A to B. */
extern const fsi_law fsi_bending_law;
/* (a, k, Zx, Zy): E = ½ k |Z − x_a|². */
extern const fsi_law fsi_target_law;
/* No table: E = ½ |x|². */
extern const fsi_law fsi_identity_law;
/* See learned.h. */
extern const fsi_law fsi_learned_law;

enum { FSI_MAX_TERMS = 8 };

typedef struct {
    long n_dof, n_terms;
    fsi_term terms[FSI_MAX_TERMS];
} fsi_energy;

/* What a reduced model is to be trained with. */
typedef struct {
    const char *name;     /* identity, structure, bending or learned */
    fsi_energy structure; /* for that name */
    const char *left_out; /* what acts on the structure and is not in that energy; or NULL */
} fsi_force;

fsi_energy fsi_energy_of(const fsi_law *law, fsi_mat table, long n_dof);
/* The bending energy of a closed ring that is at rest in the shape x. */
fsi_status fsi_ring_bending(fsi_ctx *ctx, long n_points, const double *x, double sigma,
                            fsi_mat *table);

/* These overwrite their outputs. Returns E and sets f. */
double fsi_energy_force(const fsi_energy *energy, const double *x, double *f);
/* JV = J(x) V, for V of l rows. Neither view is transposed. */
void fsi_energy_hessian(const fsi_energy *energy, const double *x, fsi_mat V, fsi_mat JV);
/* The same for one vector. */
static inline void fsi_energy_apply(const fsi_energy *energy, const double *x, const double *v,
                                    double *Jv)
{
    fsi_energy_hessian(energy, x, fsi_view(v, energy->n_dof, 1), fsi_view(Jv, energy->n_dof, 1));
}

/* out = ∇ₓ(aᵀ J b) */
void fsi_energy_third(const fsi_energy *energy, const double *x, const double *a, const double *b,
                      double *out);
/* The largest |eigenvalue| of J(x), roughly, by power iteration. */
fsi_status fsi_energy_stiffness(fsi_ctx *ctx, const fsi_energy *energy, const double *x,
                                double *largest);
/* Whether the sum of the terms has a trait. */
bool fsi_energy_is(const fsi_energy *energy, unsigned trait);

#endif
