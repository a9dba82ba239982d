#include "ib2d/observe/pieces.h"

#include "ib2d/fluid/neighbours.h"
#include "ib2d/geometry/polygon.h"
#include "shared/data/outline.h"

#include <strings.h>

enum { MOST_PIECES = 500, UNOWNED = -1, BIN_CELLS = 2 };

static const double touching = 1.1; /* cells */

/* Each point leads to a lower one of its piece, and the first to itself. */
static long root_of(long *lead, long a)
{
    while (lead[a] != a)
        a = lead[a] = lead[lead[a]];
    return a;
}

static void join(long *lead, const long *owner, long a, long b)
{
    const long first = root_of(lead, a), second = root_of(lead, b);
    if (owner[a] == UNOWNED && owner[b] == UNOWNED)
        lead[fsi_max(first, second)] = fsi_min(first, second);
}

static void join_by_elements(const fsi_structure *structure, const long *owner, long *lead,
                             bool *is_linked)
{
    FSI_EACH_PART (part, structure)
        for (long i = 0; part->kind->indexed_records == 0 && i < part->table.rows; i++)
            for (long k = 1; k < part->kind->indices; k++) {
                const long a = (long)FSI_AT(part->table, i, k - 1),
                           b = (long)FSI_AT(part->table, i, k);
                join(lead, owner, a, b);
                is_linked[a] = is_linked[b] = true;
            }
}

/* Along the curves that they trace, and with any within a cell. */
static fsi_status join_loose_points(fsi_ctx *ctx, const fsi_structure *structure,
                                    const fsi_grid *grid, const long *owner, const bool *is_linked,
                                    long *lead)
{
    const double *x = structure->points, reach = touching * fsi_longer_cell_side(grid);
    fsi_outline outline;
    fsi_neighbours near;
    FSI_TRY(fsi_outline_of(ctx, structure->n_shown, x, &outline));
    for (const fsi_chain *chain = outline.chains; chain < outline.chains + outline.n_chains;
         chain++)
        for (long a = chain->first + 1; a < chain->first + chain->count; a++)
            if (!is_linked[a] && !is_linked[a - 1])
                join(lead, owner, a - 1, a);
    FSI_TRY(fsi_neighbours_new(ctx, grid, BIN_CELLS, structure->n_shown, &near));
    fsi_sort_into_bins(&near, structure->n_shown, x);
    for (long a = 0; a < structure->n_shown; a++) {
        long heads[FSI_NEAR_BINS];
        for (int k = 0, bins = is_linked[a] || owner[a] != UNOWNED
                                   ? 0
                                   : fsi_bins_around(&near, x + 2 * a, heads);
             k < bins; k++)
            for (long b = heads[k]; b >= 0 && b < a; b = near.next[b])
                if (!is_linked[b] && root_of(lead, a) != root_of(lead, b) &&
                    fsi_distance(x + 2 * a, x + 2 * b) < reach)
                    join(lead, owner, a, b);
    }
    return FSI_OK;
}

static fsi_status add_piece(fsi_ctx *ctx, long *number, fsi_pieces *out)
{
    const char *name = NULL;
    for (bool is_taken = true; is_taken;) {
        FSI_GOT(name = fsi_format(ctx, "body%ld", ++*number));
        is_taken = false;
        for (long k = 0; k < out->count; k++)
            is_taken = is_taken || strcasecmp(out->bodies[k].name, name) == 0;
    }
    out->bodies[out->count++] = (fsi_body){.name = name, .parent = -1, .frame = FSI_NO_FRAME};
    return FSI_OK;
}

static fsi_status measure_pieces(fsi_ctx *ctx, const fsi_structure *structure,
                                 const fsi_pieces *pieces)
{
    double(*least)[2];
    FSI_NEW(ctx, least, pieces->count);
    for (int pass = 0; pass < 2; pass++)
        for (long a = 0; a < structure->n_shown; a++) {
            fsi_body *piece = &pieces->bodies[pieces->owner[a]];
            if (pieces->owner[a] < structure->n_bodies)
                continue;
            for (int c = 0; c < 2; c++) {
                const double x = structure->points[2 * a + c];
                double *low = &least[pieces->owner[a]][c];
                *low = piece->count > 0 ? fmin(*low, x) : x;
                piece->size[c] = pass ? fmax(piece->size[c], x - *low) : 0;
            }
            piece->count += !pass;
        }
    return FSI_OK;
}

fsi_status fsi_find_pieces(fsi_ctx *ctx, const fsi_structure *structure, const fsi_grid *grid,
                           const char *folder, fsi_pieces *out)
{
    const long n = structure->n_points, named = structure->n_bodies;
    long *lead, number = 0, lumped = 0;
    bool *is_linked;
    FSI_NEW(ctx, out->bodies, named + MOST_PIECES);
    FSI_NEW(ctx, out->owner, n);
    FSI_NEW(ctx, lead, n);
    FSI_NEW(ctx, is_linked, n);
    for (long a = 0; a < n; a++) {
        out->owner[a] = UNOWNED;
        lead[a] = a;
    }
    for (out->count = 0; out->count < named; out->count++) {
        const fsi_body body = out->bodies[out->count] = structure->bodies[out->count];
        for (long k = 0; k < body.count; k++)
            out->owner[body.first + k] = out->count;
        for (long k = 0; k < body.markers.count; k++) {
            out->owner[body.markers.first + k] = out->count;
            if (body.markers.first_inner > 0)
                out->owner[body.markers.first_inner + k] = out->count;
        }
    }
    join_by_elements(structure, out->owner, lead, is_linked);
    if (n > 0)
        FSI_TRY(join_loose_points(ctx, structure, grid, out->owner, is_linked, lead));
    for (long a = 0; a < n; a++) {
        const bool starts_one = out->owner[a] == UNOWNED && root_of(lead, a) == a;
        lumped += starts_one && out->count == named + MOST_PIECES;
        if (starts_one && lumped == 0)
            FSI_TRY(add_piece(ctx, &number, out));
        out->owner[a] = starts_one ? out->count - 1 : out->owner[root_of(lead, a)];
    }
    if (lumped > 0)
        fsi_notice(ctx,
                   "%s: the structure has more than %d pieces, so in the history %s stands for the "
                   "last %ld",
                   folder, MOST_PIECES, out->bodies[out->count - 1].name, lumped + 1);
    return measure_pieces(ctx, structure, out);
}
