#include "ib2d/steppers/implicit.h"

#include "ib2d/fluid/fluid.h"
#include "ib2d/steppers/multipliers.h"
#include "ib2d/structure/parts/kinds.h"
#include "shared/numerics/bdf.h"
#include "shared/parallel.h"

/* The error allowed in a velocity, as a share of the fastest. What is left shows as jitter in the
 * forces, so rigid bodies, whose forces are what is wanted of them, get less. */
static const double tolerance = 5e-3, tolerance_with_frames = 1e-3;
static const double most_gamma_change = 1.4; /* factor, that a rescaled factor still serves */
static const double least_waste = 9;         /* iterations beyond the fewest, before a renewal */
enum { OPERATIONS_PER_ROW = 40, OPERATIONS_PER_SOLVED_CELL = 12 };
enum { GHOST_POSITION = 0, GHOST_VELOCITY = 2, GHOST_COLUMNS = 4 };

struct fsi_implicit {
    fsi_tensions tensions;
    struct {
        double last_step;      /* 0 if there is no earlier state */
        double fewest, wasted; /* iterations with the present factor */
    } memory;
    fsi_bdf bdf;
    double *earlier[2], *start[2], *base[2]; /* the flow a step ago, now, and û */
    double *earlier_points, *base_points, *last_tensions;
    const struct fsi_part *masses, *frames;
    fsi_mat earlier_ghosts;
    double *drifted; /* where the ghosts would go without their springs */
};

const char *fsi_why_not_implicit(const fsi_sim *sim)
{
    if (!sim->fluid.grid.scheme->staggered)
        return "needs scheme = conservative";
    if (fsi_find_part(&sim->structure, &fsi_porous) ||
        fsi_find_part(&sim->structure, &fsi_poroelastic))
        return "cannot move porous or poroelastic points";
    return fsi_find_part(&sim->structure, &fsi_links)
               ? "cannot take the changing weights of .geo_connect"
               : NULL;
}

fsi_status fsi_implicit_new(fsi_ctx *ctx, fsi_sim *sim, fsi_implicit **out)
{
    fsi_implicit *s;
    FSI_NEW(ctx, s, 1);
    FSI_TRY(fsi_tensions_new(ctx, sim, &s->tensions));
    s->masses = fsi_find_part(&sim->structure, &fsi_masses);
    s->frames = fsi_find_part(&sim->structure, &fsi_frames);
    for (int c = 0; c < 2; c++) {
        FSI_NEW_FIELD(ctx, &sim->fluid.grid, s->earlier[c]);
        FSI_NEW_FIELD(ctx, &sim->fluid.grid, s->start[c]);
        FSI_NEW_FIELD(ctx, &sim->fluid.grid, s->base[c]);
    }
    FSI_NEW(ctx, s->earlier_points, 2 * sim->now.n);
    FSI_NEW(ctx, s->base_points, 2 * sim->now.n);
    FSI_NEW(ctx, s->last_tensions, s->tensions.elements.count);
    FSI_NEW_MAT(ctx, s->earlier_ghosts, s->masses ? s->masses->table.rows : 0, GHOST_COLUMNS);
    FSI_NEW(ctx, s->drifted, 2 * s->earlier_ghosts.rows);
    *out = s;
    return FSI_OK;
}

typedef struct {
    const fsi_implicit *implicit;
    const fsi_fluid *fluid;
} extrapolation;

/* Advection and the explicit forces see the guess of the new flow, in both u and half. */
FSI_VECTORISED static void extrapolate_rows(void *data, fsi_share share)
{
    const fsi_implicit *s = ((const extrapolation *)data)->implicit;
    const fsi_fluid *fluid = ((const extrapolation *)data)->fluid;
    const fsi_bdf bdf = s->bdf;
    const long stride = fluid->grid.stride, begin = (share.begin - 1) * stride - 1,
               end = (share.end - 1) * stride - 1;
    for (int c = 0; c < 2; c++) {
        double *u = fluid->u[c], *half = fluid->carrier[c], *start = s->start[c],
               *base = s->base[c];
        const double *earlier = s->earlier[c];
#pragma omp simd
        for (long k = begin; k < end; k++) {
            start[k] = u[k];
            base[k] = fsi_bdf_base(bdf, u[k], earlier[k]);
            u[k] = half[k] = fsi_bdf_guess(bdf, u[k], earlier[k]);
        }
    }
}

static void extrapolate(fsi_implicit *s, fsi_sim *sim)
{
    const fsi_moment *now = &sim->now;
    const bool is_first = s->memory.last_step == 0;
    if (is_first)
        fsi_interpolate_at(&sim->coupling, now->X, sim->fluid.u, sim->velocity);
    for (long i = 0; i < 2 * now->n; i++) {
        now->H[i] = is_first ? now->X[i] + now->dt * sim->velocity[i]
                             : fsi_bdf_guess(s->bdf, now->X[i], s->earlier_points[i]);
        s->base_points[i] = fsi_bdf_base(s->bdf, now->X[i], s->earlier_points[i]);
    }
    fsi_parallel(sim->fluid.workers, sim->fluid.grid.ny + 2, extrapolate_rows,
                 &(extrapolation){s, &sim->fluid});
}

static double ghost_base(const fsi_implicit *s, long i, long column, long earlier_column)
{
    return fsi_bdf_base(s->bdf, FSI_AT(s->masses->table, i, column),
                        FSI_AT(s->earlier_ghosts, i, earlier_column));
}

static void linearise(fsi_implicit *s, const fsi_moment *now)
{
    fsi_elements *elements = &s->tensions.elements;
    const double gamma = s->bdf.gamma;
    for (long k = 0; k < 2 * s->earlier_ghosts.rows; k++) {
        const long i = k / 2, c = k % 2;
        s->drifted[k] = ghost_base(s, i, FSI_GHOST_POSITION + c, GHOST_POSITION + c) +
                        gamma * (ghost_base(s, i, FSI_GHOST_VELOCITY + c, GHOST_VELOCITY + c) +
                                 gamma * ((const double *)s->masses->data)[c]);
    }
    for (long f = 0; f < elements->n_frames; f++) {
        fsi_rigid_guess(fsi_frame_at(s->frames, f), fsi_frame_state(s->frames, f), now->force_time,
                        elements->systems[f].pose);
        fsi_rigid_linearise(fsi_frame_at(s->frames, f), fsi_frame_state(s->frames, f),
                            now->force_time, &elements->systems[f]);
    }
    fsi_linearise(elements, now, now->H, s->memory.last_step > 0 ? s->last_tensions : NULL,
                  s->drifted);
}

static double cost_of_iteration(const fsi_implicit *s)
{
    return fsi_cost_of_preconditioning(s->tensions.preconditioner) +
           OPERATIONS_PER_ROW * (double)s->tensions.elements.count;
}

/* The factor is renewed once the iterations that its age has wasted would have paid for that. */
static fsi_status ready_preconditioner(fsi_ctx *ctx, fsi_implicit *s, const fsi_grid *grid,
                                       double *operations)
{
    fsi_preconditioner *p = s->tensions.preconditioner;
    const double change = fsi_factored_gamma(p) / s->bdf.gamma,
                 price = fsi_cost_of_renewal(p) /
                         (cost_of_iteration(s) +
                          OPERATIONS_PER_SOLVED_CELL * (double)(grid->nx * grid->ny));
    const bool is_stale = s->memory.last_step == 0 || change > most_gamma_change ||
                          change < 1 / most_gamma_change || fsi_has_bent(p);
    if (is_stale || s->memory.wasted >= fmax(least_waste, price)) {
        FSI_TRY(fsi_renew_preconditioner(ctx, p, s->bdf.gamma));
        *operations += fsi_cost_of_renewal(p);
        s->memory.fewest = FSI_HUGE;
        s->memory.wasted = 0;
    }
    fsi_rescale_preconditioner(p, s->bdf.gamma);
    return FSI_OK;
}

/* The flow, and the velocity of the points, if the tensions stay as they were. */
static bool solve_for_guess(const fsi_implicit *s, fsi_sim *sim)
{
    const fsi_tensions *t = &s->tensions;
    for (long r = 0; r < t->elements.count; r++)
        t->lambda[r] = fsi_is_soft(t->preconditioner, r) ? t->elements.rows[r].tension
                       : s->memory.last_step > 0         ? s->last_tensions[r]
                                                         : 0;
    fsi_add_tensions(&t->elements, t->lambda, -1 / sim->now.spacing, sim->loads.F);
    fsi_coupling_locate(&sim->coupling, sim->now.H);
    fsi_spread(&sim->coupling, sim->loads.F, sim->loads.weight, sim->fluid.f);
    const bool is_sound = fsi_fluid_backward_step(&sim->fluid, s->base);
    fsi_interpolate(&sim->coupling, sim->fluid.u, sim->velocity);
    return is_sound;
}

static bool iterate(fsi_implicit *s, fsi_sim *sim, double speed, fsi_implicit_outcome *out)
{
    const long result = fsi_solve_tensions(&s->tensions, sim, s->base_points,
                                           (s->frames ? tolerance_with_frames : tolerance) * speed),
               iterations = result < 0 ? -1 - result : result;
    out->solves += iterations;
    out->operations += (double)(iterations + 1) * cost_of_iteration(s);
    s->memory.fewest = fmin(s->memory.fewest, (double)iterations);
    s->memory.wasted += result < 0 ? FSI_HUGE : fmax(0, (double)iterations - s->memory.fewest - 1);
    return result >= 0;
}

/* X⁺ = X̂ + γ I u. A point that would cross a quarter of the box has blown up. */
static bool move_points(const fsi_implicit *s, fsi_sim *sim)
{
    const double limit = fmin(sim->fluid.grid.lx, sim->fluid.grid.ly) / 4;
    double *moved = sim->velocity;
    for (long i = 0; i < 2 * sim->now.n; i++) {
        moved[i] = s->base_points[i] + s->bdf.gamma * moved[i];
        if (!(fabs(moved[i] - sim->now.X[i]) < limit))
            return false;
    }
    sim->velocity = sim->now.X;
    sim->now.X = moved;
    return true;
}

fsi_status fsi_try_implicit_step(fsi_ctx *ctx, fsi_implicit *s, fsi_sim *sim, double dt,
                                 double speed, fsi_implicit_outcome *out)
{
    const bool has_rows = s->tensions.elements.count > 0;
    *out = (fsi_implicit_outcome){.solves = 1};
    s->bdf = fsi_bdf_of(dt, s->memory.last_step);
    fsi_open_step(sim, dt, s->bdf.gamma, sim->now.time + dt);
    if (sim->scalar.C && !fsi_scalar_step(&sim->scalar, &sim->fluid, &sim->now))
        return FSI_OK;
    extrapolate(s, sim);
    FSI_TRY(fsi_gather_forces(ctx, sim, sim->now.force_time, fsi_is_all_in_rows));
    linearise(s, &sim->now);
    if (has_rows)
        FSI_TRY(ready_preconditioner(ctx, s, &sim->fluid.grid, &out->operations));
    out->is_sound = solve_for_guess(s, sim) && (!has_rows || iterate(s, sim, speed, out)) &&
                    move_points(s, sim);
    return FSI_OK;
}

static void move_ghosts(const fsi_implicit *s)
{
    const fsi_tensions *t = &s->tensions;
    const double gamma = s->bdf.gamma;
    for (long k = 0; k < 2 * s->earlier_ghosts.rows; k++) {
        const long i = k / 2, c = k % 2, r = t->elements.first_ghost + k;
        double *ghost = fsi_row(s->masses->table, i), *earlier = fsi_row(s->earlier_ghosts, i);
        const double position = s->drifted[k] +
                                gamma * gamma * t->elements.rows[r].lightness * t->lambda[r],
                     velocity =
                         (position - ghost_base(s, i, FSI_GHOST_POSITION + c, GHOST_POSITION + c)) /
                         gamma;
        earlier[GHOST_POSITION + c] = ghost[FSI_GHOST_POSITION + c];
        earlier[GHOST_VELOCITY + c] = ghost[FSI_GHOST_VELOCITY + c];
        ghost[FSI_GHOST_POSITION + c] = position;
        ghost[FSI_GHOST_VELOCITY + c] = velocity;
    }
}

/* From the points, since the pose of a light frame magnifies what error the tensions have left. */
static void move_frames(const fsi_implicit *s, const fsi_sim *sim)
{
    const fsi_tied_points points = {sim->now.X, sim->velocity, sim->now.force_time};
    for (long f = 0; f < s->tensions.elements.n_frames; f++) {
        double pose[FSI_POSE];
        fsi_rigid_settle(fsi_frame_at(s->frames, f), fsi_frame_state(s->frames, f), points, pose);
        fsi_rigid_accept(fsi_frame_at(s->frames, f), points.time, pose, points.x,
                         fsi_frame_state(s->frames, f));
    }
}

void fsi_close_implicit_step(fsi_implicit *s, fsi_sim *sim)
{
    const fsi_tensions *t = &s->tensions;
    move_ghosts(s);
    move_frames(s, sim);
    for (int c = 0; c < 2; c++) {
        double *spare = s->earlier[c];
        s->earlier[c] = s->start[c];
        s->start[c] = spare;
    }
    fsi_copy(2 * sim->now.n, sim->velocity, s->earlier_points);
    fsi_copy(2 * sim->now.n, sim->now.X, sim->now.H); /* where the forces turned out to be */
    fsi_copy(t->elements.count, t->lambda, s->last_tensions);
    s->memory.last_step = sim->now.dt;
    fsi_close_step(sim, fsi_is_all_in_rows);
}

void fsi_forget_steps(fsi_implicit *s)
{
    s->memory.last_step = 0;
}

long fsi_count_rows(const fsi_implicit *s)
{
    return s->tensions.elements.count;
}

long fsi_list_implicit(const fsi_implicit *s, const fsi_sim *sim, fsi_item *items)
{
    const fsi_item own[] = {
        {"implicit/memory", fsi_view(&s->memory.last_step, 1, sizeof s->memory / sizeof(double))},
        {"implicit/u", fsi_whole_field(&sim->fluid.grid, s->earlier[0])},
        {"implicit/v", fsi_whole_field(&sim->fluid.grid, s->earlier[1])},
        {"implicit/points", fsi_view(s->earlier_points, sim->now.n, 2)},
        {"implicit/tensions", fsi_view(s->last_tensions, s->tensions.elements.count, 1)},
        {"implicit/ghosts", s->earlier_ghosts},
        {"implicit/factored", fsi_preconditioner_source(s->tensions.preconditioner)}};
    memcpy(items, own, sizeof own);
    return FSI_COUNT(own);
}

fsi_status fsi_resume_implicit(fsi_ctx *ctx, fsi_implicit *s, bool *is_sound)
{
    return fsi_restore_preconditioner(ctx, s->tensions.preconditioner, is_sound);
}
