#include "ib2d/multipliers/iteration.h"

#include "ib2d/multipliers/point_mobility.h"

enum { MOST_ITERATIONS = 60 };
static const double least_reduction = 0.2;   /* of the first residual */
static const double negligible_share = 0.03; /* of the tolerance */
static const double enough_reduction =
    1e-6; /* of the first residual, where the flow is still at rest */

fsi_status fsi_iteration_new(fsi_ctx *ctx, fsi_system *system, fsi_part_filter *takes,
                             fsi_iteration *out)
{
    out->system = system;
    FSI_TRY(fsi_row_set_new(ctx, &system->structure, takes, &out->set));
    double **const of_unknowns[] = {&out->unknowns, &out->residual, &out->direction, &out->product,
                                    &out->preconditioned};
    double **const of_points[] = {&out->base,         &out->velocity,       &out->row_forces,
                                  &out->trial_forces, &out->trial_velocity, &out->trial_motion,
                                  &out->spread_forces};
    for (long k = 0; k < FSI_COUNT(of_unknowns); k++)
        FSI_NEW(ctx, *of_unknowns[k], FSI_POSE_SIZE * out->set.n_frames + out->set.room);
    for (long k = 0; k < FSI_COUNT(of_points); k++)
        FSI_NEW(ctx, *of_points[k], 2 * system->now.n);
    out->lambda = out->unknowns + FSI_POSE_SIZE * out->set.n_frames;
    FSI_TRY(fsi_new_vector_field(ctx, &system->fluid.grid, out->force_field));
    FSI_TRY(fsi_new_vector_field(ctx, &system->fluid.grid, out->response));
    FSI_TRY(fsi_slip_new(ctx, &system->structure, &out->slip));
    return fsi_preconditioner_new(ctx, &system->fluid, &out->set, &out->preconditioner);
}

static long count_pose_unknowns(const fsi_iteration *it)
{
    return FSI_POSE_SIZE * it->set.n_frames;
}

static long count_unknowns(const fsi_iteration *it)
{
    return count_pose_unknowns(it) + it->set.count;
}

/* out = the matrix times z, but for the terms that pass through the points. */
static void multiply_locally(const fsi_iteration *it, const double *z, double *out)
{
    const long offset = count_pose_unknowns(it);
    for (long k = 0; k < offset; k++)
        out[k] =
            -fsi_dot(FSI_POSE_SIZE, it->set.frames[k / FSI_POSE_SIZE].hessian[k % FSI_POSE_SIZE],
                     z + k - k % FSI_POSE_SIZE);
    for (long r = 0; r < it->set.count; r++) {
        const fsi_constraint_row *row = &it->set.rows[r];
        out[offset + r] =
            (row->compliance + it->gamma * it->gamma * row->inverse_mass) * z[offset + r];
        for (long k = 0; row->frame != FSI_NO_FRAME && k < FSI_POSE_SIZE; k++) {
            out[offset + r] += row->lever[k] * z[FSI_POSE_SIZE * row->frame + k];
            out[FSI_POSE_SIZE * row->frame + k] += row->lever[k] * z[offset + r];
        }
    }
}

/* trial_motion = γ · velocity. Points outside any assembly get a small extra mobility, in the
 * matrix only, which keeps it nonsingular. */
static void find_motion(const fsi_iteration *it, const double *velocity, const double *forces)
{
    const fsi_system *system = it->system;
    const double extra =
        FSI_REGULARISATION * fsi_own_mobility(it->preconditioner) * it->gamma * system->now.spacing;
    for (long i = 0; i < 2 * system->now.n; i++)
        it->trial_motion[i] =
            it->gamma * (velocity[i] +
                         (fsi_assembly_of(&system->structure, i / 2) == 0 ? extra * forces[i] : 0));
}

static void find_residual(const fsi_iteration *it)
{
    const double *guess = it->system->now.X_guess;
    double *of_rows = it->residual + count_pose_unknowns(it);
    multiply_locally(it, it->unknowns, it->residual);
    fsi_scale(count_unknowns(it), -1, it->residual);
    for (long k = 0; k < count_pose_unknowns(it); k++)
        it->residual[k] -= it->set.frames[k / FSI_POSE_SIZE].gradient[k % FSI_POSE_SIZE];
    for (long r = 0; r < it->set.count; r++) {
        const fsi_constraint_row *row = &it->set.rows[r];
        of_rows[r] += row->strain;
        for (int k = 0; !row->is_on_velocity && k < row->n_points; k++)
            for (int c = 0; c < 2; c++)
                of_rows[r] += row->slope[k][c] *
                              (it->base[2 * row->point[k] + c] - guess[2 * row->point[k] + c]);
    }
    find_motion(it, it->velocity, it->row_forces);
    fsi_add_row_strains(&it->set, it->trial_motion, 1, of_rows);
}

void fsi_spread_from_markers(const fsi_iteration *it, const double *forces, double *const field[2])
{
    const fsi_system *system = it->system;
    fsi_copy(2 * system->now.n, forces, it->spread_forces);
    fsi_move_forces_inwards(&it->slip, it->spread_forces);
    fsi_spread(&system->coupling, it->spread_forces, system->loads.weight, field);
}

void fsi_interpolate_to_markers(const fsi_iteration *it, double *const field[2], double *velocity)
{
    fsi_interpolate(&it->system->coupling, field, velocity);
    fsi_read_velocities_inside(&it->slip, velocity);
}

/* The flow and the velocities of the points that answer `trial_forces`. */
static void respond(const fsi_iteration *it)
{
    fsi_system *system = it->system;
    fsi_clear_vector_field(&system->fluid.grid, it->force_field);
    fsi_spread_from_markers(it, it->trial_forces, it->force_field);
    system->fluid.solver->respond(&system->fluid, it->force_field, it->response);
    fsi_interpolate_to_markers(it, it->response, it->trial_velocity);
    fsi_scale(2 * system->now.n, it->gamma, it->trial_velocity);
    fsi_add_slip(&it->slip, it->trial_forces, system->now.spacing, it->trial_velocity);
}

static void add_response(const fsi_iteration *it, double factor)
{
    fsi_system *system = it->system;
    fsi_axpy(2 * system->now.n, factor, it->trial_forces, it->row_forces);
    fsi_axpy(2 * system->now.n, factor, it->trial_velocity, it->velocity);
    fsi_add_vector_field(&system->fluid.grid, factor * it->gamma, it->response, system->fluid.u);
}

static void find_forces(const fsi_iteration *it, const double *lambda)
{
    fsi_zero(2 * it->system->now.n, it->trial_forces);
    fsi_add_row_forces(&it->set, lambda, -1 / it->system->now.spacing, it->trial_forces);
}

void fsi_apply_multipliers(const fsi_iteration *it)
{
    find_forces(it, it->lambda);
    fsi_axpy(2 * it->system->now.n, -1, it->row_forces, it->trial_forces);
    respond(it);
    add_response(it, 1);
}

/* product = the matrix times the direction. */
static void multiply(const fsi_iteration *it)
{
    find_forces(it, it->direction + count_pose_unknowns(it));
    respond(it);
    multiply_locally(it, it->direction, it->product);
    find_motion(it, it->trial_velocity, it->trial_forces);
    fsi_add_row_strains(&it->set, it->trial_motion, -1, it->product + count_pose_unknowns(it));
}

/* The residual times the preconditioned one. The frames' terms may have either sign, so
 * `squared_norm` adds their magnitudes. */
static double precondition(const fsi_iteration *it, double *squared_norm)
{
    const long offset = count_pose_unknowns(it);
    fsi_precondition(it->preconditioner, it->residual, it->preconditioned);
    double sum = fsi_dot(it->set.count, it->residual + offset, it->preconditioned + offset);
    *squared_norm = fabs(sum);
    for (long k = 0; k < offset; k++) {
        sum += it->residual[k] * it->preconditioned[k];
        *squared_norm += fabs(it->residual[k] * it->preconditioned[k]);
    }
    return sum;
}

/* The next step extrapolates what error this one leaves. So for bodies the residual must also fall
 * by some factor, or it would grow from step to step until it met the tolerance. */
static double allowed_squared_norm(const fsi_iteration *it, double tolerance,
                                   double first_squared_norm)
{
    const double tolerated = tolerance * tolerance / fsi_own_mobility(it->preconditioner);
    const double reduced = fmax(least_reduction * least_reduction * first_squared_norm,
                                negligible_share * negligible_share * tolerated);
    const bool has_bodies = it->system->structure.n_assemblies > 0;
    return fmax(has_bodies ? fmin(tolerated, reduced) : tolerated,
                enough_reduction * enough_reduction * first_squared_norm);
}

/* Preconditioned conjugate gradients. There is always one iteration, or the multipliers would stay
 * as they were for many steps and then jump. */
fsi_iteration_result fsi_iterate(const fsi_iteration *it, double tolerance)
{
    const long count = count_unknowns(it);
    long iterations = 0;
    double squared_norm;
    find_residual(it);
    double rz = precondition(it, &squared_norm);
    const double allowed = allowed_squared_norm(it, tolerance, squared_norm);
    fsi_copy(count, it->preconditioned, it->direction);
    for (; squared_norm > (iterations > 0 ? allowed : 0) && iterations < MOST_ITERATIONS;
         iterations++) {
        multiply(it);
        const double alpha = rz / fsi_dot(count, it->direction, it->product), last_rz = rz;
        fsi_axpy(count, alpha, it->direction, it->unknowns);
        fsi_axpy(count, -alpha, it->product, it->residual);
        add_response(it, alpha);
        rz = precondition(it, &squared_norm);
        fsi_scale(count, rz / last_rz, it->direction);
        fsi_axpy(count, 1, it->preconditioned, it->direction);
    }
    return (fsi_iteration_result){iterations, squared_norm <= allowed};
}
