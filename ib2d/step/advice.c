#include "ib2d/step/advice.h"

#include "ib2d/fibres/fibres.h"
#include "shared/numerics/decompose.h"

enum { POWER_ITERATIONS = 8 }; /* the advice needs one digit */

/* Explicit steps are stable while rate × Δt < 2. The estimate of ω is a little low. */
static const double stability_limit = 2, doubtful_omega_dt = 1.8, safe_omega_dt = 1.3;
static const double widest_tight_gap = 1.1; /* in cells; fluid leaks through wider ones */

typedef struct {
    fsi_sim *sim;
    fsi_energy energy;
} response;

/* out = M J v: the acceleration, through the fluid, that answers a displacement v. */
static void accelerate(void *data, const double *v, double *out)
{
    fsi_sim *sim = ((response *)data)->sim;
    fsi_energy_apply(&((response *)data)->energy, sim->now.X, v, out);
    fsi_spread(&sim->coupling, out, sim->loads.weight, sim->fluid.f);
    sim->fluid.solver->respond(&sim->fluid);
    fsi_interpolate(&sim->coupling, sim->fluid.half, out);
    for (int c = 0; c < 2; c++) {
        fsi_mat_zero(fsi_field_view(&sim->fluid.grid, sim->fluid.f[c]));
        fsi_mat_zero(fsi_field_view(&sim->fluid.grid, sim->fluid.half[c]));
    }
}

/* The structure and the fluid trade energy by leapfrog, which is stable for ω Δt < 2. Power
 * iteration finds ω², the largest eigenvalue of that response, viscosity included. */
static fsi_status find_stiffness(fsi_ctx *ctx, fsi_sim *sim, double *omega_dt)
{
    response r = {sim, {.n_dof = 2 * sim->now.n}};
    double eigenvalue = 0;
    FSI_EACH_FIBRE (fibre, &sim->structure)
        if (fibre->model->law)
            r.energy.terms[r.energy.n_terms++] = fsi_fibre_term(fibre, &sim->now);
    fsi_coupling_locate(&sim->coupling, sim->now.X);
    if (r.energy.n_terms > 0)
        FSI_TRY(fsi_dominant_eigenvalue(ctx, 2 * sim->now.n, POWER_ITERATIONS, accelerate, &r,
                                        &eigenvalue));
    *omega_dt =
        fmax(sqrt(eigenvalue), fsi_ghost_frequency(fsi_find_fibre(&sim->structure, &fsi_masses))) *
        sim->fluid.dt;
    return FSI_OK;
}

static void advise_on_explicit_terms(const fsi_ctx *ctx, const char *origin, const fsi_sim *sim)
{
    const fsi_fluid *fluid = &sim->fluid;
    const double h = 2 * sim->now.spacing, penalty = sim->forcing.inflow.stiffness / fluid->rho;
    const double diffusion = (sim->scalar.is_split ? 4 : 8) * sim->scalar.diffusivity / (h * h);
    if (fmax(penalty, diffusion) * fluid->dt > stability_limit)
        fsi_notice(ctx, "%s: dt = %g looks too large for %s; try dt = %.2g", origin, fluid->dt,
                   penalty > diffusion ? "inflow_stiffness" : "the diffusion of the concentration",
                   1 / fmax(penalty, diffusion));
}

/* The median gap between consecutive points passes over the jumps from one body to the next. */
static fsi_status advise_on_spacing(fsi_ctx *ctx, const fsi_sim *sim)
{
    fsi_block *mark = fsi_mark(ctx);
    double *gaps, direction[2];
    FSI_NEW(ctx, gaps, sim->now.n);
    for (long a = 1; a < sim->now.n; a++)
        gaps[a - 1] = fsi_pair_length(&sim->now, sim->now.X, (double[]){(double)(a - 1), (double)a},
                                      direction);
    fsi_sort(sim->now.n - 1, gaps);
    const double cells = gaps[(sim->now.n - 1) / 2] / (2 * sim->now.spacing);
    fsi_release(ctx, mark);
    if (cells > widest_tight_gap)
        fsi_notice(ctx,
                   "%s: the points are too sparse for the grid, %.2g cells apart, so fluid will "
                   "leak between them; try %.0f points, which is two to a cell",
                   sim->folder, cells, ceil(2 * cells * (double)sim->now.n));
    return FSI_OK;
}

fsi_status fsi_sim_advise(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    const char *origin = fsi_origin(options, OPT_DT);
    double omega_dt;
    FSI_TRY(find_stiffness(ctx, sim, &omega_dt));
    /* Where viscosity rules, ω grows as Δt falls, and ω Δt goes with the root of Δt. */
    if (omega_dt > doubtful_omega_dt)
        fsi_notice(ctx,
                   "%s: dt = %g looks too large for the stiffness of the structure; try dt = %.2g",
                   origin, sim->fluid.dt, sim->fluid.dt * pow(safe_omega_dt / omega_dt, 2));
    advise_on_explicit_terms(ctx, origin, sim);
    return sim->now.n > 3 ? advise_on_spacing(ctx, sim) : FSI_OK;
}
