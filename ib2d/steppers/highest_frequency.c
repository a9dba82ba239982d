#include "ib2d/steppers/highest_frequency.h"

#include "ib2d/fluid/fluid.h"
#include "shared/numerics/random.h"

static const double stir =
    0.1; /* share of noise in the start, so that a mode that has stiffened is found */

fsi_status fsi_stiffness_new(fsi_ctx *ctx, const fsi_system *system, fsi_part_filter *takes,
                             fsi_stiffness *out)
{
    fsi_grid *grid = &out->ideal.grid;
    FSI_TRY(fsi_row_set_new(ctx, &system->structure, takes, &out->set));
    FSI_NEW(ctx, out->mode, out->set.room);
    if (out->set.room == 0)
        return FSI_OK;
    FSI_NEW(ctx, out->scaled, out->set.room);
    FSI_NEW(ctx, out->forces, 2 * system->now.n);
    FSI_TRY(fsi_inviscid_twin(ctx, &system->fluid, &out->ideal));
    return fsi_coupling_new(ctx, grid, grid->scheme, system->now.n, &out->coupling);
}

/* IB2d's law reverses the forces on a beam's ends, which makes long waves far stiffer. */
static void reverse_ends(const fsi_stiffness *s, double scale)
{
    for (long r = 0; r < s->set.count; r++) {
        const fsi_constraint_row *row = &s->set.rows[r];
        for (int end = 0; row->reverses_ends && end < FSI_ROW_POINTS; end += 2)
            fsi_axpy(2, -2 * scale * s->scaled[r], row->slope[end],
                     s->forces + 2 * row->point[end]);
    }
}

/* mode ← √K (B M Bᵀ + 1/m) √K mode, from a mode of length 1. Returns the new length. */
static double iterate(fsi_stiffness *s, const fsi_system *system)
{
    const fsi_constraint_row *rows = s->set.rows;
    const long count = s->set.count;
    const double length = sqrt(fsi_dot(count, s->mode, s->mode));
    for (long r = 0; r < count; r++) {
        s->scaled[r] = length > 0 ? s->mode[r] / (sqrt(rows[r].compliance) * length) : 0;
        s->mode[r] = rows[r].inverse_mass * s->scaled[r];
    }
    fsi_zero(2 * system->now.n, s->forces);
    fsi_add_row_forces(&s->set, s->scaled, 1 / system->now.spacing, s->forces);
    reverse_ends(s, 1 / system->now.spacing);
    fsi_clear_vector_field(&s->ideal.grid, s->ideal.f);
    fsi_spread(&s->coupling, s->forces, system->loads.weight, s->ideal.f);
    s->ideal.solver->respond(&s->ideal, s->ideal.f, s->ideal.carrier);
    fsi_interpolate(&s->coupling, s->ideal.carrier, s->forces);
    fsi_add_row_strains(&s->set, s->forces, 1, s->mode);
    for (long r = 0; r < count; r++)
        s->mode[r] /= sqrt(rows[r].compliance);
    return sqrt(fsi_dot(count, s->mode, s->mode));
}

static void choose_start(fsi_stiffness *s, const fsi_system *system, const double *hint)
{
    const long count = s->set.count;
    fsi_random random = fsi_random_seeded(system->now.step, FSI_STREAM_STIFFNESS);
    if (hint && fsi_all_finite(2 * system->now.n, hint)) {
        fsi_zero(count, s->mode);
        fsi_add_row_strains(&s->set, hint, 1, s->mode);
        for (long r = 0; r < count; r++)
            s->mode[r] /= sqrt(s->set.rows[r].compliance);
    }
    const double length = sqrt(fsi_dot(count, s->mode, s->mode));
    for (long r = 0; r < count; r++)
        s->mode[r] = (length > 0 && isfinite(length) ? s->mode[r] / length : 0) +
                     stir * fsi_uniform(&random, -1, 1) / sqrt((double)count);
}

double fsi_highest_frequency(fsi_stiffness *s, const fsi_system *system, const double *hint,
                             int iterations)
{
    double eigenvalue = 0;
    if (s->set.room == 0)
        return 0;
    fsi_gather_rows(&s->set, (fsi_linearisation){.now = &system->now, .x = system->now.X});
    choose_start(s, system, hint);
    fsi_coupling_locate(&s->coupling, system->now.X);
    for (int k = 0; k < iterations; k++)
        eigenvalue = iterate(s, system);
    fsi_clear_vector_field(&s->ideal.grid, s->ideal.f);
    fsi_clear_vector_field(&s->ideal.grid, s->ideal.carrier);
    return sqrt(eigenvalue);
}
