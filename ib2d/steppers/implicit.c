#include "ib2d/steppers/implicit.h"

#include "ib2d/fluid/fluid.h"
#include "shared/parallel.h"

const char *fsi_why_not_implicit(const fsi_system *system)
{
    const fsi_structure *structure = &system->structure;
    const bool has_only_bodies = structure->n_assemblies > 0 && structure->n_given == 0;
    if (!system->fluid.grid.scheme->staggered && !has_only_bodies)
        return "needs scheme = conservative";
    FSI_EACH_PART (part, structure)
        if (part->kind->why_not_implicit)
            return part->kind->why_not_implicit;
    return NULL;
}

fsi_status fsi_implicit_new(fsi_ctx *ctx, const fsi_outer_forces *outer,
                            fsi_structure_step *structure, double *const *earlier,
                            fsi_implicit *out)
{
    const fsi_system *system = structure->it.system;
    *out = (fsi_implicit){.outer = outer, .structure = structure, .earlier = earlier};
    FSI_NEW(ctx, out->forces, 2 * system->now.n);
    return fsi_new_vector_field(ctx, &system->fluid.grid, out->base);
}

/* Advection and the explicit forces see a guess of the new flow, in both u and the carrier. */
FSI_VECTORISED static void extrapolate_rows(void *data, fsi_share share)
{
    const fsi_implicit *stepper = data;
    const fsi_fluid *fluid = &stepper->structure->it.system->fluid;
    const fsi_bdf bdf = stepper->structure->bdf;
    const long stride = fluid->grid.stride, begin = (share.begin - 1) * stride - 1,
               end = (share.end - 1) * stride - 1;
    for (int c = 0; c < 2; c++) {
        double *u = fluid->u[c], *carrier = fluid->carrier[c], *base = stepper->base[c];
        const double *earlier = stepper->earlier[c];
#pragma omp simd
        for (long k = begin; k < end; k++) {
            base[k] = fsi_bdf_base(bdf, u[k], earlier[k]);
            u[k] = carrier[k] = fsi_bdf_guess(bdf, u[k], earlier[k]);
        }
    }
}

static bool advance_flow(const fsi_implicit *stepper, fsi_system *system)
{
    for (long i = 0; i < 2 * system->now.n; i++)
        stepper->forces[i] = system->loads.F[i] + stepper->structure->guessed_forces[i];
    fsi_coupling_locate(&system->coupling, system->now.X_guess);
    fsi_spread_from_markers(&stepper->structure->it, stepper->forces, system->fluid.f);
    return fsi_fluid_backward_step(&system->fluid, stepper->base);
}

fsi_status fsi_try_implicit_step(fsi_ctx *ctx, const fsi_implicit *stepper, double dt, double speed,
                                 fsi_step_outcome *outcome)
{
    fsi_structure_step *structure = stepper->structure;
    fsi_system *system = structure->it.system;
    const fsi_step_points *now = &system->now;
    const double end = now->time + dt, gamma = fsi_next_bdf(structure, dt).gamma;
    *outcome = (fsi_step_outcome){.solves = 1};
    fsi_open_step(system, (fsi_step_times){dt, gamma, end, end, fsi_lag_before(now, end, dt)});
    if (!fsi_carry_concentration(system))
        return FSI_OK;
    fsi_begin_structure_step(structure);
    fsi_copy(2 * now->n, now->X_guess, now->H);
    fsi_parallel(system->fluid.workers, system->fluid.grid.ny + 2, extrapolate_rows,
                 (void *)stepper);
    FSI_TRY(fsi_gather_forces(ctx, system, stepper->outer, &structure->it.set));
    FSI_TRY(fsi_guess_row_forces(ctx, structure, outcome));
    outcome->is_sound = advance_flow(stepper, system);
    return outcome->is_sound ? fsi_solve_structure(ctx, structure, speed, gamma, outcome) : FSI_OK;
}

void fsi_accept_implicit_step(const fsi_implicit *stepper)
{
    fsi_structure_step *structure = stepper->structure;
    fsi_system *system = structure->it.system;
    fsi_copy(2 * system->now.n, system->now.X_new,
             system->now.H); /* where the forces turned out to be */
    fsi_accept_step(system, &structure->it.set, fsi_accept_structure_step(structure));
}
