#include "ib2d/step/forcing.h"

#include "ib2d/case/case.h"
#include "ib2d/fibres/fibres.h"
#include "ib2d/hooks/hooks.h"
#include "ib2d/step/scalar.h"
#include "shared/parallel.h"

double fsi_taylor_green(const fsi_sim *sim, int c, double x, double y)
{
    const fsi_grid *grid = &sim->fluid.grid;
    x *= 2 * FSI_PI / grid->lx;
    y *= 2 * FSI_PI / grid->ly;
    return fsi_real(sim->options, OPT_VORTEX_SPEED) *
           (c == 0 ? sin(x) * cos(y) : -grid->ly / grid->lx * cos(x) * sin(y));
}

/* A triangle wave of slope `rate` around `centre`, held by the force −μ∇²U. */
static void start_shear(fsi_sim *sim, double centre, double rate)
{
    const fsi_grid *grid = &sim->fluid.grid;
    for (long j = 0; j < grid->ny; j++) {
        double U[3];
        for (long k = 0; k < 3; k++) {
            const double y = fsi_nearest_image(fsi_node(grid, 0, 1, j + k - 1) - centre, grid->ly);
            U[k] = rate * (fabs(y) <= grid->ly / 4 ? y : copysign(grid->ly / 2, y) - y);
        }
        sim->forcing->steady[0][j] -=
            sim->fluid.mu * (U[0] - 2 * U[1] + U[2]) / (grid->dy * grid->dy);
        for (long i = 0; i < grid->nx; i++)
            fsi_field_row(grid, sim->fluid.u[0], j)[i] += U[1];
    }
}

static fsi_status start_flow(fsi_ctx *ctx, fsi_sim *sim, long series)
{
    const fsi_options *options = sim->options;
    const fsi_grid *grid = &sim->fluid.grid;
    const bool vortex = fsi_is(options, OPT_INITIAL_FLOW, "taylor_green");
    for (int c = 0; c < 2; c++) {
        FSI_NEW(ctx, sim->forcing->steady[c], grid->ny);
        for (long j = 0; j < grid->ny; j++) {
            sim->forcing->steady[c][j] = fsi_list(options, OPT_BODY_FORCE)[c];
            for (long i = 0; i < grid->nx; i++)
                fsi_field_row(grid, sim->fluid.u[c], j)[i] =
                    fsi_list(options, OPT_FLOW_VELOCITY)[c] +
                    (vortex ? fsi_taylor_green(sim, c, fsi_node(grid, c, 0, i),
                                               fsi_node(grid, c, 1, j))
                            : 0);
        }
    }
    if (!fsi_is(options, OPT_INITIAL_FLOW, "shear"))
        return FSI_OK;
    fsi_ellipse body = {.centre = {0, fsi_given(options, OPT_CENTRE)
                                          ? fsi_list(options, OPT_CENTRE)[1]
                                          : grid->ly / 2}};
    if (fsi_is(options, OPT_SHAPE, "ellipse") || fsi_is(options, OPT_SHAPE, "ring"))
        FSI_TRY(fsi_case_ellipse(ctx, options, sim->folder, series, &body));
    else
        FSI_TRY(fsi_require(ctx, options, OPT_SHEAR_RATE, sim->folder));
    start_shear(sim, body.centre[1], fsi_shear_rate(options, &body));
    return FSI_OK;
}

/* The options of a wave are consecutive: amplitude, frequency, records. The amplitude of one column
 * is relative to it, and that of two is absolute. */
static fsi_status add_wave(fsi_ctx *ctx, fsi_sim *sim, fsi_option amplitude,
                           const fsi_fibre_model *model, long column, long width)
{
    const fsi_options *options = sim->options;
    const fsi_option records = amplitude + 2;
    if (!fsi_given(options, amplitude))
        return FSI_OK;
    const fsi_fibre *fibre = fsi_find_fibre(&sim->structure, model);
    if (!fibre)
        return FSI_REFUSE(ctx, "%s: the case has no %s to drive; turn them on, or remove the key",
                          fsi_origin(options, amplitude), model->name);
    const long first = fsi_given(options, records) ? (long)fsi_list(options, records)[0] : 1;
    const long last =
        fsi_given(options, records) ? (long)fsi_list(options, records)[1] : fibre->table.rows;
    if (first > last || last > fibre->table.rows)
        return FSI_REFUSE(ctx,
                          "%s: records %ld to %ld are out of range: there are %ld; correct them",
                          fsi_origin(options, records), first, last, fibre->table.rows);
    fsi_wave *wave = &sim->forcing->waves[sim->forcing->n_waves++];
    wave->target = fsi_part(fibre->table, first - 1, column, last - first + 1, width);
    wave->frequency = fsi_real(options, amplitude + 1);
    FSI_CLONE_MAT(ctx, wave->base, wave->target);
    FSI_CLONE_MAT(ctx, wave->amplitude, wave->target);
    for (long k = 0; k < wave->base.rows * width; k++)
        wave->amplitude.a[k] = width == 1 ? fsi_real(options, amplitude) * wave->base.a[k]
                                          : fsi_list(options, amplitude)[k % width];
    return FSI_OK;
}

static fsi_status check_inflow(fsi_ctx *ctx, const fsi_sim *sim)
{
    const fsi_value *box = &sim->options->values[OPT_INFLOW_BOX],
                    *walls = &sim->options->values[OPT_INFLOW_WALLS];
    if (walls->count && !(walls->list[0] < walls->list[1]))
        return FSI_REFUSE(ctx, "%s: inflow_walls must be y0 y1 with y0 < y1; correct it",
                          walls->origin);
    if (box->count &&
        (box->count != 4 || box->list[1] - box->list[0] < sim->fluid.grid.dx ||
         box->list[3] - box->list[2] < sim->fluid.grid.dy || box->list[1] < 0 ||
         box->list[0] >= sim->box[0] || box->list[3] < 0 || box->list[2] >= sim->box[1]))
        return FSI_REFUSE(ctx,
                          "%s: inflow_box must be x0 x1 y0 y1, in the box and at least one cell "
                          "wide and high; correct it",
                          box->origin);
    return FSI_OK;
}

fsi_status fsi_forcing_new(fsi_ctx *ctx, fsi_sim *sim, long series)
{
    const fsi_options *options = sim->options;
    double unused;
    FSI_NEW(ctx, sim->forcing, 1);
    FSI_TRY(start_flow(ctx, sim, series));
    FSI_TRY(check_inflow(ctx, sim));
    if (fsi_on(options, OPT_BRINKMAN))
        FSI_TRY(fsi_read_grid_file(ctx, options, sim->folder, "brinkman", &sim->fluid.grid,
                                   &sim->forcing->brinkman, &unused));
    if (fsi_on(options, OPT_BOUSSINESQ) && !(fsi_on(options, OPT_GRAVITY) && sim->scalar))
        return FSI_REFUSE(ctx, "%s: boussinesq needs gravity and concentration; turn both on",
                          fsi_origin(options, OPT_BOUSSINESQ));
    for (int c = 0; c < 2 && fsi_on(options, OPT_BOUSSINESQ); c++)
        FSI_NEW_FIELD(ctx, &sim->fluid.grid, sim->forcing->buoyancy[c]);
    FSI_TRY(add_wave(ctx, sim, OPT_REST_LENGTH_AMPLITUDE, &fsi_springs, 3, 1));
    return add_wave(ctx, sim, OPT_TARGET_AMPLITUDE, &fsi_targets, 2, 2);
}

void fsi_drive_structure(const fsi_sim *sim)
{
    for (const fsi_wave *wave = sim->forcing->waves;
         wave < sim->forcing->waves + sim->forcing->n_waves; wave++) {
        const double phase = sin(2 * FSI_PI * wave->frequency * sim->time);
        for (long i = 0; i < wave->base.rows; i++)
            for (long j = 0; j < wave->base.cols; j++)
                fsi_row(wave->target, i)[j] =
                    fsi_row(wave->base, i)[j] + phase * fsi_row(wave->amplitude, i)[j];
    }
}

static double inflow_factor(const fsi_options *options, double time)
{
    const double turns = fsi_real(options, OPT_INFLOW_FREQUENCY) * time,
                 wave = sin(2 * FSI_PI * turns);
    return (const double[]){1, wave, fabs(wave),
                            tanh(turns)}[options->values[OPT_INFLOW_WAVE].word];
}

/* The nodes of component c whose coordinate lies in [low, high], as a half-open range. */
static void nodes_between(const fsi_grid *grid, int c, int axis, const double bounds[2],
                          long range[2])
{
    const long n = axis ? grid->ny : grid->nx;
    for (range[0] = 0; range[0] < n && fsi_node(grid, c, axis, range[0]) < bounds[0];)
        range[0]++;
    for (range[1] = range[0]; range[1] < n && fsi_node(grid, c, axis, range[1]) <= bounds[1];)
        range[1]++;
}

/* f −= K (u − U) */
static void add_inflow(const fsi_sim *sim, int c)
{
    const fsi_options *options = sim->options;
    const fsi_fluid *fluid = &sim->fluid;
    const double K = fsi_real_or(options, OPT_INFLOW_STIFFNESS, fluid->rho / (2 * fluid->dt));
    const double peak =
                     fsi_list(options, OPT_INFLOW_VELOCITY)[c] * inflow_factor(options, sim->time),
                 *walls = fsi_list(options, OPT_INFLOW_WALLS);
    long columns[2], rows[2];
    nodes_between(&fluid->grid, c, 0, fsi_list(options, OPT_INFLOW_BOX), columns);
    nodes_between(&fluid->grid, c, 1, fsi_list(options, OPT_INFLOW_BOX) + 2, rows);
    for (long j = rows[0]; j < rows[1]; j++) {
        const double y = fsi_node(&fluid->grid, c, 1, j);
        const double U =
            walls
                ? peak * fmax(0, 4 * (walls[1] - y) * (y - walls[0]) / pow(walls[1] - walls[0], 2))
                : peak;
        for (long i = columns[0]; i < columns[1]; i++)
            fsi_field_row(&fluid->grid, fluid->f[c], j)[i] -=
                K * (fsi_field_row(&fluid->grid, fluid->u[c], j)[i] - U);
    }
}

/* f += ρ b C tanh(20 t) − μ B u, on top of the steady force. */
FSI_VECTORISED static void set_volume_forces(void *data, fsi_share share)
{
    const fsi_sim *sim = data;
    const fsi_forcing *forcing = sim->forcing;
    const fsi_grid *grid = &sim->fluid.grid;
    const double lift = forcing->buoyancy[0] ? sim->fluid.rho * tanh(20 * sim->time) : 0;
    const long nx = grid->nx;
    for (int c = 0; c < 2; c++)
        for (long j = share.begin; j < share.end; j++) {
            double *f = fsi_field_row(grid, sim->fluid.f[c], j);
            const double *u = fsi_field_row(grid, sim->fluid.u[c], j),
                         steady = forcing->steady[c][j];
#pragma omp simd
            for (long i = 0; i < nx; i++)
                f[i] = steady;
            for (long i = 0; forcing->brinkman && i < nx; i++)
                f[i] -= sim->fluid.mu * fsi_shifted(grid, forcing->brinkman, c, 1, i, j) * u[i];
            for (long i = 0; forcing->buoyancy[c] && i < nx; i++)
                f[i] += lift * fsi_shifted(grid, forcing->buoyancy[c], c, 1, i, j) *
                        fsi_shifted(grid, sim->scalar->C, c, 1, i, j);
        }
}

fsi_status fsi_force_fluid(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_parallel(sim->fluid.workers, sim->fluid.grid.ny, set_volume_forces, sim);
    for (int c = 0; c < 2 && fsi_given(sim->options, OPT_INFLOW_BOX); c++)
        add_inflow(sim, c);
    return fsi_hook_external_force(ctx, sim);
}
