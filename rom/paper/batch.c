#include "rom/paper/batch.h"

#include "shared/parallel.h"

enum { MAX_GROUPS = 16, SERIES_PER_FAST_GEMM = 8 };
static const double min_work_of_a_group = 1e6; /* multiplications in one pass */

typedef struct {
    fsi_dataset data;
    fsi_bptt *bptt;
    fsi_gradient gradient;
    double weight, loss; /* its share of the samples, and the mean over them */
} group;

struct fsi_batch {
    group groups[MAX_GROUPS];
    long count;
    int workers;
};

/* The groups depend on the problem alone, so the number of threads does not change the result. Each
 * must repay its own factorisation and waking a thread. The ODE peer steps all series together. */
static long count_groups(const fsi_cell *cell, const fsi_dataset *data)
{
    const bool batched = fsi_energy_is(&cell->model.energy, FSI_QUADRATIC);
    const double work =
        (double)fsi_dataset_size(data) * (double)(cell->model.p * (cell->model.p + cell->model.l));
    const long most = fsi_min(MAX_GROUPS, data->count / (batched ? SERIES_PER_FAST_GEMM : 1));
    return cell->rule->couples_series
               ? 1
               : fsi_max(1, (long)fmin((double)most, work / min_work_of_a_group));
}

fsi_status fsi_batch_new(fsi_ctx *ctx, const fsi_cell *cell, const fsi_dataset *data,
                         fsi_batch **out)
{
    fsi_batch *batch;
    FSI_NEW(ctx, batch, 1);
    batch->count = count_groups(cell, data);
    batch->workers = (int)fsi_min(ctx->threads, batch->count);
    FSI_TRY(fsi_check_memory(
        ctx, 64 * fsi_dataset_span(data) * (double)(data->count * (cell->model.p + cell->model.l)),
        "training"));
    for (long k = 0; k < batch->count; k++) {
        group *g = &batch->groups[k];
        const long first = data->count * k / batch->count;
        g->data = *data;
        g->data.series += first;
        g->data.count = data->count * (k + 1) / batch->count - first;
        g->weight = (double)(fsi_dataset_size(&g->data) - g->data.count) /
                    (double)(fsi_dataset_size(data) - data->count);
        FSI_TRY(fsi_bptt_new(ctx, cell, &g->data, &g->bptt));
    }
    *out = batch;
    return FSI_OK;
}

static void run_share(void *data, fsi_share share)
{
    group *groups = data;
    for (group *g = groups + share.begin; g < groups + share.end; g++)
        g->loss = fsi_bptt_run(g->bptt, &g->gradient);
}

/* sum = a · part + b · sum */
static void blend(double a, const fsi_gradient *part, double b, const fsi_gradient *sum)
{
    const long p = sum->R.rows, l = sum->R.cols;
    fsi_mat_add(a, part->W, b, sum->W);
    fsi_mat_add(a, part->R, b, sum->R);
    fsi_mat_add(a, fsi_view(part->z, 1, p), b, fsi_view(sum->z, 1, p));
    fsi_mat_add(a, fsi_view(part->drift, 1, l), b, fsi_view(sum->drift, 1, l));
}

double fsi_batch_run(fsi_batch *batch, fsi_gradient *gradient)
{
    const group *groups = batch->groups;
    fsi_parallel(batch->workers, batch->count, run_share, batch->groups);
    double loss = groups->weight * groups->loss;
    *gradient = groups->gradient;
    for (long k = 1; k < batch->count; k++) {
        loss += groups[k].weight * groups[k].loss;
        blend(groups[k].weight, &groups[k].gradient, k == 1 ? groups->weight : 1, gradient);
    }
    return loss;
}
