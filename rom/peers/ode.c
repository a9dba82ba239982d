#include "rom/peers/ode.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

struct fsi_ode {
    const fsi_model *model;
    long n_series;
    bool with_adjoint;
    gsl_odeiv2_system system;
    gsl_odeiv2_driver *driver;
    fsi_mat W, F, A; /* A holds Rᵀ λz */
};

/* In reversed time: λz' = Wᵀ λz + R λx, λx' = J Rᵀ λz, ∂W' = λz zᵀ, ∂R' = λz fᵀ + z λxᵀ. */
static void adjoint_rates(const fsi_ode *ode, fsi_mat Y, fsi_mat rate)
{
    const fsi_model *m = ode->model;
    const long n = Y.rows, size = n * Y.cols, p = m->p, l = m->l;
    const fsi_mat adjoint = fsi_view(Y.a + size, n, p + l), out = fsi_view(rate.a + size, n, p + l);
    const fsi_mat Z = fsi_cols(Y, 0, p), Lz = fsi_cols(adjoint, 0, p), Lx = fsi_cols(adjoint, p, l);
    const fsi_mat dW = fsi_view(rate.a + 2 * size, p, p), dR = fsi_view(dW.a + p * p, p, l);
    fsi_scale(size, -1, rate.a);
    fsi_gemm(1, Lz, ode->W, 0, fsi_cols(out, 0, p));
    fsi_gemm(1, Lx, fsi_t(m->R), 1, fsi_cols(out, 0, p));
    fsi_gemm(1, Lz, m->R, 0, ode->A);
    for (long s = 0; s < n; s++)
        fsi_energy_apply(&m->energy, fsi_row(Y, s) + p, fsi_row(ode->A, s), fsi_row(out, s) + p);
    fsi_gemm(1, fsi_t(Lz), Z, 0, dW);
    fsi_gemm(1, fsi_t(Lz), ode->F, 0, dR);
    fsi_gemm(1, fsi_t(Z), Lx, 1, dR);
}

static int rates(double t, const double *state, double *derivative, void *data)
{
    (void)t;
    const fsi_ode *ode = data;
    const fsi_model *m = ode->model;
    const fsi_mat Y = fsi_view(state, ode->n_series, m->p + m->l),
                  rate = fsi_view(derivative, Y.rows, Y.cols), Z = fsi_cols(Y, 0, m->p);
    for (long s = 0; s < Y.rows; s++)
        fsi_energy_force(&m->energy, fsi_row(Y, s) + m->p, fsi_row(ode->F, s));
    fsi_gemm(1, Z, fsi_t(ode->W), 0, fsi_cols(rate, 0, m->p));
    fsi_gemm(1, ode->F, fsi_t(m->R), 1, fsi_cols(rate, 0, m->p));
    fsi_gemm(1, Z, m->R, 0, fsi_cols(rate, m->p, m->l));
    if (ode->with_adjoint)
        adjoint_rates(ode, Y, rate);
    return GSL_SUCCESS;
}

static void free_driver(void *driver)
{
    gsl_odeiv2_driver_free(driver);
}

fsi_status fsi_ode_new(fsi_ctx *ctx, const fsi_model *model, long n_series, bool with_adjoint,
                       fsi_ode **out)
{
    const long width = model->p + model->l;
    fsi_ode *ode;
    FSI_NEW(ctx, ode, 1);
    *ode = (fsi_ode){.model = model, .n_series = n_series, .with_adjoint = with_adjoint};
    FSI_NEW_MAT(ctx, ode->W, model->p, model->p);
    FSI_NEW_MAT(ctx, ode->F, n_series, model->l);
    FSI_NEW_MAT(ctx, ode->A, n_series, model->l);
    ode->system = (gsl_odeiv2_system){
        rates, NULL, (size_t)(width * (with_adjoint ? 2 * n_series + model->p : n_series)), ode};
    /* Tolerances near the midpoint cell's own error, so that the peer does no needless work. */
    ode->driver = gsl_odeiv2_driver_alloc_y_new(&ode->system, gsl_odeiv2_step_rkck, 1, 1e-6, 1e-4);
    if (!ode->driver)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY,
                           "out of memory for the ODE solver; lower --latent");
    *out = ode;
    FSI_TRY(fsi_defer(ctx, free_driver, ode->driver));
    return gsl_odeiv2_driver_set_nmax(ode->driver, 10000) == GSL_SUCCESS
               ? FSI_OK
               : FSI_FAIL(ctx, "the ODE solver cannot be set up");
}

bool fsi_ode_advance(fsi_ode *ode, double *state)
{
    double t = 0;
    fsi_model_operator(ode->model, ode->W);
    return gsl_odeiv2_driver_reset_hstart(ode->driver, 1) == GSL_SUCCESS &&
           gsl_odeiv2_driver_apply(ode->driver, &t, 1, state) == GSL_SUCCESS;
}
