/* Stepping one state (z, x) of a model. A step allocates nothing. */
#ifndef FSI_STEP_H
#define FSI_STEP_H

#include "rom/model/model.h"

typedef struct fsi_ode fsi_ode;

/* After a whole discrete-gradient step the work arrays describe it, for tangent.c. */
typedef struct {
    const fsi_model *model;
    double *z, *x;  /* the state; contiguous */
    double *f, E;   /* force and energy at x */
    bool is_linear; /* quadratic energy, constant coupling and damping: A is factored once */
    bool is_quadratic;
    fsi_mat W, L; /* D + S with any extra damping, and Rᵀ (l × p) */
    fsi_mat JL, A, A_inverse;
    int *pivots;
    fsi_mat velocity, table_start, table,
        L_start; /* flow coupling, at x and at the predicted midpoint */
    double *z_start, *x_start, *f_start, V_start;
    double *m, *change;                    /* the mean of z over the step, and h L m */
    double *x_mid, *f_mid, *x_end, *f_end; /* the end is before any leak */
    double correction; /* c, which makes the midpoint force a discrete gradient */
    double leak;       /* γ as it was applied */
    double *residual, *update;
    fsi_ode *ode;
} fsi_stepper;

fsi_status fsi_stepper_new(fsi_ctx *ctx, const fsi_model *model, fsi_stepper *out);
/* Set the state, and take in the model's parameters, which may have changed. */
void fsi_stepper_start(fsi_stepper *s, const double *z, const double *x);
/* One step of the model's kind, without a moving frame. False if the state is no longer finite. */
bool fsi_step(fsi_stepper *s);
/* One discrete-gradient step that is not subdivided. False, with the state unchanged, if its
 * equation was not solved. */
bool fsi_step_whole(fsi_stepper *s);
/* V = ½|z|² + E(x) */
double fsi_lyapunov(const fsi_stepper *s);
/* ψ(v) of the state-dependent damping, and its derivative. */
void fsi_damping_terms(double v, double psi[FSI_DAMPING_TERMS], double slope[FSI_DAMPING_TERMS]);

#endif
