/* Stepping one state (z, x) of a model. A step allocates nothing. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_STEP_H
#define FSI_ROM_DISSIPATIVE_STEP_STEP_H

#include "rom/dissipative/terms/terms.h"

typedef struct {
    fsi_equation eq;
    long n_terms;
    const fsi_dissipative_term *terms[FSI_MAX_MODEL_TERMS];
    void *work[FSI_MAX_MODEL_TERMS];
    bool is_quadratic; /* the energy is, so the equation is linear */
    bool is_constant;  /* and no term varies, so A is inverted once */
    fsi_mat JL, A, A_inverse;
    int *pivots;
    double *residual, *update;
} fsi_dissipative_run;

fsi_status fsi_dissipative_run_new(fsi_ctx *ctx, const fsi_dissipative *model,
                                   fsi_dissipative_run *out);
/* Set the state (z, x), and take in the model's weights, which may have changed. */
void fsi_dissipative_start(fsi_dissipative_run *s, const double *state);
/* One step, in parts if need be. False if the state is no longer finite. */
bool fsi_dissipative_step(fsi_dissipative_run *s);
/* False, with the state unchanged, if the equation of the whole step was not solved. */
bool fsi_undivided_step(fsi_dissipative_run *s);
/* Set the equation's f, E, W and L to those of rest at x. */
void fsi_dissipative_rest_at(fsi_dissipative_run *s, const double *x);
/* V = ½|z|² + E(x) */
double fsi_lyapunov(const fsi_dissipative_run *s);

#endif
