/* The fluid between walls, or in a channel with an inlet and an outlet, on the staggered grid.
 *
 * A stage first lays down a simple flow w that is divergence-free and has the new velocities on the
 * boundaries. What is left of the momentum equation then has boundaries at rest, for stokes.h. */
#include "ib2d/fluid/solver.h"
#include "ib2d/fluid/stokes.h"
#include "shared/parallel.h"

static const double most_outlet_crossing = 0.8; /* cells in a stage, within every stepper's limit */

typedef struct {
    fsi_stokes stokes;
    double *known[2]; /* the right-hand side of the last stage, less its force */
    double *residual[2];
    double span;    /* the time that the last stage covered; 0 before the first */
    double *outlet; /* u at x = Lx */
} bounded;

typedef struct {
    const fsi_fluid *fluid;
    fsi_stage stage;
} job;

FSI_INLINE bounded *own(const fsi_fluid *fluid)
{
    return fluid->own;
}

static void retune(fsi_fluid *fluid)
{
    fsi_stokes_tune(&own(fluid)->stokes, fluid->gamma * fluid->mu / fluid->rho);
}

static fsi_status prepare(fsi_ctx *ctx, fsi_fluid *fluid)
{
    bounded *box;
    FSI_NEW(ctx, box, 1);
    fluid->own = box;
    for (int c = 0; c < 2; c++) {
        FSI_NEW_FIELD(ctx, &fluid->grid, box->known[c]);
        FSI_NEW_FIELD(ctx, &fluid->grid, box->residual[c]);
    }
    FSI_NEW(ctx, box->outlet, fluid->grid.ny);
    FSI_TRY(fsi_stokes_new(ctx, &fluid->grid, fluid->workers, &box->stokes));
    retune(fluid);
    return FSI_OK;
}

static void accept_velocity(fsi_fluid *fluid)
{
    fsi_close_sides(&fluid->grid, &fluid->sides, fluid->time, fluid->u);
    fsi_fill_ghosts(&fluid->grid, &fluid->sides, fluid->time, fluid->u);
}

/* out = u + diffuse ∇²u, along row j. */
FSI_INLINE void diffuse_row(const fsi_grid *grid, const double *field, long j, double diffuse,
                            double *out)
{
    const double *south = fsi_field_row(grid, field, j - 1), *u = fsi_field_row(grid, field, j),
                 *north = fsi_field_row(grid, field, j + 1);
    const double cx = diffuse / (grid->dx * grid->dx), cy = diffuse / (grid->dy * grid->dy);
#pragma omp simd
    for (long i = 0; i < grid->nx; i++)
        out[i] =
            u[i] + cx * (u[i - 1] + u[i + 1] - 2 * u[i]) + cy * (south[i] + north[i] - 2 * u[i]);
}

FSI_VECTORISED static void form_known(void *data, fsi_share share)
{
    const job *s = data;
    const fsi_grid *grid = &s->fluid->grid;
    for (long j = share.begin; j < share.end; j++) {
        fsi_velocity_rows rows;
        double *r[2];
        for (long k = 0; k < 3; k++) {
            rows.u[k] = fsi_field_row(grid, s->stage.carrier[0], j + k - 1);
            rows.v[k] = fsi_field_row(grid, s->stage.carrier[1], j + k - 1);
        }
        for (int c = 0; c < 2; c++) {
            r[c] = fsi_field_row(grid, own(s->fluid)->known[c], j);
            diffuse_row(grid, s->stage.base[c], j, s->stage.diffusion, r[c]);
        }
        grid->scheme->advect(grid, &rows, -s->stage.span, r[0], r[1]);
    }
}

/* What the momentum equation leaves over for the flow in `result`. */
FSI_VECTORISED static void form_residual(void *data, fsi_share share)
{
    const job *s = data;
    const fsi_fluid *fluid = s->fluid;
    const fsi_grid *grid = &fluid->grid;
    const double force = s->stage.span / fluid->rho;
    for (long j = share.begin; j < share.end; j++)
        for (int c = 0; c < 2; c++) {
            const double *known = fsi_field_row(grid, own(fluid)->known[c], j),
                         *f = fsi_field_row(grid, fluid->f[c], j);
            double *r = fsi_field_row(grid, own(fluid)->residual[c], j);
            diffuse_row(grid, s->stage.result[c], j, -own(fluid)->stokes.g, r);
#pragma omp simd
            for (long i = 0; i < grid->nx; i++)
                r[i] = known[i] + force * f[i] - r[i];
        }
}

static double inlet_shape(const fsi_fluid *fluid, long j)
{
    return fsi_inlet_profile(&fluid->sides.inlet, fsi_node(&fluid->grid, 0, 1, j));
}

/* u_t + U u_x = 0, with U the mean speed. What then lacks of the inlet's flux is added in the
 * inlet's shape. */
static void advance_outlet(const job *s, double peak)
{
    const fsi_grid *grid = &s->fluid->grid;
    double *outlet = own(s->fluid)->outlet, shape = 0, flux = 0;
    for (long j = 0; j < grid->ny; j++)
        shape += inlet_shape(s->fluid, j);
    const double crossing = fmin(most_outlet_crossing,
                                 fabs(peak) * shape / (double)grid->ny * s->stage.span / grid->dx);
    for (long j = 0; j < grid->ny; j++) {
        const double *edge = fsi_field_row(grid, s->stage.carrier[0], j) + grid->nx;
        outlet[j] =
            fsi_field_row(grid, s->stage.base[0], j)[grid->nx] - crossing * (edge[0] - edge[-1]);
        flux += outlet[j];
    }
    for (long j = 0; j < grid->ny; j++)
        outlet[j] += (peak - flux / shape) * inlet_shape(s->fluid, j);
}

/* The inlet's profile runs through to the last cells, where it turns into the outlet's. */
static void lay_down_flow(const job *s)
{
    const fsi_fluid *fluid = s->fluid;
    const fsi_grid *grid = &fluid->grid;
    const bool is_open = grid->boundary[0] == FSI_INFLOW;
    const double peak = is_open ? fsi_inlet_peak(&fluid->sides.inlet, 0, s->stage.time) : 0;
    double sideways = 0;
    if (is_open)
        advance_outlet(s, peak);
    for (long j = 0; j < grid->ny; j++) {
        double *u = fsi_field_row(grid, s->stage.result[0], j),
               *v = fsi_field_row(grid, s->stage.result[1], j);
        const double entering = is_open ? peak * inlet_shape(fluid, j) : 0;
        for (long i = 0; i < grid->nx; i++)
            u[i] = entering;
        u[grid->nx] = own(fluid)->outlet[j];
        fsi_zero(grid->nx, v);
        v[grid->nx - 1] = sideways;
        sideways -= (u[grid->nx] - entering) * grid->dy / grid->dx;
    }
    fsi_fill_ghosts(grid, &fluid->sides, s->stage.time, s->stage.result);
}

/* Pressure spreads anything that is not finite everywhere, so one row shows it. */
static bool is_sound(const fsi_grid *grid, double *const u[2])
{
    double sum = 0;
    for (long i = 0; i < grid->nx; i++)
        sum += fabs(fsi_field_row(grid, u[0], 1)[i]) + fabs(fsi_field_row(grid, u[1], 1)[i]);
    return sum < FSI_LARGEST_SOUND_VELOCITY;
}

static bool solve_stage(fsi_fluid *fluid, const fsi_stage *stage)
{
    const fsi_grid *grid = &fluid->grid;
    job work = {fluid, *stage};
    own(fluid)->span = stage->span;
    fsi_fold_ghosts(grid, fluid->f);
    fsi_parallel(fluid->workers, grid->ny, form_known, &work);
    lay_down_flow(&work);
    fsi_parallel(fluid->workers, grid->ny, form_residual, &work);
    fsi_stokes_add(&own(fluid)->stokes, own(fluid)->residual, 1, stage->result);
    fsi_fill_ghosts(grid, &fluid->sides, stage->time, stage->result);
    return is_sound(grid, stage->result);
}

static void respond(fsi_fluid *fluid, double *const force[2], double *const out[2])
{
    fsi_fold_ghosts(&fluid->grid, force);
    for (int c = 0; c < 2; c++)
        fsi_mat_zero(fsi_whole_field(&fluid->grid, out[c]));
    fsi_stokes_add(&own(fluid)->stokes, force, 1 / fluid->rho, out);
    fsi_fill_ghosts(&fluid->grid, NULL, 0, out);
}

/* The residual of the last stage is exactly span ∇p/ρ, so p follows by summing it up the first
 * column and along each row. It takes the place of the residual's second component. */
static double *integrate_pressure(const fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    const bounded *box = own(fluid);
    const double scale = fluid->rho / box->span;
    double first = 0;
    fsi_fold_ghosts(grid, fluid->f);
    fsi_parallel(fluid->workers, grid->ny, form_residual,
                 &(job){fluid, {.span = box->span, .result = fluid->u}});
    for (long j = 0; j < grid->ny; j++) {
        const double *along = fsi_field_row(grid, box->residual[0], j);
        double *p = fsi_field_row(grid, box->residual[1], j);
        first += j > 0 ? scale * grid->dy * p[0] : 0;
        p[0] = first;
        for (long i = 1; i < grid->nx; i++)
            p[i] = p[i - 1] + scale * grid->dx * along[i];
        p[-1] = fsi_is_bounded(grid, 0) ? 2 * p[0] - p[1] : p[grid->nx - 1];
    }
    return box->residual[1];
}

static void pressure(const fsi_fluid *fluid, double *out)
{
    const fsi_grid *grid = &fluid->grid;
    const long size = grid->nx * grid->ny;
    double mean = 0;
    fsi_zero(size, out);
    if (own(fluid)->span == 0)
        return;
    double *p = integrate_pressure(fluid);
    for (long i = -1; fsi_is_bounded(grid, 1) && i < grid->nx; i++)
        p[i - grid->stride] = 2 * p[i] - p[i + grid->stride];
    for (long j = 0; j < grid->ny; j++) {
        const double *south = fsi_field_row(grid, p, j - 1), *row = fsi_field_row(grid, p, j);
        for (long i = 0; i < grid->nx; i++) {
            out[j * grid->nx + i] = (row[i] + row[i - 1] + south[i] + south[i - 1]) / 4;
            mean += row[i] / (double)size;
        }
    }
    for (long k = 0; k < size; k++)
        out[k] -= mean;
}

const fsi_fluid_solver fsi_bounded_solver = {
    .prepare = prepare,
    .retune = retune,
    .accept_velocity = accept_velocity,
    .solve_stage = solve_stage,
    .respond = respond,
    .pressure = pressure,
};
