/* A term of the model: its share of the step's equation, its derivative, and its line in the
 * certificate. To add one, write a file here and list it in terms.c. step/step.c has the equation.
 * An exported model applies its terms in export/dissipative.c.in. */
#ifndef FSI_ROM_DISSIPATIVE_TERMS_TERM_H
#define FSI_ROM_DISSIPATIVE_TERMS_TERM_H

#include "rom/dissipative/model/unknowns.h"

/* One step of length h. After a whole step, the arrays describe it. */
typedef struct {
    const fsi_dissipative *model;
    double *z, *x; /* the state; contiguous */
    double *f, E;  /* force and energy at x */
    double h;
    fsi_mat W, L; /* what the terms set: D + S with any extra damping, and Rᵀ (l × p) */
    double *z_start, *x_start, *f_start, V_start;
    double *m, *change;                    /* the mean of z over the step, and h L m */
    double *x_mid, *f_mid, *x_end, *f_end; /* the end is before any post_step */
    double correction; /* c, which makes the midpoint force a discrete gradient */
} fsi_equation;

/* Its derivative, with a column for each unknown and then for each perturbation of the start. */
typedef struct {
    const fsi_unknowns *unknowns;
    fsi_mat dz, dx;
    const double *dV;    /* at the start; only if a term depends on V */
    const double *f_mid; /* at the converged midpoint */
    fsi_mat rhs;         /* terms add dW m + dLᵀ f_mid */
    fsi_mat U;           /* the coupling sets dL m */
} fsi_sensitivity;

typedef struct {
    fsi_weight weight; /* a model has the term if it has this */
    bool varies;       /* W or L changes from step to step */
    bool depends_on_V;

    /* Each function may be NULL. `work` and `scratch` are the term's own. */
    fsi_status (*prepare)(fsi_ctx *ctx, const fsi_dissipative *model, void **work);
    /* Take in the weights, which may have changed. */
    void (*start)(const fsi_equation *eq, void *work);
    /* Fix W or L for the coming step, from the state at its start. */
    void (*freeze)(const fsi_equation *eq, void *work);
    /* Move the state on from the solution of the equation. */
    void (*post_step)(fsi_equation *eq, void *work);

    fsi_status (*prepare_derivative)(fsi_ctx *ctx, const fsi_dissipative *model,
                                     const fsi_sensitivity *d, void **scratch);
    /* The derivatives of `start` and `freeze`, and of `post_step`. */
    void (*differentiate)(const fsi_equation *eq, const void *work, const fsi_sensitivity *d,
                          void *scratch);
    void (*differentiate_post_step)(const fsi_equation *eq, const void *work,
                                    const fsi_sensitivity *d, void *scratch);

    /* Why this term could raise V, or NULL if it cannot. */
    const char *(*instability)(const fsi_dissipative *model);
} fsi_dissipative_term;

/* The share of a coupling's own unknowns, whose directions are the columns of `fields`:
 * U = dL v, and rhs += dLᵀ f_mid. `modal_force` is scratch, with an entry for each direction. */
static inline void fsi_differentiate_velocity(const fsi_sensitivity *d, fsi_weight coupling,
                                              fsi_mat fields, const double *v)
{
    fsi_mat_zero(d->U);
    for (long k = 0; k < d->unknowns->count; k++) {
        const fsi_unknown a = d->unknowns->list[k];
        for (long i = 0; a.weight == coupling && i < d->U.rows; i++)
            fsi_row(d->U, i)[k] = v[a.i] * fsi_row(fields, i)[a.j];
    }
}

static inline void fsi_differentiate_force(const fsi_sensitivity *d, fsi_weight coupling,
                                           fsi_mat fields, double *modal_force)
{
    fsi_gemv(1, fsi_t(fields), d->f_mid, 0, modal_force);
    for (long k = 0; k < d->unknowns->count; k++) {
        const fsi_unknown a = d->unknowns->list[k];
        if (a.weight == coupling)
            fsi_row(d->rhs, a.i)[k] += modal_force[a.j];
    }
}

#endif
