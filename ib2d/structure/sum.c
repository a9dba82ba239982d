/* The points are cut into parts, and the records into batches. A batch that stays within one part
 * goes to that part's worker, so no two write one point. The others follow on one thread: few do
 * where neighbours have near numbers. */
#include "ib2d/structure/sum.h"

#include "shared/parallel.h"

enum {
    POINTS_PER_PART = 2048,
    MOST_PARTS = 64,
    LEAST_BATCH = 32, /* records */
    MOST_BATCHES = 4096,
    STRADDLES = MOST_PARTS
};

typedef struct {
    fsi_ctx *ctx;
    const fsi_fibre *fibre;
    const fsi_moment *now;
    const fsi_loads *loads;
    long parts, batches;
    unsigned char part_of[MOST_BATCHES];
} summation;

static fsi_mat records_of(const summation *sum, long batch)
{
    const fsi_mat table = sum->fibre->table;
    const long first = table.rows * batch / sum->batches;
    return fsi_rows(table, first, table.rows * (batch + 1) / sum->batches - first);
}

/* In every step, since a hook may join other points. */
static void find_parts(void *data, fsi_share batches)
{
    summation *sum = data;
    const long indices = sum->fibre->model->indices;
    for (long b = batches.begin; b < batches.end; b++) {
        const fsi_mat records = records_of(sum, b);
        long low = sum->now->n, high = 0;
        for (long k = 0; k < indices; k++)
            for (long i = 0; i < records.rows; i++) {
                low = fsi_min(low, (long)fsi_row(records, i)[k]);
                high = fsi_max(high, (long)fsi_row(records, i)[k]);
            }
        const long part = low * sum->parts / sum->now->n;
        sum->part_of[b] =
            (unsigned char)(high * sum->parts / sum->now->n == part ? part : STRADDLES);
    }
}

static void add_parts(void *data, fsi_share parts)
{
    const summation *sum = data;
    fsi_fibre slice = *sum->fibre;
    for (long b = 0; b < sum->batches; b++)
        if (sum->part_of[b] >= parts.begin && sum->part_of[b] < parts.end) {
            slice.table = records_of(sum, b);
            slice.model->force(sum->ctx, &slice, sum->now, sum->loads);
        }
}

fsi_status fsi_add_fibre_force(fsi_ctx *ctx, const fsi_fibre *fibre, const fsi_moment *now,
                               const fsi_loads *loads, int workers)
{
    const long parts = fsi_min(MOST_PARTS, now->n / POINTS_PER_PART);
    if (!fibre->model->is_local || parts < 2 || fibre->table.rows < POINTS_PER_PART)
        return fibre->model->force(ctx, fibre, now, loads);
    summation sum = {.ctx = ctx,
                     .fibre = fibre,
                     .now = now,
                     .loads = loads,
                     .parts = parts,
                     .batches = fsi_min(MOST_BATCHES, fibre->table.rows / LEAST_BATCH)};
    fsi_parallel(workers, sum.batches, find_parts, &sum);
    fsi_parallel(workers, parts, add_parts, &sum);
    add_parts(&sum, (fsi_share){STRADDLES, STRADDLES + 1, 0});
    return FSI_OK;
}
