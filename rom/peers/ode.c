#include "rom/peers/ode.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

/* Near the midpoint cell's own error, so that the peer does no needless work. */
static const double absolute_tolerance = 1e-6, relative_tolerance = 1e-4;
enum { MAX_INNER_STEPS = 10000 };

/* Its state is a row (z, x) for each series. With the adjoint, rows (λz, λx), ∂W and ∂R follow. */
typedef struct {
    const fsi_cell *cell;
    long n_series;
    bool with_adjoint;
    gsl_odeiv2_system system;
    gsl_odeiv2_driver *driver;
    fsi_mat W, F, A; /* A holds Rᵀ λz */
    double *state;
} solver;

enum { FORWARDS, BACKWARDS, DIRECTIONS };

/* In reversed time: λz' = Wᵀ λz + R λx, λx' = J Rᵀ λz, ∂W' = λz zᵀ, ∂R' = λz fᵀ + z λxᵀ. */
static void adjoint_rates(const solver *ode, fsi_mat Y, fsi_mat rate)
{
    const fsi_cell *cell = ode->cell;
    const long n = Y.rows, size = n * Y.cols, p = cell->model.p, l = cell->model.l;
    const fsi_mat adjoint = fsi_view(Y.a + size, n, p + l), out = fsi_view(rate.a + size, n, p + l);
    const fsi_mat Z = fsi_cols(Y, 0, p), Lz = fsi_cols(adjoint, 0, p), Lx = fsi_cols(adjoint, p, l);
    const fsi_mat dW = fsi_view(rate.a + 2 * size, p, p), dR = fsi_view(dW.a + p * p, p, l);
    fsi_scale(size, -1, rate.a);
    fsi_gemm(1, Lz, ode->W, 0, fsi_cols(out, 0, p));
    fsi_gemm(1, Lx, fsi_t(cell->model.R), 1, fsi_cols(out, 0, p));
    fsi_gemm(1, Lz, cell->model.R, 0, ode->A);
    for (long s = 0; s < n; s++)
        fsi_energy_apply(&cell->model.energy, fsi_row(Y, s) + p, fsi_row(ode->A, s),
                         fsi_row(out, s) + p);
    fsi_gemm(1, fsi_t(Lz), Z, 0, dW);
    fsi_gemm(1, fsi_t(Lz), ode->F, 0, dR);
    fsi_gemm(1, fsi_t(Z), Lx, 1, dR);
}

static int rates(double t, const double *state, double *derivative, void *data)
{
    (void)t;
    const solver *ode = data;
    const fsi_cell *cell = ode->cell;
    const fsi_mat Y = fsi_view(state, ode->n_series, cell->model.p + cell->model.l),
                  rate = fsi_view(derivative, Y.rows, Y.cols), Z = fsi_cols(Y, 0, cell->model.p);
    for (long s = 0; s < Y.rows; s++)
        fsi_energy_force(&cell->model.energy, fsi_row(Y, s) + cell->model.p, fsi_row(ode->F, s));
    fsi_gemm(1, Z, fsi_t(ode->W), 0, fsi_cols(rate, 0, cell->model.p));
    fsi_gemm(1, ode->F, fsi_t(cell->model.R), 1, fsi_cols(rate, 0, cell->model.p));
    fsi_gemm(1, Z, cell->model.R, 0, fsi_cols(rate, cell->model.p, cell->model.l));
    if (ode->with_adjoint)
        adjoint_rates(ode, Y, rate);
    return GSL_SUCCESS;
}

static void free_driver(void *driver)
{
    gsl_odeiv2_driver_free(driver);
}

static fsi_status new_solver(fsi_ctx *ctx, const fsi_tape *tape, bool with_adjoint, solver *ode)
{
    const fsi_cell *cell = tape->cell;
    const long size =
        (cell->model.p + cell->model.l) * (with_adjoint ? 2 * tape->n + cell->model.p : tape->n);
    *ode = (solver){.cell = cell, .n_series = tape->n, .with_adjoint = with_adjoint, .W = tape->W};
    FSI_NEW_MAT(ctx, ode->F, tape->n, cell->model.l);
    FSI_NEW_MAT(ctx, ode->A, tape->n, cell->model.l);
    FSI_NEW(ctx, ode->state, size);
    ode->system = (gsl_odeiv2_system){rates, NULL, (size_t)size, ode};
    ode->driver = gsl_odeiv2_driver_alloc_y_new(&ode->system, gsl_odeiv2_step_rkck, 1,
                                                absolute_tolerance, relative_tolerance);
    if (!ode->driver)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY,
                           "out of memory for the ODE solver; lower --latent");
    FSI_TRY(fsi_defer(ctx, free_driver, ode->driver));
    return gsl_odeiv2_driver_set_nmax(ode->driver, MAX_INNER_STEPS) == GSL_SUCCESS
               ? FSI_OK
               : FSI_FAIL(ctx, "the ODE solver cannot be set up");
}

static fsi_status prepare(fsi_ctx *ctx, fsi_tape *tape)
{
    solver *solvers;
    FSI_NEW(ctx, solvers, DIRECTIONS);
    tape->work = solvers;
    FSI_TRY(new_solver(ctx, tape, false, &solvers[FORWARDS]));
    return new_solver(ctx, tape, true, &solvers[BACKWARDS]);
}

/* Within a pass, each step starts from the inner step that the last one found. */
static bool integrate(const solver *ode, bool is_first, double *state)
{
    double t = 0;
    return gsl_odeiv2_driver_reset_hstart(ode->driver, is_first ? 1 : ode->driver->h) ==
               GSL_SUCCESS &&
           gsl_odeiv2_driver_apply(ode->driver, &t, 1, state) == GSL_SUCCESS;
}

static bool forward(const fsi_tape *tape, long k)
{
    const solver *solvers = tape->work;
    return integrate(&solvers[FORWARDS], k == 0, fsi_tape_block(tape, tape->Y, k + 1).a);
}

/* The state is reset from the forward pass at every step: running it backwards is unstable. */
static bool backward(const fsi_tape *tape, long k)
{
    const solver *ode = (const solver *)tape->work + BACKWARDS;
    const long p = tape->cell->model.p, l = tape->cell->model.l, size = tape->n * (p + l);
    double *adjoint = ode->state + size, *dW = adjoint + size, *dR = dW + p * p;
    fsi_copy(size, fsi_tape_block(tape, tape->Y, k + 1).a, ode->state);
    fsi_copy(size, tape->adjoint.a, adjoint);
    fsi_zero(p * (p + l), dW);
    const bool solved = integrate(ode, k == tape->steps - 1, ode->state);
    fsi_copy(size, adjoint, tape->adjoint.a);
    fsi_axpy(p * p, 1, dW, tape->gradient.W.a);
    fsi_axpy(p * l, 1, dR, tape->gradient.R.a);
    return solved;
}

static const char *caveat(const fsi_cell *cell, fsi_guarantee *left)
{
    (void)cell;
    *left = FSI_UNCERTIFIED;
    return "none for the steps: V never grows in the continuous model, but the solver follows it "
           "only to its tolerance";
}

const fsi_cell_rule fsi_ode_rule = {
    .name = "adaptive ODE",
    .amplification = cexp,
    .caveat = caveat,
    .couples_series = true,
    .prepare = prepare,
    .forward = forward,
    .backward = backward,
};
