#include "ib2d/steppers/highest_frequency.h"

#include "ib2d/fluid/fluid.h"
#include "shared/numerics/random.h"

static const double stir =
    0.1; /* share of noise in the start, so that a mode that has stiffened is found */

fsi_status fsi_stiffness_new(fsi_ctx *ctx, const fsi_sim *sim,
                             bool (*takes)(const struct fsi_part *part), fsi_stiffness *out)
{
    fsi_grid *grid = &out->ideal.grid;
    FSI_TRY(fsi_elements_new(ctx, &sim->structure, takes, &out->elements));
    FSI_NEW(ctx, out->mode, out->elements.count);
    if (out->elements.count == 0)
        return FSI_OK;
    FSI_NEW(ctx, out->scaled, out->elements.count);
    FSI_NEW(ctx, out->forces, 2 * sim->now.n);
    FSI_TRY(fsi_inviscid_twin(ctx, &sim->fluid, &out->ideal));
    return fsi_coupling_new(ctx, grid, grid->scheme, sim->now.n, &out->coupling);
}

static void clear(const fsi_grid *grid, double *const field[2])
{
    for (int c = 0; c < 2; c++)
        fsi_zero((grid->ny + 2) * grid->stride, fsi_whole_field(grid, field[c]).a);
}

/* IB2d's law reverses the forces on a beam's ends, which makes long waves far stiffer. */
static void reverse_ends(const fsi_stiffness *s, double scale)
{
    for (long r = s->elements.first_published;
         r < s->elements.first_published + s->elements.n_published; r++)
        for (int end = 0; end < FSI_ROW_POINTS; end += 2)
            fsi_axpy(2, -2 * scale * s->scaled[r], s->elements.rows[r].slope[end],
                     s->forces + 2 * (long)s->elements.rows[r].point[end]);
}

/* mode ← √K (B M Bᵀ + 1/m) √K mode, from a mode of length 1. Returns the new length. */
static double iterate(fsi_stiffness *s, const fsi_sim *sim)
{
    const fsi_element_row *rows = s->elements.rows;
    const long count = s->elements.count;
    const double length = sqrt(fsi_dot(count, s->mode, s->mode));
    for (long r = 0; r < count; r++) {
        s->scaled[r] = length > 0 ? sqrt(rows[r].stiffness) * s->mode[r] / length : 0;
        s->mode[r] = rows[r].lightness * s->scaled[r];
    }
    fsi_zero(2 * sim->now.n, s->forces);
    fsi_add_tensions(&s->elements, s->scaled, 1 / sim->now.spacing, s->forces);
    reverse_ends(s, 1 / sim->now.spacing);
    clear(&s->ideal.grid, s->ideal.f);
    fsi_spread(&s->coupling, s->forces, sim->loads.weight, s->ideal.f);
    s->ideal.solver->respond(&s->ideal, s->ideal.f, s->ideal.carrier);
    fsi_interpolate(&s->coupling, s->ideal.carrier, s->forces);
    fsi_add_strains(&s->elements, s->forces, 1, s->mode);
    for (long r = 0; r < count; r++)
        s->mode[r] *= sqrt(rows[r].stiffness);
    return sqrt(fsi_dot(count, s->mode, s->mode));
}

static void choose_start(fsi_stiffness *s, const fsi_sim *sim, const double *hint)
{
    const long count = s->elements.count;
    fsi_random random = fsi_random_seeded(sim->now.step, FSI_STREAM_STIFFNESS);
    if (hint && fsi_all_finite(2 * sim->now.n, hint)) {
        fsi_zero(count, s->mode);
        fsi_add_strains(&s->elements, hint, 1, s->mode);
        for (long r = 0; r < count; r++)
            s->mode[r] *= sqrt(s->elements.rows[r].stiffness);
    }
    const double length = sqrt(fsi_dot(count, s->mode, s->mode));
    for (long r = 0; r < count; r++)
        s->mode[r] = (length > 0 && isfinite(length) ? s->mode[r] / length : 0) +
                     stir * fsi_uniform(&random, -1, 1) / sqrt((double)count);
}

double fsi_highest_frequency(fsi_stiffness *s, const fsi_sim *sim, const double *hint,
                             int iterations)
{
    const struct fsi_part *frames = fsi_find_part(&sim->structure, &fsi_frames);
    double eigenvalue = 0;
    if (s->elements.count == 0)
        return 0;
    for (long f = 0; f < s->elements.n_frames; f++)
        fsi_rigid_guess(fsi_frame_at(frames, f), fsi_frame_state(frames, f), sim->now.time,
                        s->elements.systems[f].pose);
    fsi_linearise(&s->elements, &sim->now, sim->now.X, NULL, NULL);
    choose_start(s, sim, hint);
    fsi_coupling_locate(&s->coupling, sim->now.X);
    for (int k = 0; k < iterations; k++)
        eigenvalue = iterate(s, sim);
    clear(&s->ideal.grid, s->ideal.f);
    clear(&s->ideal.grid, s->ideal.carrier);
    return sqrt(eigenvalue);
}
