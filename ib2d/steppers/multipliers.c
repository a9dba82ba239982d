#include "ib2d/steppers/multipliers.h"

enum { MOST_ITERATIONS = 60 };

static const double enough_reduction =
    1e-6; /* of the first residual, where the flow is still at rest */

fsi_status fsi_tensions_new(fsi_ctx *ctx, fsi_sim *sim, fsi_tensions *out)
{
    FSI_TRY(fsi_elements_new(ctx, &sim->structure, fsi_is_all_in_rows, &out->elements));
    double **const of_rows[] = {&out->lambda, &out->residual, &out->direction, &out->product,
                                &out->preconditioned},
                   **const of_points[] = {&out->forces, &out->velocities, &out->added};
    for (long k = 0; k < FSI_COUNT(of_rows); k++)
        FSI_NEW(ctx, *of_rows[k], out->elements.count);
    for (long k = 0; k < FSI_COUNT(of_points); k++)
        FSI_NEW(ctx, *of_points[k], 2 * sim->now.n);
    for (int c = 0; c < 2; c++) {
        FSI_NEW_FIELD(ctx, &sim->fluid.grid, out->force_field[c]);
        FSI_NEW_FIELD(ctx, &sim->fluid.grid, out->response[c]);
    }
    FSI_NEW(ctx, out->shifts, out->elements.n_frames);
    return fsi_preconditioner_new(ctx, &sim->fluid, &sim->now, &out->elements,
                                  &out->preconditioner);
}

/* δ = −C (G + Lᵀλ) */
static void find_shifts(const fsi_tensions *t, const double *lambda, bool with_other_forces)
{
    const fsi_elements *e = &t->elements;
    for (long f = 0; f < e->n_frames; f++)
        for (int k = 0; k < FSI_POSE; k++)
            t->shifts[f][k] = with_other_forces ? -e->systems[f].gradient[k] : 0;
    for (long r = 0; e->n_frames > 0 && r < e->count; r++)
        for (int k = 0; e->rows[r].frame >= 0 && k < FSI_POSE; k++)
            t->shifts[(long)e->rows[r].frame][k] -= lambda[r] * e->rows[r].lever[k];
    for (long f = 0; f < e->n_frames; f++)
        fsi_rigid_solve(&e->systems[f], t->shifts[f]);
}

/* out = (1/K + γ²/m) λ − L δ, all that does not pass through the points. */
static void stretch(const fsi_tensions *t, const double *lambda, double gamma,
                    bool with_other_forces, double *out)
{
    find_shifts(t, lambda, with_other_forces);
    for (long r = 0; r < t->elements.count; r++) {
        const fsi_element_row *row = &t->elements.rows[r];
        out[r] = lambda[r] / row->stiffness + gamma * gamma * row->lightness * lambda[r];
        for (int k = 0; row->frame >= 0 && k < FSI_POSE; k++)
            out[r] -= row->lever[k] * t->shifts[(long)row->frame][k];
    }
}

static double regularisation(const fsi_tensions *t, const fsi_sim *sim)
{
    return FSI_REGULARISATION * fsi_own_mobility(t->preconditioner) * sim->fluid.gamma *
           sim->fluid.gamma;
}

static void find_residual(const fsi_tensions *t, const fsi_sim *sim, const double *base)
{
    double *moved = t->velocities;
    stretch(t, t->lambda, sim->fluid.gamma, true, t->residual);
    for (long r = 0; r < t->elements.count; r++)
        t->residual[r] =
            t->elements.rows[r].tension / t->elements.rows[r].stiffness - t->residual[r];
    for (long i = 0; i < 2 * sim->now.n; i++)
        moved[i] = (base[i] - sim->now.H[i]) + sim->fluid.gamma * sim->velocity[i];
    fsi_add_tensions(&t->elements, t->lambda, -regularisation(t, sim), moved);
    fsi_add_strains(&t->elements, moved, 1, t->residual);
}

static long field_size(const fsi_grid *grid)
{
    return (grid->ny + 2) * grid->stride;
}

static double *field_start(const fsi_grid *grid, double *field)
{
    return fsi_whole_field(grid, field).a;
}

/* The matrix times the direction. The force densities and the flow that go with it are kept. */
static void multiply(const fsi_tensions *t, fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    const double gamma = sim->fluid.gamma, weight = sim->now.spacing;
    fsi_zero(2 * sim->now.n, t->forces);
    fsi_add_tensions(&t->elements, t->direction, -1 / weight, t->forces);
    for (int c = 0; c < 2; c++)
        fsi_zero(field_size(grid), field_start(grid, t->force_field[c]));
    fsi_spread(&sim->coupling, t->forces, sim->loads.weight, t->force_field);
    sim->fluid.solver->respond(&sim->fluid, t->force_field, t->response);
    fsi_interpolate(&sim->coupling, t->response, t->velocities);
    stretch(t, t->direction, gamma, false, t->product);
    fsi_add_strains(&t->elements, t->velocities, -gamma * gamma, t->product);
    fsi_add_strains(&t->elements, t->forces, -regularisation(t, sim) * weight, t->product);
}

static void move_along_direction(const fsi_tensions *t, fsi_sim *sim, double length)
{
    const fsi_grid *grid = &sim->fluid.grid;
    fsi_axpy(t->elements.count, length, t->direction, t->lambda);
    fsi_axpy(t->elements.count, -length, t->product, t->residual);
    fsi_axpy(2 * sim->now.n, length, t->forces, t->added);
    fsi_axpy(2 * sim->now.n, length * sim->fluid.gamma, t->velocities, sim->velocity);
    for (int c = 0; c < 2; c++)
        fsi_axpy(field_size(grid), length * sim->fluid.gamma, field_start(grid, t->response[c]),
                 field_start(grid, sim->fluid.u[c]));
}

static double precondition(const fsi_tensions *t)
{
    fsi_precondition(t->preconditioner, t->residual, t->preconditioned);
    return fsi_dot(t->elements.count, t->residual, t->preconditioned);
}

/* There is always one iteration, or the tensions would stay as they were for many steps and then
 * jump. */
long fsi_solve_tensions(fsi_tensions *t, fsi_sim *sim, const double *base, double slip)
{
    const long count = t->elements.count;
    long iterations = 0;
    find_residual(t, sim, base);
    double size = precondition(t);
    const double allowed =
        fmax(pow(slip * sim->fluid.dt / sim->fluid.gamma, 2) / fsi_own_mobility(t->preconditioner),
             enough_reduction * enough_reduction * size);
    fsi_copy(count, t->preconditioned, t->direction);
    fsi_zero(2 * sim->now.n, t->added);
    while (size > (iterations > 0 ? allowed : 0) && iterations < MOST_ITERATIONS) {
        multiply(t, sim);
        move_along_direction(t, sim, size / fsi_dot(count, t->direction, t->product));
        const double earlier = size;
        size = precondition(t);
        fsi_scale(count, size / earlier, t->direction);
        fsi_axpy(count, 1, t->preconditioned, t->direction);
        iterations++;
    }
    fsi_axpy(2 * sim->now.n, 1, t->added, sim->loads.F);
    fsi_spread(&sim->coupling, t->added, sim->loads.weight, sim->fluid.f);
    return fabs(size) <= allowed ? iterations : -1 - iterations;
}
