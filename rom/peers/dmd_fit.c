#include "rom/peers/dmd_fit.h"

#include "rom/data/split.h"
#include "rom/fit/hankel.h"
#include "rom/fit/misfit.h"
#include "rom/fit/prior.h"
#include "rom/forecast/known_starts.h"
#include "rom/peers/control.h"
#include "rom/peers/dmd.h"

enum { MAX_COORDINATES = 32, RANKS_TRIED_ONE_BY_ONE = 16, MAX_CONTROLLED_STATES = 96 };
static const double clearly_better = 0.9; /* ratio of squared errors, for a higher rank to win */

typedef struct {
    const fsi_problem *problem;
    fsi_reduction reduction;
    fsi_dataset reduced, head;
} setting;

typedef struct {
    fsi_dmd dmd;
    fsi_mat starts;
    fsi_misfit misfit;
} trial;

/* Its misfit is split where `judged` ends. */
static fsi_status attempt(fsi_ctx *ctx, const setting *data, const fsi_hankel *hankel, long order,
                          const fsi_dataset *judged, trial *out)
{
    fsi_dmd *dmd = &out->dmd;
    fsi_linear system;
    *out = (trial){0};
    FSI_TRY(fsi_hankel_system(ctx, hankel, order, &system));
    dmd->A = system.A;
    FSI_CLONE_MAT(ctx, dmd->R, fsi_t(system.C));
    FSI_NEW(ctx, dmd->rest, dmd->R.cols);
    fsi_gemv(1, system.C, system.rest, 0, dmd->rest);
    FSI_CLONE_MAT(ctx, out->starts, fsi_cols(hankel->first, 0, order));
    for (long s = 0; s < out->starts.rows; s++)
        fsi_axpy(order, -1, system.rest, fsi_row(out->starts, s));
    dmd->z_initial = out->starts.a; /* the gain carries it to other series */
    dmd->x_initial = data->reduced.series->x.a;
    FSI_TRY(fsi_hankel_gain(ctx, hankel, &system, system.rest, &dmd->gain));
    const fsi_dynamics bare = fsi_dmd_dynamics(dmd);
    return fsi_misfit_of(ctx, &data->problem->data, judged, &data->reduction, &bare, out->starts,
                         &out->misfit);
}

static fsi_status choose_rank(fsi_ctx *ctx, const setting *data, const fsi_hankel *hankel,
                              long *rank)
{
    const long asked = fsi_min(fsi_int(data->problem->options, OPT_LATENT), hankel->rank),
               last = asked ? asked : hankel->rank;
    double best = INFINITY;
    *rank = fsi_max(1, asked);
    for (long order = *rank; order <= last; order += 1 + order / RANKS_TRIED_ONE_BY_ONE) {
        fsi_block *mark = fsi_mark(ctx);
        trial result;
        FSI_TRY(attempt(ctx, data, hankel, order, &data->head, &result));
        fsi_release(ctx, mark);
        if (result.misfit.fitted + result.misfit.held_back < clearly_better * best) {
            best = result.misfit.fitted + result.misfit.held_back;
            *rank = order;
        }
    }
    return FSI_OK;
}

static fsi_status finish(fsi_ctx *ctx, const setting *data, const trial *result,
                         fsi_fit_result *out)
{
    const fsi_dynamics bare = fsi_dmd_dynamics(&result->dmd);
    fsi_dmd *dmd;
    FSI_NEW(ctx, dmd, 1);
    *dmd = result->dmd;
    FSI_TRY(fsi_lift_rows(ctx, &data->reduction, 0, false, &dmd->R));
    FSI_TRY(fsi_lift_point(ctx, &data->reduction, 0, &dmd->rest));
    FSI_TRY(fsi_lift_point(ctx, &data->reduction, 0, &dmd->x_initial));
    FSI_TRY(fsi_product(ctx, dmd->gain, data->reduction.project, &dmd->gain));
    *out = (fsi_fit_result){fsi_dmd_dynamics(dmd), .ignores_force = true};
    FSI_GOT(out->description = fsi_format(ctx, "Hankel DMD%s of rank %ld",
                                          bare.n_inputs > 0 ? " with control," : "", bare.p));
    FSI_TRY(fsi_remember_starts(ctx, &data->problem->data, &result->starts, &out->dynamics));
    return fsi_find_prior(ctx, &data->reduced, &bare, result->starts, bare.p, &out->dynamics.prior);
}

static fsi_status attempt_control(fsi_ctx *ctx, const setting *data, const fsi_dataset *fitted,
                                  long delays, trial *out)
{
    FSI_TRY(fsi_fit_control(ctx, fitted, delays, &out->dmd, &out->starts));
    const fsi_dynamics bare = fsi_dmd_dynamics(&out->dmd);
    return fsi_misfit_of(ctx, &data->problem->data, &data->head, &data->reduction, &bare,
                         out->starts, &out->misfit);
}

static double total(const trial *t)
{
    return t->misfit.fitted + t->misfit.held_back;
}

static fsi_status train_with_control(fsi_ctx *ctx, const setting *data, fsi_trained *out)
{
    const long l = data->reduced.l, most = fsi_int(data->problem->options, OPT_LATENT);
    trial best, other;
    FSI_TRY(attempt_control(ctx, data, &data->head, 1, &best));
    for (long delays = 2; delays * l <= (most ? most : MAX_CONTROLLED_STATES);
         delays += 1 + delays / 3) {
        if (attempt_control(ctx, data, &data->head, delays, &other) != FSI_OK)
            break;
        best = total(&other) < clearly_better * total(&best) ? other : best;
    }
    if (fsi_must_give_up(ctx))
        return FSI_FAILED;
    FSI_TRY(attempt_control(ctx, data, &data->reduced, best.dmd.A.rows / l, &other));
    FSI_TRY(finish(ctx, data, &best, &out->validation));
    return finish(ctx, data, total(&other) < total(&best) ? &other : &best, &out->final);
}

fsi_status fsi_train_dmd(fsi_ctx *ctx, const fsi_problem *problem, fsi_trained *out)
{
    const bool plain = fsi_force_is_identity(problem);
    setting data = {.problem = problem};
    fsi_hankel of_head, of_all;
    trial earlier, refitted;
    long rank;
    FSI_TRY(
        fsi_reduce(ctx, &problem->data, MAX_COORDINATES, plain, &data.reduction, &data.reduced));
    FSI_TRY(fsi_hold_back(ctx, &data.reduced, &data.head));
    if (problem->data.n_inputs > 0)
        return train_with_control(ctx, &data, out);
    FSI_TRY(fsi_hankel_of(ctx, &data.head, !plain, &of_head));
    FSI_TRY(choose_rank(ctx, &data, &of_head, &rank));
    FSI_TRY(attempt(ctx, &data, &of_head, rank, &data.reduced, &earlier));
    FSI_TRY(fsi_hankel_of(ctx, &data.reduced, !plain, &of_all));
    rank = fsi_min(fsi_max(rank, fsi_int(problem->options, OPT_LATENT)), of_all.rank);
    FSI_TRY(attempt(ctx, &data, &of_all, rank, &data.reduced, &refitted));
    /* A refit can put a pole outside the unit circle. */
    const trial *better = earlier.misfit.fitted < refitted.misfit.fitted ? &earlier : &refitted;
    FSI_TRY(finish(ctx, &data, &earlier, &out->validation));
    return finish(ctx, &data, better, &out->final);
}
