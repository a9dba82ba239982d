/* Each point is tied by a stiff spring to a ghost particle that carries the mass. */
#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

/* The file's mass moves past the anchor that the target law expects. */
enum { K = 1, POSITION = FSI_GHOST_POSITION, MASS = FSI_GHOST_MASS, VELOCITY = FSI_GHOST_VELOCITY };

enum { EARLIER_POSITION = 0, EARLIER_VELOCITY = 2, EARLIER_COLUMNS = 4 };

typedef struct {
    double gravity[2];
    fsi_mat earlier; /* a step ago, for the backward difference */
} ghosts;

static fsi_status prepare(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part)
{
    for (long i = 0; i < part->table.rows; i++) {
        double *row = fsi_row(part->table, i);
        row[MASS] = row[POSITION];
        if (row[MASS] <= 0)
            return FSI_REFUSE(ctx, "%s:%ld: the mass %g is not positive; correct it",
                              part->file.path, part->file.records[i].line, row[MASS]);
    }
    return fsi_anchor_at_points(ctx, points, n_points, part);
}

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    ghosts *own;
    FSI_NEW(ctx, own, 1);
    FSI_NEW_MAT(ctx, own->earlier, part->table.rows, EARLIER_COLUMNS);
    fsi_case_gravity(around->options, own->gravity);
    part->data = own;
    return FSI_OK;
}

/* Component c of T = k (Y + ½Δt V − H). */
static double tension(const double *row, const fsi_step_points *now, long c)
{
    const double ghost = row[POSITION + c] + now->dt / 2 * row[VELOCITY + c];
    return row[K] * fsi_nearest_image(ghost - now->H[2 * (long)row[0] + c], now->box[c]);
}

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    (void)ctx;
    for (long i = 0; i < part->table.rows; i++) {
        const double *row = fsi_row(part->table, i);
        for (long c = 0; c < 2; c++)
            loads->F[2 * (long)row[0] + c] += tension(row, now, c);
    }
    return FSI_OK;
}

static void take_midpoint_step(const fsi_part *part, const fsi_step_points *now)
{
    const double dt = now->dt, *gravity = ((const ghosts *)part->data)->gravity;
    for (long i = 0; i < part->table.rows; i++) {
        double *row = fsi_row(part->table, i), *Y = row + POSITION, *V = row + VELOCITY;
        for (long c = 0; c < 2; c++) {
            const double acceleration = gravity[c] - tension(row, now, c) / row[MASS];
            Y[c] += dt * (V[c] + dt / 2 * acceleration);
            V[c] += dt * acceleration;
        }
    }
}

/* Ŷ of the backward difference, for component c of ghost i. */
static double base_position(const fsi_part *part, fsi_bdf bdf, long i, long c)
{
    const ghosts *own = part->data;
    return fsi_bdf_base(bdf, FSI_AT(part->table, i, POSITION + c),
                        FSI_AT(own->earlier, i, EARLIER_POSITION + c));
}

/* Where it would be at the end of the step without its spring: Ŷ + γ (V̂ + γ g). */
static double free_flight(const fsi_part *part, fsi_bdf bdf, long i, long c)
{
    const ghosts *own = part->data;
    const double velocity = fsi_bdf_base(bdf, FSI_AT(part->table, i, VELOCITY + c),
                                         FSI_AT(own->earlier, i, EARLIER_VELOCITY + c));
    return base_position(part, bdf, i, c) + bdf.gamma * (velocity + bdf.gamma * own->gravity[c]);
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    for (long i = 0; i < part->table.rows; i++) {
        const double *record = fsi_row(part->table, i);
        double ghost[2];
        for (long c = 0; c < 2; c++)
            ghost[c] = about->bdf ? free_flight(part, *about->bdf, i, c) : record[POSITION + c];
        fsi_anchor_rows(about, record, ghost, rows + 2 * i);
        rows[2 * i].inverse_mass = rows[2 * i + 1].inverse_mass =
            1 / (about->now->spacing * record[MASS]);
    }
    return 2 * part->table.rows;
}

static void take_backward_step(const fsi_part *part, const fsi_solved_rows *solved)
{
    const ghosts *own = part->data;
    const double gamma = solved->bdf.gamma;
    for (long r = 0; r < 2 * part->table.rows; r++) {
        const long i = r / 2, c = r % 2;
        double *ghost = fsi_row(part->table, i), *earlier = fsi_row(own->earlier, i);
        const double position =
            free_flight(part, solved->bdf, i, c) +
            gamma * gamma * solved->rows[r].inverse_mass * solved->multipliers[r];
        const double velocity = (position - base_position(part, solved->bdf, i, c)) / gamma;
        earlier[EARLIER_POSITION + c] = ghost[POSITION + c];
        earlier[EARLIER_VELOCITY + c] = ghost[VELOCITY + c];
        ghost[POSITION + c] = position;
        ghost[VELOCITY + c] = velocity;
    }
}

static void commit(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved)
{
    if (solved)
        take_backward_step(part, solved);
    else
        take_midpoint_step(part, now);
}

static void list_state(const fsi_part *part, fsi_state_list *list)
{
    fsi_list_array(list, part->name, part->table);
    fsi_list_optional_array(list, "implicit/ghosts", ((const ghosts *)part->data)->earlier);
}

const fsi_part_kind fsi_masses = {
    .name = "masses",
    .extension = "mass",
    .enabled_by = OPT_MASS_PTS,
    .is_local = true,
    .indices = 1,
    .required = 3,
    .columns = FSI_COLUMNS("a", "k", "x", "y", "mass", "vx", "vy"),
    .law = &fsi_target_law,
    .missing_in_rom = "ghost masses and their weight",
    .prepare = prepare,
    .start = start,
    .force = force,
    .commit = commit,
    .most_rows = fsi_two_rows_each,
    .linearise = linearise,
    .list_state = list_state,
};
