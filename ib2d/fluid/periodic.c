/* The fluid in a periodic box.
 *
 * The projected velocity is the discrete curl of a stream function, so Solve transforms one scalar
 * instead of two components. The few modes that the discrete gradient annihilates have no stream
 * function; they are sums, and are added back separately. Each stage streams through the grid three
 * rows at a time, so no right-hand side is ever stored whole. */
#include "ib2d/fluid/differences.h"
#include "ib2d/fluid/solver.h"
#include "ib2d/fluid/spectral.h"
#include "shared/numerics/matrix.h"
#include "shared/parallel.h"

/* Of each worker: a ring of three rows of both components, then one for a scalar. */
enum { RING_ROWS = 6, SCALAR_ROW = RING_ROWS, SCRATCH_ROWS };

enum { VISCOSITY, POISSON, DIVISORS };

typedef struct {
    fsi_spectral *spectral;
    fsi_divisor *divisors[DIVISORS]; /* together, from the curl of r to the stream function */
    double *scratch;                 /* rows for each worker */
    double (*row_sums)[2][2];        /* of the right-hand side: row, component, parity of i */
    double *null_modes;              /* four rows: parity of j, component */
} periodic;

FSI_INLINE periodic *own(const fsi_fluid *fluid)
{
    return fluid->own;
}

/* r = keep·base + force·forces + diffuse·∇²base + advect·N(carrier) */
typedef struct {
    const fsi_fluid *fluid;
    double keep, force, diffuse, advect;
    double *const *base, *const *forces, *const *carrier, *const *result;
} terms;

/* −div grad */
static fsi_helmholtz poisson_operator(const fsi_grid *grid)
{
    const fsi_difference d = fsi_difference_of(grid);
    return (fsi_helmholtz){0, d.cx * d.cx, d.cy * d.cy, 1 + d.reach};
}

/* 1 − γ ν ∇² */
static fsi_helmholtz viscous_operator(const fsi_fluid *fluid)
{
    const double g = fluid->gamma * fluid->mu / fluid->rho, dx = fluid->grid.dx,
                 dy = fluid->grid.dy;
    return (fsi_helmholtz){1, g / (dx * dx), g / (dy * dy), 1};
}

static fsi_status prepare(fsi_ctx *ctx, fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    periodic *box;
    FSI_NEW(ctx, box, 1);
    fluid->own = box;
    FSI_GOT(box->scratch = fsi_new_rows(ctx, grid, (SCRATCH_ROWS + 1L) * fluid->workers));
    FSI_GOT(box->null_modes = fsi_new_rows(ctx, grid, 4));
    FSI_NEW(ctx, box->row_sums, grid->ny);
    FSI_TRY(fsi_spectral_new(ctx, grid, fluid->workers, &box->spectral));
    FSI_TRY(
        fsi_divisor_new(ctx, box->spectral, viscous_operator(fluid), &box->divisors[VISCOSITY]));
    return fsi_divisor_new(ctx, box->spectral, poisson_operator(grid), &box->divisors[POISSON]);
}

static void retune(fsi_fluid *fluid)
{
    fsi_divisor_set(own(fluid)->spectral, viscous_operator(fluid), own(fluid)->divisors[VISCOSITY]);
}

static void accept_velocity(fsi_fluid *fluid)
{
    for (int c = 0; c < 2; c++)
        fsi_wrap_field(&fluid->grid, fluid->u[c]);
}

/* A spare row between workers keeps them off each other's cache lines. */
FSI_INLINE double *scratch_row(const fsi_fluid *fluid, int worker, long k)
{
    return own(fluid)->scratch + (worker * (SCRATCH_ROWS + 1L) + k) * fluid->grid.stride;
}

FSI_INLINE void linear_terms(const terms *s, int c, long j, double *r)
{
    const fsi_grid *grid = &s->fluid->grid;
    const double *field = s->base[c], *f = fsi_field_row(grid, s->forces[c], j);
    const double *south = fsi_field_row(grid, field, j - 1), *u = fsi_field_row(grid, field, j),
                 *north = fsi_field_row(grid, field, j + 1);
    const double cx = s->diffuse / (grid->dx * grid->dx), cy = s->diffuse / (grid->dy * grid->dy),
                 keep = s->keep, force = s->force;
    const long nx = grid->nx;
    if (s->diffuse == 0) {
#pragma omp simd
        for (long i = 0; i < nx; i++)
            r[i] = keep * u[i] + force * f[i];
        return;
    }
#pragma omp simd
    for (long i = 0; i < nx; i++)
        r[i] = keep * u[i] + force * f[i] + cx * (u[i - 1] + u[i + 1] - 2 * u[i]) +
               cy * (south[i] + north[i] - 2 * u[i]);
}

FSI_INLINE void right_hand_side(const terms *s, long j, double *const r[2])
{
    const fsi_grid *grid = &s->fluid->grid;
    fsi_velocity_rows rows;
    j = fsi_wrap(j, grid->ny);
    for (long k = 0; k < 3; k++) {
        rows.u[k] = fsi_field_row(grid, s->carrier[0], j + k - 1);
        rows.v[k] = fsi_field_row(grid, s->carrier[1], j + k - 1);
    }
    linear_terms(s, 0, j, r[0]);
    linear_terms(s, 1, j, r[1]);
    if (s->advect != 0)
        grid->scheme->advect(grid, &rows, s->advect, r[0], r[1]);
    fsi_wrap_row(grid, r[0]);
    fsi_wrap_row(grid, r[1]);
}

/* Sums over the even and the odd i, in eight independent lanes. */
FSI_INLINE void sum_by_parity(long nx, const double *r, double sums[2])
{
    fsi_lanes first = {0}, second = {0};
    long i = 0;
    for (; i + 2L * FSI_LANES <= nx; i += 2L * FSI_LANES) {
        first += FSI_LANES_AT(r + i);
        second += FSI_LANES_AT(r + i + FSI_LANES);
    }
    first += second;
    double even = first[0] + first[2], odd = first[1] + first[3];
    for (; i < nx; i += 2) {
        even += r[i];
        odd += r[i + 1];
    }
    sums[0] = even;
    sums[1] = odd;
}

/* Make rows of r, and hand their curl (or, without a result field, divergence) to the transform. */
FSI_VECTORISED static void analyse(void *data, fsi_share share)
{
    const terms *s = data;
    const fsi_fluid *fluid = s->fluid;
    double *r[3][2], *scalar = scratch_row(fluid, share.worker, SCALAR_ROW);
    for (long k = 0; k < RING_ROWS; k++)
        r[k / 2][k % 2] = scratch_row(fluid, share.worker, k);
    for (long j = share.begin - 1; j <= share.end; j++) {
        for (long c = 0; c < 2; c++) { /* r[2] is row j, in a ring of three */
            double *oldest = r[0][c];
            r[0][c] = r[1][c];
            r[1][c] = r[2][c];
            r[2][c] = oldest;
        }
        right_hand_side(s, j, r[2]);
        if (j <= share.begin)
            continue;
        if (s->result)
            fsi_curl_row(&fluid->grid, (const double *[]){r[0][0], r[1][0], r[2][0]}, r[1][1],
                         scalar);
        for (long i = 0; !s->result && i < fluid->grid.nx; i++)
            scalar[i] = fsi_divergence_at(&fluid->grid, r[1][0],
                                          (const double *[]){r[0][1], r[1][1], r[2][1]}, i);
        fsi_spectral_put(own(fluid)->spectral, share.worker, j - 1, scalar);
        for (long c = 0; c < 2; c++)
            sum_by_parity(fluid->grid.nx, r[1][c], own(fluid)->row_sums[j - 1][c]);
    }
}

/* The mean and, on the collocated grid, the three checkerboards. False if they are not finite. */
static bool find_null_modes(const fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    double sums[2][2][2] = {{{0}}}, values[2][2][2] = {{{0}}},
           check = 0; /* parity of j, component, parity of i */
    for (long j = 0; j < grid->ny; j++)
        for (long k = 0; k < 4; k++)
            sums[j % 2][k / 2][k % 2] += own(fluid)->row_sums[j][k / 2][k % 2];
    for (long mode = 0; mode < (grid->scheme->staggered ? 1 : 4); mode++) {
        const double sx = mode % 2 ? -1 : 1, sy = mode / 2 ? -1 : 1;
        const double decay = (1 - sx) / (grid->dx * grid->dx) + (1 - sy) / (grid->dy * grid->dy);
        const double divisor = (double)(grid->nx * grid->ny) *
                               (1 + fluid->mu * (2 * fluid->gamma) / fluid->rho * decay);
        for (long c = 0; c < 2; c++) {
            const double amplitude =
                (sums[0][c][0] + sx * sums[0][c][1] + sy * (sums[1][c][0] + sx * sums[1][c][1])) /
                divisor;
            for (long k = 0; k < 4; k++)
                values[k / 2][c][k % 2] += amplitude * (k % 2 ? sx : 1) * (k / 2 ? sy : 1);
            check += amplitude;
        }
    }
    for (long k = 0; k < 4; k++)
        for (long i = 0; i < grid->nx; i += 2)
            memcpy(own(fluid)->null_modes + k * grid->stride + i, values[k / 2][k % 2],
                   sizeof values[0][0]);
    return fabs(check) < FSI_LARGEST_SOUND_VELOCITY;
}

/* result = (D_y ψ, −D_x ψ) + null modes */
FSI_VECTORISED static void synthesise(void *data, fsi_share share)
{
    const terms *s = data;
    const fsi_fluid *fluid = s->fluid;
    const fsi_grid *grid = &fluid->grid;
    const fsi_difference d = fsi_difference_of(grid);
    const long nx = grid->nx;
    for (long j = share.begin - 1 - d.reach; j < share.end; j++) {
        double *north = scratch_row(fluid, share.worker, (j + 4) % 3);
        fsi_spectral_get(own(fluid)->spectral, share.worker, fsi_wrap(j + 1, grid->ny), north);
        fsi_wrap_row(grid, north);
        if (j < share.begin)
            continue;
        const double *psi = scratch_row(fluid, share.worker, j % 3), *west = psi - d.reach;
        const double *south = scratch_row(fluid, share.worker, (j + 3 - d.reach) % 3);
        const double *u0 = own(fluid)->null_modes + 2 * (j % 2) * grid->stride,
                     *v0 = u0 + grid->stride;
        double *u = fsi_field_row(grid, s->result[0], j), *v = fsi_field_row(grid, s->result[1], j);
#pragma omp simd
        for (long i = 0; i < nx; i++) {
            u[i] = u0[i] + d.cy * (north[i] - south[i]);
            v[i] = v0[i] - d.cx * (psi[i + 1] - west[i]);
        }
        fsi_wrap_row(grid, u);
        fsi_wrap_row(grid, v);
    }
}

static bool solve(terms s)
{
    const fsi_fluid *fluid = s.fluid;
    fsi_parallel(fluid->workers, fluid->grid.ny, analyse, &s);
    fsi_spectral_divide(own(fluid)->spectral, own(fluid)->divisors, DIVISORS);
    const bool finite = find_null_modes(fluid);
    fsi_parallel(fluid->workers, fluid->grid.ny, synthesise, &s);
    return finite;
}

static bool solve_stage(fsi_fluid *fluid, const fsi_stage *stage)
{
    return solve((terms){.fluid = fluid,
                         .keep = 1,
                         .force = stage->span / fluid->rho,
                         .diffuse = stage->diffusion,
                         .advect = -stage->span,
                         .base = stage->base,
                         .forces = fluid->f,
                         .carrier = stage->carrier,
                         .result = stage->result});
}

static void respond(fsi_fluid *fluid, double *const force[2], double *const out[2])
{
    solve((terms){.fluid = fluid,
                  .force = 1 / fluid->rho,
                  .base = force,
                  .forces = force,
                  .carrier = force,
                  .result = out});
}

/* −div grad p = div(ρ N(u_h) − f), since the other terms of the second stage have no divergence. */
static void pressure(const fsi_fluid *fluid, double *out)
{
    const fsi_grid *grid = &fluid->grid;
    double *south = scratch_row(fluid, 0, 0), *row = scratch_row(fluid, 0, 1);
    fsi_parallel(fluid->workers, grid->ny, analyse,
                 &(terms){.fluid = fluid,
                          .force = -1,
                          .advect = fluid->rho,
                          .base = fluid->u,
                          .forces = fluid->f,
                          .carrier = fluid->carrier});
    fsi_spectral_divide(own(fluid)->spectral, &own(fluid)->divisors[POISSON], 1);
    for (long j = -1; j < grid->ny; j++) {
        fsi_copy(grid->nx + 1, row - 1, south - 1);
        fsi_spectral_get(own(fluid)->spectral, 0, fsi_wrap(j, grid->ny), row);
        fsi_wrap_row(grid, row);
        for (long i = 0; j >= 0 && i < grid->nx; i++)
            *out++ = grid->scheme->staggered ? (row[i] + row[i - 1] + south[i] + south[i - 1]) / 4
                                             : row[i];
    }
}

const fsi_fluid_solver fsi_periodic_solver = {
    .prepare = prepare,
    .retune = retune,
    .accept_velocity = accept_velocity,
    .solve_stage = solve_stage,
    .respond = respond,
    .pressure = pressure,
};
