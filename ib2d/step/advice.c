/* Warnings before a run: a time step that is too long, and points that are too sparse. */
#include "ib2d/fibres/fibres.h"
#include "ib2d/step/scalar.h"
#include "shared/numerics/decompose.h"

typedef struct {
    fsi_sim *sim;
    fsi_energy energy;
} response;

/* out = M J v: the acceleration, through the fluid, that answers a displacement v. */
static void accelerate(void *data, const double *v, double *out)
{
    fsi_sim *sim = ((response *)data)->sim;
    fsi_energy_apply(&((response *)data)->energy, sim->X, v, out);
    fsi_spread(&sim->coupling, out, sim->weight, sim->fluid.f);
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
    response r = {sim, {.n_dof = 2 * sim->n}};
    double eigenvalue = 0;
    for (const fsi_fibre *fibre = sim->structure.fibres;
         fibre < sim->structure.fibres + sim->structure.n_fibres; fibre++)
        if (fibre->model->law)
            r.energy.terms[r.energy.n_terms++] = fsi_fibre_term(sim, fibre);
    fsi_coupling_locate(&sim->coupling, sim->X);
    if (r.energy.n_terms > 0)
        FSI_TRY(fsi_dominant_eigenvalue(ctx, 2 * sim->n, 8, accelerate, &r, &eigenvalue));
    *omega_dt =
        fmax(sqrt(eigenvalue), fsi_ghost_frequency(fsi_find_fibre(&sim->structure, &fsi_masses))) *
        sim->fluid.dt;
    return FSI_OK;
}

static void advise_on_explicit_terms(const fsi_ctx *ctx, const fsi_sim *sim)
{
    const fsi_fluid *fluid = &sim->fluid;
    const double h = 2 * sim->spacing,
                 penalty = fsi_real(sim->options, OPT_INFLOW_STIFFNESS) / fluid->rho;
    const bool split = fsi_scalar_is_split(sim->options);
    const double diffusion = sim->scalar ? (split ? 4 : 8) * sim->scalar->diffusivity / (h * h) : 0;
    if (fmax(penalty, diffusion) * fluid->dt > 2)
        fsi_notice(ctx, "%s: dt = %g looks too large for %s; try dt = %.2g",
                   fsi_origin(sim->options, OPT_DT), fluid->dt,
                   penalty > diffusion ? "inflow_stiffness" : "the diffusion of the concentration",
                   1 / fmax(penalty, diffusion));
}

/* The median gap between consecutive points passes over the jumps from one body to the next. */
static fsi_status advise_on_spacing(fsi_ctx *ctx, const fsi_sim *sim)
{
    fsi_block *mark = fsi_mark(ctx);
    double *gaps, direction[2];
    FSI_NEW(ctx, gaps, sim->n);
    for (long a = 1; a < sim->n; a++)
        gaps[a - 1] =
            fsi_pair_length(sim, sim->X, (double[]){(double)(a - 1), (double)a}, direction);
    fsi_sort(sim->n - 1, gaps);
    const double cells = gaps[(sim->n - 1) / 2] / (2 * sim->spacing);
    fsi_release(ctx, mark);
    if (cells > 1.1)
        fsi_notice(ctx,
                   "%s: the points are too sparse for the grid, %.2g cells apart, so fluid will "
                   "leak between them; try %.0f points, which is two to a cell",
                   sim->folder, cells, ceil(2 * cells * (double)sim->n));
    return FSI_OK;
}

fsi_status fsi_sim_advise(fsi_ctx *ctx, fsi_sim *sim)
{
    double omega_dt;
    FSI_TRY(find_stiffness(ctx, sim, &omega_dt));
    /* Where viscosity rules, ω grows as Δt falls, and ω Δt goes with the root of Δt. */
    if (omega_dt > 1.8)
        fsi_notice(ctx,
                   "%s: dt = %g looks too large for the stiffness of the structure; try dt = %.2g",
                   fsi_origin(sim->options, OPT_DT), sim->fluid.dt,
                   sim->fluid.dt * pow(1.3 / omega_dt, 2));
    advise_on_explicit_terms(ctx, sim);
    return sim->n > 3 ? advise_on_spacing(ctx, sim) : FSI_OK;
}
