#include "api/simulation/flow_writer.h"

#include "ib2d/snapshot.h"
#include "shared/options/record.h"

#include <math.h>

enum { MOST_NODES = 10000 }; /* a finer grid is averaged over squares of cells */

fsi_status fsi_flow_writer_new(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim,
                               const char *path, fsi_flow_writer *out)
{
    *out = (fsi_flow_writer){.path = fsi_flow_path(ctx, path)};
    FSI_GOT(out->path);
    if (!fsi_given(options, OPT_FLOW) || fsi_is(options, OPT_FLOW, "none"))
        return FSI_OK;
    const fsi_snapshot s = fsi_sim_snapshot(sim);
    const long block = (long)ceil(sqrt((double)(s.nx * s.ny) / MOST_NODES));
    out->grid = (fsi_flow_grid){.values = fsi_is(options, OPT_FLOW, "velocity") ? 2 : 1,
                                .width = (s.nx + block - 1) / block,
                                .height = (s.ny + block - 1) / block,
                                .box = {s.lx, s.ly},
                                .cell = {s.lx / (double)s.nx, s.ly / (double)s.ny},
                                .block = block};
    FSI_NEW(ctx, out->field, s.nx * s.ny);
    return FSI_OK;
}

fsi_status fsi_flow_writer_begin(fsi_ctx *ctx, fsi_flow_writer *writer, const fsi_store *checkpoint,
                                 long rows)
{
    const fsi_flow_grid *grid = &writer->grid;
    uint64_t hash = FSI_HASH_START;
    if (grid->values == 0)
        return FSI_OK;
    if (checkpoint) {
        double halves[2];
        FSI_TRY(fsi_store_fill(ctx, checkpoint, "flow_hash", fsi_view(halves, 1, 2)));
        hash = (uint64_t)fmax(0, fmin(halves[0], UINT32_MAX)) << 32U |
               (uint64_t)fmax(0, fmin(halves[1], UINT32_MAX));
    }
    FSI_TRY(fsi_sample_file_open(ctx, writer->path, grid->values * grid->width * grid->height,
                                 &writer->samples));
    return fsi_sample_file_rewind(ctx, &writer->samples, rows, hash);
}

fsi_status fsi_flow_writer_append(fsi_ctx *ctx, fsi_flow_writer *writer, fsi_sim *sim)
{
    const fsi_flow_grid *grid = &writer->grid;
    const long block = grid->block;
    double *row = writer->samples.row;
    if (grid->values == 0)
        return FSI_OK;
    const fsi_snapshot s = fsi_sim_snapshot(sim);
    fsi_zero(writer->samples.width, row);
    row[0] = (double)sim->system.now.step;
    row[1] = fsi_clock(&sim->system);
    for (long k = 0; k < grid->values; k++) {
        s.field(s.source,
                grid->values == 1 ? FSI_FIELD_VORTICITY
                : k               ? FSI_FIELD_V
                                  : FSI_FIELD_U,
                writer->field);
        for (long j = 0; j < s.ny; j++)
            for (long i = 0; i < s.nx; i++) {
                const long cells = fsi_min(block, s.nx - i / block * block) *
                                   fsi_min(block, s.ny - j / block * block);
                row[2 + (j / block * grid->width + i / block) * grid->values + k] +=
                    writer->field[j * s.nx + i] / (double)cells;
            }
    }
    return fsi_sample_file_append(ctx, &writer->samples);
}

fsi_status fsi_flow_writer_checkpoint(fsi_ctx *ctx, fsi_flow_writer *writer, fsi_store *checkpoint)
{
    const uint64_t hash = writer->samples.hash;
    if (writer->grid.values == 0)
        return FSI_OK;
    fsi_store_put_vector(checkpoint, "flow_hash", 2,
                         (double[]){(double)(hash >> 32U), (double)(hash & UINT32_MAX)});
    return fsi_sample_file_sync(ctx, &writer->samples);
}

fsi_status fsi_flow_writer_finish(fsi_ctx *ctx, fsi_flow_writer *writer, long per_series,
                                  fsi_provenance made)
{
    fsi_options *undriven;
    if (writer->grid.values == 0)
        return FSI_OK;
    const char *grid = fsi_flow_grid_record(ctx, &writer->grid);
    FSI_GOT(grid);
    FSI_GOT(made.options = fsi_format(ctx, "%s%s", made.options, grid));
    FSI_NEW(ctx, undriven, 1);
    FSI_TRY(fsi_options_init(ctx, undriven));
    return fsi_sample_file_finish(ctx, &writer->samples, per_series,
                                  &(fsi_trajectory){.made = made}, undriven);
}
