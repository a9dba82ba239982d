/* The reduced model z' = (D + S) z + R f(x), x' = Rᵀ z, with time measured in steps.
 * docs/method.md has the mathematics. */
#ifndef FSI_MODEL_H
#define FSI_MODEL_H

#include "shared/energy/energy.h"
#include "shared/version.h"

typedef enum {
    FSI_DISCRETE_GRADIENT, /* V never grows, for any energy */
    FSI_LINEARISED,        /* the paper's midpoint step; the same for a quadratic energy */
    FSI_EULER,             /* the paper's ablation */
    FSI_ODE,               /* peer: an adaptive solver */
    FSI_DMD,               /* peer: z⁺ = S z, x = rest + Rᵀ z, with S any matrix */
    FSI_STEP_KINDS
} fsi_step_kind;

extern const char *const fsi_step_names[FSI_STEP_KINDS];

enum { FSI_DAMPING_TERMS = 3, FSI_MAX_FLOW_DEGREE = 8 };

typedef struct fsi_model {
    fsi_step_kind step;
    long p, l;
    double dt; /* of one step, in the data's time */
    double *D; /* p */
    fsi_mat S; /* p × p */
    fsi_mat R; /* p × l; with flow coupling B, p × fields */
    fsi_energy energy;
    double *z_initial, *x_initial; /* where training started */

    long flow_degree;   /* of the stream functions; 0 for constant coupling */
    double flow_length; /* their unit of length */
    double leak;        /* γ in x' += γ f */
    fsi_mat damping; /* p × FSI_DAMPING_TERMS, or no rows: D −= damping · ψ(V / damping_energy) */
    double damping_energy;
    double *drift;     /* added to x in each step, or NULL */
    bool moving_frame; /* the force is evaluated at x − drift · t */
    double *rest;      /* DMD */
    fsi_mat gain;      /* DMD: z(0) = z_initial + gain (x(0) − x_initial) */

    /* For warm-up: states (z, x) are about prior_mean + c · prior, with c standard normal. The x
     * part is absent where first samples are taken as exact. */
    fsi_mat prior;
    double *prior_mean, *noise; /* noise: the training residual of each component */

    struct fsi_model *members; /* an ensemble of refits */
    long n_members;
    double *spread; /* held-back error of each component, for the band */

    const char **names;
    bool is_points;
    const char *force, *description;
    long train_steps;
    double held_back, held_back_hold_last; /* RMS errors on the end of the training data, or NaN */
    fsi_mat losses;                        /* one row: the loss at each iteration */
    fsi_provenance made;
} fsi_model;

/* Zero parameters. `columns` is the width of R. */
fsi_status fsi_model_new(fsi_ctx *ctx, long p, long l, long columns, fsi_model *out);
/* A copy with its own parameters. */
fsi_status fsi_model_clone(fsi_ctx *ctx, const fsi_model *model, fsi_model *out);
/* W = D + S */
void fsi_model_operator(const fsi_model *model, fsi_mat W);
/* Give the model the system z' = W z + L f in canonical form, by the orthogonal change of variables
 * that diagonalises W's symmetric part; any positive part of it is dropped. Rows of `states` (which
 * may have none) are latent states, and change with it. */
fsi_status fsi_model_set_system(fsi_ctx *ctx, fsi_model *model, fsi_mat W, fsi_mat L,
                                fsi_mat states);
/* Grow z to size p with variables that decay and couple to nothing. */
fsi_status fsi_model_pad(fsi_ctx *ctx, fsi_model *model, long p);

fsi_status fsi_model_write(fsi_ctx *ctx, const char *path, const fsi_model *model);
fsi_status fsi_model_read(fsi_ctx *ctx, const char *path, fsi_model *out);

#endif
