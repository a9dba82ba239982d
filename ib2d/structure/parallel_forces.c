/* The points are cut into ranges, and the records into batches. A batch that stays within one range
 * goes to that range's worker, so no two write one point. The others follow on one thread: few do
 * where neighbours have near numbers. */
#include "ib2d/structure/parallel_forces.h"

#include "shared/parallel.h"

enum {
    POINTS_PER_RANGE = 2048,
    MOST_RANGES = 64,
    LEAST_BATCH = 32, /* records */
    MOST_BATCHES = 4096,
    STRADDLES = MOST_RANGES
};

typedef struct {
    fsi_ctx *ctx;
    const fsi_part *part;
    const fsi_step_points *now;
    const fsi_loads *loads;
    long ranges, batches;
    unsigned char range_of[MOST_BATCHES];
} summation;

static fsi_mat records_of(const summation *sum, long batch)
{
    const fsi_mat table = sum->part->table;
    const long first = table.rows * batch / sum->batches;
    return fsi_rows(table, first, table.rows * (batch + 1) / sum->batches - first);
}

/* In every step, since a hook may join other points. */
static void find_ranges(void *data, fsi_share batches)
{
    summation *sum = data;
    const long indices = sum->part->kind->indices;
    for (long b = batches.begin; b < batches.end; b++) {
        const fsi_mat records = records_of(sum, b);
        long low = sum->now->n, high = 0;
        for (long k = 0; k < indices; k++)
            for (long i = 0; i < records.rows; i++) {
                low = fsi_min(low, (long)fsi_row(records, i)[k]);
                high = fsi_max(high, (long)fsi_row(records, i)[k]);
            }
        const long range = low * sum->ranges / sum->now->n;
        sum->range_of[b] =
            (unsigned char)(high * sum->ranges / sum->now->n == range ? range : STRADDLES);
    }
}

static void add_ranges(void *data, fsi_share ranges)
{
    const summation *sum = data;
    fsi_part slice = *sum->part;
    for (long b = 0; b < sum->batches; b++)
        if (sum->range_of[b] >= ranges.begin && sum->range_of[b] < ranges.end) {
            slice.table = records_of(sum, b);
            slice.kind->force(sum->ctx, &slice, sum->now, sum->loads);
        }
}

fsi_status fsi_add_part_force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                              const fsi_loads *loads, int workers)
{
    const long ranges = fsi_min(MOST_RANGES, now->n / POINTS_PER_RANGE);
    if (!part->kind->is_local || ranges < 2 || part->table.rows < POINTS_PER_RANGE)
        return part->kind->force(ctx, part, now, loads);
    summation sum = {.ctx = ctx,
                     .part = part,
                     .now = now,
                     .loads = loads,
                     .ranges = ranges,
                     .batches = fsi_min(MOST_BATCHES, part->table.rows / LEAST_BATCH)};
    fsi_parallel(workers, sum.batches, find_ranges, &sum);
    fsi_parallel(workers, ranges, add_ranges, &sum);
    add_ranges(&sum, (fsi_share){STRADDLES, STRADDLES + 1, 0});
    return FSI_OK;
}
