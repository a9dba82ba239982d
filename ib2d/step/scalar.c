#include "ib2d/step/scalar.h"

#include "ib2d/case/case.h"
#include "ib2d/fibres/fibres.h"
#include "shared/parallel.h"

fsi_status fsi_scalar_new(fsi_ctx *ctx, fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    fsi_scalar *scalar;
    double lead;
    FSI_NEW(ctx, scalar, 1);
    FSI_TRY(fsi_read_grid_file(ctx, sim->options, sim->folder, "concentration", grid, &scalar->C,
                               &lead));
    /* The older layout starts with the diffusivity, which IB2d's Python version takes from there.
     */
    scalar->diffusivity = fsi_real_or(sim->options, OPT_KDIFF, isnan(lead) ? 0 : lead);
    if (!isnan(lead) && lead != scalar->diffusivity)
        fsi_notice(
            ctx,
            "%s: kDiff is used, although the .concentration file starts with the diffusivity %g",
            fsi_origin(sim->options, OPT_KDIFF), lead);
    FSI_NEW_FIELD(ctx, grid, scalar->next);
    FSI_NEW(ctx, scalar->values, 2 * sim->n);
    FSI_NEW(ctx, scalar->weights, sim->n);
    sim->scalar = scalar;
    return fsi_coupling_new(ctx, grid, &fsi_collocated_scheme, sim->n, &scalar->coupling);
}

FSI_INLINE double square(double x)
{
    return x * x;
}

/* Fifth-order WENO slope at c[0], times the spacing, from c[−3] to c[3]. As in IB2d, the
 * smoothness indicators are the same for both signs of the velocity, and the third is one-sided
 * towards c[2]. */
FSI_INLINE double weno(const double *c, bool forward)
{
    double d[6], slope = 0, total = 0;
    for (int k = 0; k < 6; k++)
        d[k] = c[k - 2] - c[k - 3];
    const double S[4] = {2 * d[0] - 7 * d[1] + 11 * d[2], -d[1] + 5 * d[2] + 2 * d[3],
                         2 * d[2] + 5 * d[3] - d[4], 11 * d[3] - 7 * d[4] + 2 * d[5]};
    const double roughness[3] = {13.0 / 12 * square(d[2] - d[1]) + square(3 * d[2] - d[1]) / 4,
                                 13.0 / 12 * square(d[3] - d[2]) + square(d[2] + d[3]) / 4,
                                 13.0 / 12 * square(d[4] - d[3]) + square(3 * d[4] - d[3]) / 4};
    const double ideal[3] = {forward ? 0.1 : 0.3, 0.6, forward ? 0.3 : 0.1};
    for (int k = 0; k < 3; k++) {
        const double weight = ideal[k] / square(1e-6 + roughness[k]);
        slope += weight * S[forward ? k : k + 1];
        total += weight;
    }
    return slope / (6 * total);
}

typedef struct {
    const fsi_sim *sim;
    int first_axis, last_axis;
} sweep;

/* κ C_xx − u δC along one axis. */
FSI_INLINE double rate_along(const fsi_sim *sim, int axis, bool use_weno, long i, long j)
{
    const fsi_grid *grid = &sim->fluid.grid;
    const long reach = use_weno ? 3 : 1;
    double line[7] = {0}, *c = line + 3;
    for (long k = -reach; k <= reach; k++)
        c[k] = fsi_field_row(grid, sim->scalar->C,
                             axis ? j + k : j)[axis ? i : fsi_wrap(i + k, grid->nx)];
    const double u = fsi_shifted(grid, sim->fluid.u[axis], axis, -1, i, j),
                 h = axis ? grid->dy : grid->dx;
    const double slope = use_weno ? weno(c, u > 0) : u > 0 ? c[0] - c[-1] : c[1] - c[0];
    return (sim->scalar->diffusivity * (c[1] - 2 * c[0] + c[-1]) / h - u * slope) / h;
}

FSI_VECTORISED static void sweep_rows(void *data, fsi_share share)
{
    const sweep *s = data;
    const fsi_grid *grid = &s->sim->fluid.grid;
    const bool use_weno = fsi_on(s->sim->options, OPT_ADVECTION);
    for (long j = share.begin; j < share.end; j++)
        for (long i = 0; i < grid->nx; i++) {
            double rate = 0;
            for (int axis = s->first_axis; axis <= s->last_axis; axis++)
                rate += rate_along(s->sim, axis, use_weno, i, j);
            fsi_field_row(grid, s->sim->scalar->next, j)[i] =
                fsi_field_row(grid, s->sim->scalar->C, j)[i] + s->sim->fluid.dt * rate;
        }
}

/* next += Δt Q. The coupling moves pairs of values; the second of each is zero here. */
static void add_source(const fsi_sim *sim)
{
    const fsi_scalar *scalar = sim->scalar;
    const long model = fsi_int(sim->options, OPT_SOURCE);
    const double rate = sim->fluid.dt * fsi_real(sim->options, OPT_K_SOURCE),
                 saturation = fsi_real(sim->options, OPT_C_INF);
    fsi_coupling_locate(&scalar->coupling, sim->X);
    fsi_interpolate(&scalar->coupling, (double *[]){scalar->C, scalar->C}, scalar->values);
    for (double *c = scalar->values; c < scalar->values + 2 * sim->n; c += 2) {
        c[0] = rate * (model == 1 ? 1 : model == 2 ? saturation - c[0] : c[0]);
        c[1] = 0;
    }
    fsi_point_weights(sim, sim->X, scalar->weights);
    fsi_spread(&scalar->coupling, scalar->values, scalar->weights,
               (double *[]){scalar->next, scalar->next});
}

static void advance(fsi_sim *sim, int first_axis, int last_axis)
{
    fsi_scalar *scalar = sim->scalar;
    fsi_parallel(sim->fluid.workers, sim->fluid.grid.ny, sweep_rows,
                 &(sweep){sim, first_axis, last_axis});
    if (fsi_int(sim->options, OPT_SOURCE) != 0)
        add_source(sim);
    double *old = scalar->C;
    scalar->C = scalar->next;
    scalar->next = old;
}

bool fsi_scalar_step(fsi_sim *sim)
{
    const bool split = fsi_scalar_is_split(sim->options);
    advance(sim, 0, split ? 0 : 1);
    if (split)
        advance(sim, 1, 1);
    return fsi_mat_norm(fsi_field_view(&sim->fluid.grid, sim->scalar->C)) < 1e150;
}
