/* Cells that come near each other bond with a spring, which breaks under too great a force. As in
 * IB2d, the distance tests use positions folded into the box and ignore periodicity. */
#include "ib2d/structure/parts/kinds.h"

/* The file has one number to a line. The table becomes a row for each pair of cells,
 * whose point numbers are −1 while they have no bond. */
enum { FIRST_POINT, REACH, STIFFNESS, FRACTURE, HEADER };
enum { REST = 2, BOND_COLUMNS };

typedef struct {
    long count, *first; /* cell c has the points from first[c] up to first[c + 1] */
    double reach, stiffness, fracture;
} cells;

static fsi_status prepare(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part)
{
    (void)points;
    const double *lines = part->table.a;
    cells *c;
    if (part->table.rows <= HEADER)
        return FSI_REFUSE(ctx,
                          "%s: is too short; give the first point, bonding distance, stiffness, "
                          "fracture limit and each cell's point count, one to a line",
                          part->file.path);
    FSI_NEW(ctx, c, 1);
    *c = (cells){part->table.rows - HEADER, NULL, lines[REACH], lines[STIFFNESS], lines[FRACTURE]};
    FSI_NEW(ctx, c->first, c->count + 1);
    c->first[0] = (long)lines[FIRST_POINT];
    for (long k = 0; k < c->count; k++) {
        const double size = lines[HEADER + k];
        if (size < 1 || size != floor(size) || (double)c->first[k] + size > (double)n_points)
            return FSI_REFUSE(ctx,
                              "%s:%ld: a cell of %g points does not fit in the structure's %ld; "
                              "correct the counts or index_base",
                              part->file.path, part->file.records[HEADER + k].line, size, n_points);
        c->first[k + 1] = c->first[k] + (long)size;
    }
    part->data = c;
    FSI_TRY(fsi_check_memory(ctx, 12 * (double)c->count * (double)c->count, part->file.path));
    FSI_NEW_MAT(ctx, part->table, c->count * (c->count - 1) / 2, BOND_COLUMNS);
    for (long i = 0; i < part->table.rows; i++)
        FSI_AT(part->table, i, 0) = FSI_AT(part->table, i, 1) = -1;
    return FSI_OK;
}

static double folded(const fsi_step_points *now, long a, long axis)
{
    return fsi_fold(now->H[2 * a + axis], now->box[axis]);
}

static void find_centre(const fsi_step_points *now, const cells *c, long k, double centre[2])
{
    const long a = c->first[k], opposite = a + (c->first[k + 1] - a) / 2;
    for (long axis = 0; axis < 2; axis++)
        centre[axis] = (folded(now, a, axis) + folded(now, opposite, axis)) / 2;
}

static double nearest_point(const fsi_step_points *now, const cells *c, long k, const double to[2])
{
    long best = c->first[k];
    double least = INFINITY;
    for (long a = c->first[k]; a < c->first[k + 1]; a++) {
        const double distance = hypot(folded(now, a, 0) - to[0], folded(now, a, 1) - to[1]);
        if (distance < least) {
            least = distance;
            best = a;
        }
    }
    return (double)best;
}

static void try_to_bond(const fsi_step_points *now, const cells *c, long k, long m, double *bond)
{
    double one[2], other[2], direction[2];
    find_centre(now, c, k, one);
    find_centre(now, c, m, other);
    if (hypot(one[0] - other[0], one[1] - other[1]) >= c->reach)
        return;
    bond[0] = nearest_point(now, c, k, other);
    bond[1] = nearest_point(now, c, m, one);
    bond[REST] = fsi_pair_length(now, now->H, bond, direction);
}

/* False if the bond is past its limit, and then it exerts nothing. */
static bool bond_force(const fsi_step_points *now, const cells *c, const double *bond, double T[2])
{
    const double tension = c->stiffness * (fsi_pair_length(now, now->H, bond, T) - bond[REST]);
    fsi_scale(2, tension, T);
    return !(tension * tension >= c->fracture);
}

/* A bond forms at its rest length, so it has no force in that step. */
static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    (void)ctx;
    for (long i = 0; i < part->table.rows; i++) {
        const double *bond = fsi_row(part->table, i);
        double T[2];
        if (bond[0] >= 0 && bond_force(now, part->data, bond, T))
            fsi_pull(loads, bond, T);
    }
    return FSI_OK;
}

static void commit(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved)
{
    (void)solved;
    const cells *c = part->data;
    double *bond = part->table.a, T[2];
    for (long k = 0; k < c->count; k++)
        for (long m = k + 1; m < c->count; m++, bond += BOND_COLUMNS) {
            if (bond[0] < 0)
                try_to_bond(now, c, k, m, bond);
            else if (!bond_force(now, c, bond, T))
                bond[0] = bond[1] = -1;
        }
}

static bool is_sound(const fsi_part *part, long n_points)
{
    for (long i = 0; i < part->table.rows; i++) {
        const double *bond = fsi_row(part->table, i);
        if (bond[0] != -1 && !(fsi_is_point(bond[0], n_points) && fsi_is_point(bond[1], n_points)))
            return false;
    }
    return true;
}

static void show(const fsi_part *part, fsi_snapshot *snapshot)
{
    snapshot->links[FSI_LINKS_BONDS] = fsi_cols(part->table, 0, 2);
}

const fsi_part_kind fsi_coagulation = {
    .name = "coagulation",
    .extension = "coagulation",
    .enabled_by = OPT_COAGULATION,
    .uncounted = true,
    .indices = 1,
    .indexed_records = 1,
    .required = 1,
    .columns = FSI_COLUMNS("value"),
    .missing_in_rom = "bonds that form and break",
    .prepare = prepare,
    .force = force,
    .commit = commit,
    .is_sound = is_sound,
    .show = show,
};
