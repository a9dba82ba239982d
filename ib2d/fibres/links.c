/* .geo_connect: a point's weight is half the length of the links that start at it. */
#include "ib2d/fibres/fibres.h"

void fsi_point_weights(const fsi_sim *sim, const double *x, double *weights)
{
    const fsi_fibre *links = fsi_find_fibre(&sim->structure, &fsi_links);
    for (long a = 0; a < sim->n; a++)
        weights[a] = links ? 0 : sim->spacing;
    for (long i = 0; links && i < links->table.rows; i++) {
        const double *row = fsi_row(links->table, i);
        double direction[2];
        weights[(long)row[0]] += fsi_pair_length(sim, x, row, direction) / 2;
    }
}

static fsi_status force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre)
{
    (void)ctx, (void)fibre;
    fsi_point_weights(sim, sim->H, sim->weight);
    return FSI_OK;
}

const fsi_fibre_model fsi_links = {
    .name = "links",
    .extension = "geo_connect",
    .enabled_by = OPT_COUNT,
    .uncounted = true,
    .indices = 2,
    .required = 2,
    .columns = FSI_COLUMNS("a", "b"),
    .beyond_rom = "the changing weights of .geo_connect",
    .force = force,
};
