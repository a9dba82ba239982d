/* Edges that keep their length. As for a spring, a second row gives the stiffness T/ℓ across an
 * edge whose tension is T. */
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

enum { LENGTH = 2, BODY_INERTIA };

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    (void)ctx;
    part->data = (void *)&around->fluid->mu;
    return FSI_OK;
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    const double *mu = part->data;
    for (long i = 0; i < part->table.rows; i++) {
        const double *record = fsi_row(part->table, i),
                     tension = about->multipliers ? about->multipliers[2 * i] : 0;
        fsi_constraint_row *pair = rows + 2 * i;
        double along[2];
        const double length = fsi_pair_length(about->now, about->x, record, along);
        pair[0] = pair[1] = fsi_element_row(
            about, record, 2, fmax(0, tension) / (record[LENGTH] * about->now->spacing), 0);
        pair[0].strain = length - record[LENGTH];
        pair[0].compliance = fsi_least_compliance(record[BODY_INERTIA], *mu, about->bdf->gamma);
        fsi_set_pair_slopes(pair, along);
    }
    return 2 * part->table.rows;
}

static void show(const fsi_part *part, fsi_snapshot *snapshot)
{
    if (snapshot->links[FSI_LINKS_SPRINGS].rows == 0)
        snapshot->links[FSI_LINKS_SPRINGS] = fsi_cols(part->table, 0, 2);
}

const fsi_part_kind fsi_inextensible_edges = {
    .name = "inextensible_edges",
    .indices = 2,
    .columns = FSI_COLUMNS("a", "b", "length", "body_inertia"),
    .missing_in_rom = "lines that do not stretch",
    .start = start,
    .most_rows = fsi_two_rows_each,
    .linearise = linearise,
    .show = show,
};
