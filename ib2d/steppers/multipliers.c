#include "ib2d/steppers/multipliers.h"

enum { MOST_ITERATIONS = 60 };

static const double enough_reduction =
    1e-6; /* of the first residual, where the flow is still at rest */

fsi_status fsi_multipliers_new(fsi_ctx *ctx, fsi_system *system, fsi_multipliers *out)
{
    FSI_TRY(fsi_row_set_new(ctx, &system->structure, fsi_is_all_in_rows, &out->set));
    double **const of_rows[] = {&out->lambda, &out->residual, &out->direction, &out->product,
                                &out->preconditioned},
                   **const of_points[] = {&out->forces, &out->velocity, &out->response_at_points,
                                          &out->added};
    for (long k = 0; k < FSI_COUNT(of_rows); k++)
        FSI_NEW(ctx, *of_rows[k], out->set.room);
    for (long k = 0; k < FSI_COUNT(of_points); k++)
        FSI_NEW(ctx, *of_points[k], 2 * system->now.n);
    for (int c = 0; c < 2; c++) {
        FSI_NEW_FIELD(ctx, &system->fluid.grid, out->force_field[c]);
        FSI_NEW_FIELD(ctx, &system->fluid.grid, out->response[c]);
    }
    FSI_NEW(ctx, out->shifts, out->set.n_frames);
    return fsi_preconditioner_new(ctx, &system->fluid, &system->now, &out->set,
                                  &out->preconditioner);
}

/* δ = −C (G + Lᵀλ) */
static void find_shifts(const fsi_multipliers *t, const double *lambda, bool with_other_forces)
{
    const fsi_row_set *e = &t->set;
    for (long f = 0; f < e->n_frames; f++)
        for (int k = 0; k < FSI_POSE; k++)
            t->shifts[f][k] = with_other_forces ? -e->frames[f].gradient[k] : 0;
    for (long r = 0; e->n_frames > 0 && r < e->count; r++)
        for (int k = 0; e->rows[r].frame >= 0 && k < FSI_POSE; k++)
            t->shifts[e->rows[r].frame][k] -= lambda[r] * e->rows[r].lever[k];
    for (long f = 0; f < e->n_frames; f++)
        fsi_solve_frame(&e->frames[f], t->shifts[f]);
}

/* out = (1/K + γ²/m) λ − L δ, all that does not pass through the points. */
static void stretch(const fsi_multipliers *t, const double *lambda, double gamma,
                    bool with_other_forces, double *out)
{
    find_shifts(t, lambda, with_other_forces);
    for (long r = 0; r < t->set.count; r++) {
        const fsi_constraint_row *row = &t->set.rows[r];
        out[r] = row->compliance * lambda[r] + gamma * gamma * row->inverse_mass * lambda[r];
        for (int k = 0; row->frame >= 0 && k < FSI_POSE; k++)
            out[r] -= row->lever[k] * t->shifts[row->frame][k];
    }
}

static double regularisation(const fsi_multipliers *t, const fsi_system *system)
{
    return FSI_REGULARISATION * fsi_own_mobility(t->preconditioner) * system->fluid.gamma *
           system->fluid.gamma;
}

static void find_residual(const fsi_multipliers *t, const fsi_system *system, const double *base)
{
    double *moved = t->response_at_points;
    stretch(t, t->lambda, system->fluid.gamma, true, t->residual);
    for (long r = 0; r < t->set.count; r++)
        t->residual[r] = t->set.rows[r].strain - t->residual[r];
    for (long i = 0; i < 2 * system->now.n; i++)
        moved[i] = (base[i] - system->now.H[i]) + system->fluid.gamma * t->velocity[i];
    fsi_add_row_forces(&t->set, t->lambda, -regularisation(t, system), moved);
    fsi_add_row_strains(&t->set, moved, 1, t->residual);
}

/* The matrix times the direction. The force densities and the flow that go with it are kept. */
static void multiply(const fsi_multipliers *t, fsi_system *system)
{
    const fsi_grid *grid = &system->fluid.grid;
    const double gamma = system->fluid.gamma, weight = system->now.spacing;
    fsi_zero(2 * system->now.n, t->forces);
    fsi_add_row_forces(&t->set, t->direction, -1 / weight, t->forces);
    fsi_clear_vector_field(grid, t->force_field);
    fsi_spread(&system->coupling, t->forces, system->loads.weight, t->force_field);
    system->fluid.solver->respond(&system->fluid, t->force_field, t->response);
    fsi_interpolate(&system->coupling, t->response, t->response_at_points);
    stretch(t, t->direction, gamma, false, t->product);
    fsi_add_row_strains(&t->set, t->response_at_points, -gamma * gamma, t->product);
    fsi_add_row_strains(&t->set, t->forces, -regularisation(t, system) * weight, t->product);
}

static void move_along_direction(const fsi_multipliers *t, fsi_system *system, double length)
{
    const fsi_grid *grid = &system->fluid.grid;
    fsi_axpy(t->set.count, length, t->direction, t->lambda);
    fsi_axpy(t->set.count, -length, t->product, t->residual);
    fsi_axpy(2 * system->now.n, length, t->forces, t->added);
    fsi_axpy(2 * system->now.n, length * system->fluid.gamma, t->response_at_points, t->velocity);
    fsi_add_vector_field(grid, length * system->fluid.gamma, t->response, system->fluid.u);
}

static double precondition(const fsi_multipliers *t)
{
    fsi_precondition(t->preconditioner, t->residual, t->preconditioned);
    return fsi_dot(t->set.count, t->residual, t->preconditioned);
}

/* There is always one iteration, or the tensions would stay as they were for many steps and then
 * jump. */
long fsi_solve_multipliers(fsi_multipliers *t, fsi_system *system, const double *base, double slip)
{
    const long count = t->set.count;
    long iterations = 0;
    find_residual(t, system, base);
    double size = precondition(t);
    const double allowed = fmax(pow(slip * system->fluid.dt / system->fluid.gamma, 2) /
                                    fsi_own_mobility(t->preconditioner),
                                enough_reduction * enough_reduction * size);
    fsi_copy(count, t->preconditioned, t->direction);
    fsi_zero(2 * system->now.n, t->added);
    while (size > (iterations > 0 ? allowed : 0) && iterations < MOST_ITERATIONS) {
        multiply(t, system);
        move_along_direction(t, system, size / fsi_dot(count, t->direction, t->product));
        const double earlier = size;
        size = precondition(t);
        fsi_scale(count, size / earlier, t->direction);
        fsi_axpy(count, 1, t->preconditioned, t->direction);
        iterations++;
    }
    fsi_axpy(2 * system->now.n, 1, t->added, system->loads.F);
    fsi_spread(&system->coupling, t->added, system->loads.weight, system->fluid.f);
    return fabs(size) <= allowed ? iterations : -1 - iterations;
}
