#include "rom/selection/ensemble.h"

#include "shared/numerics/random.h"
#include "shared/parallel.h"

enum { BLOCKS = 8, MEMBERS_PER_SEED = 1000 };

typedef struct {
    const fsi_window *window;
    const fsi_candidate *candidate;
    const fsi_trial *fitted;
    fsi_dynamics *members;
} ensemble;

/* The Bayesian bootstrap on blocks, since neighbouring residuals are correlated. */
static fsi_status reweigh(fsi_ctx *ctx, fsi_random *random, fsi_window *window)
{
    FSI_TRY(fsi_dataset_view(ctx, &window->data, &window->data));
    FSI_TRY(fsi_dataset_view(ctx, &window->reduced, &window->reduced));
    FSI_TRY(fsi_dataset_view(ctx, &window->shape, &window->shape));
    for (long s = 0; s < window->data.count; s++) {
        const long n = window->data.series[s].x.rows;
        double blocks[BLOCKS], *weight;
        FSI_NEW(ctx, weight, n);
        for (long b = 0; b < BLOCKS; b++)
            blocks[b] = sqrt(-log(1 - fsi_uniform(random, 0, 1)));
        for (long k = 0; k < n; k++)
            weight[k] = blocks[k * BLOCKS / n];
        window->data.series[s].weight = window->reduced.series[s].weight = weight;
        if (s < window->shape.count)
            window->shape.series[s].weight = weight;
    }
    return FSI_OK;
}

static fsi_status fit_member(fsi_ctx *ctx, void *data, long index)
{
    const ensemble *all = data;
    fsi_window window = *all->window;
    window.has_flow = false;
    const long seed = fsi_int(window.problem->options, OPT_SEED);
    fsi_random random = fsi_random_seeded(MEMBERS_PER_SEED * seed + index, FSI_STREAM_ENSEMBLE);
    const fsi_fitter *fitter = all->candidate->family->fitter;
    fsi_trial member;
    fsi_fit_result result;
    FSI_TRY(reweigh(ctx, &random, &window));
    FSI_TRY(fitter->fit(ctx, &window, all->candidate, all->fitted, &member));
    FSI_TRY(fitter->finish(ctx, &window, all->candidate, &member, &result));
    all->members[index] = result.dynamics;
    return FSI_OK;
}

fsi_status fsi_fit_ensemble(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            const fsi_trial *fitted, fsi_trained *out)
{
    out->n_members = fsi_int(window->problem->options, OPT_ENSEMBLE);
    if (out->n_members == 0)
        return FSI_OK;
    FSI_NEW(ctx, out->members, out->n_members);
    return fsi_run_jobs(ctx, "ensemble", out->n_members, fit_member,
                        &(ensemble){window, candidate, fitted, out->members});
}
