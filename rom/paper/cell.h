/* The paper's recurrent cell, z' = (D + S) z + R f(x), x' = Rᵀ z + drift, on several series at
 * once. Its ablation and the ODE peer differ only in the rule for a step and its adjoint. */
#ifndef FSI_CELL_H
#define FSI_CELL_H

#include "rom/dissipative/step/spectrum.h"

typedef struct fsi_cell_rule fsi_cell_rule;

typedef struct {
    const fsi_cell_rule *rule;
    fsi_dissipative model; /* with constant coupling, and no other terms */
    double *drift;         /* added to x in each step, or NULL */
} fsi_cell;

/* Of the loss, with respect to W = D + S, R, z_initial and the drift. */
typedef struct {
    fsi_mat W, R;
    double *z, *drift;
} fsi_gradient;

/* The states of n series over some steps. Series are rows, so that every product is one GEMM. */
typedef struct {
    const fsi_cell *cell;
    long n, steps;
    fsi_mat W;       /* D + S */
    fsi_mat Y;       /* (z, x): a block of n rows for each of steps 0 to `steps` */
    fsi_mat adjoint; /* (λz, λx): one block */
    fsi_gradient gradient;
    void *work; /* the rule's own */
} fsi_tape;

/* The functions that give a bool give false where a step cannot be solved. */
struct fsi_cell_rule {
    const char *name;
    const char *exported_as; /* NULL if it cannot be */
    fsi_amplification *amplification;
    /* Why the step may raise V although the continuous model cannot; NULL if it never does. */
    const char *(*caveat)(const fsi_cell *cell, fsi_guarantee *left);
    bool couples_series; /* they share the lengths of their inner steps */

    fsi_status (*prepare)(fsi_ctx *ctx, fsi_tape *tape);
    /* Take in the weights, which may have changed. May be NULL. */
    bool (*begin)(const fsi_tape *tape);
    /* From block k to block k + 1, which arrives as a copy of it. */
    bool (*forward)(const fsi_tape *tape, long k);
    /* Carry the adjoint back over step k. */
    bool (*backward)(const fsi_tape *tape, long k);
    /* After all steps, finish the gradient in W and R. May be NULL. */
    void (*gather)(const fsi_tape *tape);
};

extern const fsi_cell_rule fsi_midpoint_rule, fsi_euler_rule;

fsi_status fsi_tape_new(fsi_ctx *ctx, const fsi_cell *cell, long n, long steps, fsi_tape *out);
bool fsi_tape_begin(const fsi_tape *tape);
/* Step k, with the drift. */
bool fsi_tape_forward(const fsi_tape *tape, long k);

static inline fsi_mat fsi_tape_block(const fsi_tape *tape, fsi_mat all, long step)
{
    return fsi_rows(all, step * tape->n, tape->n);
}

static inline fsi_mat fsi_latent_part(const fsi_tape *tape, fsi_mat states)
{
    return fsi_cols(states, 0, tape->cell->model.p);
}

static inline fsi_mat fsi_observed_part(const fsi_tape *tape, fsi_mat states)
{
    return fsi_cols(states, tape->cell->model.p, tape->cell->model.l);
}

#endif
