/* The Hankel DMD peer. Its rank is chosen as our size is, by forecasting held-back training data.
 */
#include "rom/fit/hankel.h"
#include "rom/fit/problem.h"

static fsi_status fit_dmd(fsi_ctx *ctx, const fsi_hankel *hankel, long order, fsi_fitted *out)
{
    const fsi_dataset *data = hankel->data;
    fsi_model *model = &out->model;
    fsi_linear system;
    FSI_TRY(fsi_hankel_system(ctx, hankel, order, &system));
    FSI_TRY(fsi_model_new(ctx, order, data->l, data->l, model));
    FSI_TRY(fsi_starts_from_data(ctx, data, out));
    FSI_NEW(ctx, model->rest, data->l);
    model->step = FSI_DMD;
    model->S = system.A;
    fsi_mat_copy(fsi_t(system.C), model->R);
    fsi_gemv(1, system.C, system.rest, 0, model->rest);
    for (long s = 0; s < data->count; s++)
        for (long i = 0; i < order; i++)
            FSI_AT(out->starts, s, i) = FSI_AT(hankel->first, s, i) - system.rest[i];
    return fsi_hankel_gain(ctx, hankel, &system, system.rest, &model->gain);
}

static fsi_status choose_rank(fsi_ctx *ctx, const fsi_problem *problem,
                              const fsi_reduction *reduction, const fsi_hankel *hankel, long *rank,
                              double *held_back)
{
    const long asked = fsi_min(fsi_int(problem->options, OPT_LATENT), hankel->rank);
    double best = INFINITY;
    *rank = fsi_max(1, asked);
    *held_back = NAN;
    for (long order = *rank; order <= (asked ? asked : hankel->rank); order += 1 + order / 16) {
        fsi_block *mark = fsi_mark(ctx);
        fsi_fitted fitted;
        fsi_misfit misfit;
        FSI_TRY(fit_dmd(ctx, hankel, order, &fitted));
        FSI_TRY(fsi_misfit_of(ctx, &problem->data, hankel->data, reduction, &fitted, &misfit));
        fsi_release(ctx, mark);
        if (misfit.head + misfit.tail < 0.9 * best) {
            best = misfit.head + misfit.tail;
            *rank = order;
            *held_back = sqrt(misfit.tail);
        }
    }
    return FSI_OK;
}

fsi_status fsi_train_dmd(fsi_ctx *ctx, const fsi_problem *problem, fsi_model *out, double *error)
{
    const bool plain = fsi_force_is_identity(problem);
    fsi_reduction reduction;
    fsi_dataset reduced, head;
    fsi_hankel hankel;
    fsi_fitted fitted, earlier;
    fsi_misfit misfit, earlier_misfit;
    long rank;
    double held_back;
    FSI_TRY(fsi_reduce(ctx, problem, 32, plain, &reduction, &reduced));
    FSI_TRY(fsi_dataset_head(ctx, &reduced, FSI_HEAD_SHARE, &head));
    FSI_TRY(fsi_hankel_of(ctx, &head, !plain, &hankel));
    FSI_TRY(choose_rank(ctx, problem, &reduction, &hankel, &rank, &held_back));
    FSI_TRY(fit_dmd(ctx, &hankel, rank, &earlier));
    FSI_TRY(
        fsi_misfit_of(ctx, &problem->data, &problem->data, &reduction, &earlier, &earlier_misfit));
    FSI_TRY(fsi_hankel_of(ctx, &reduced, !plain, &hankel));
    FSI_TRY(fit_dmd(ctx, &hankel,
                    fsi_min(fsi_max(rank, fsi_int(problem->options, OPT_LATENT)), hankel.rank),
                    &fitted));
    FSI_TRY(fsi_misfit_of(ctx, &problem->data, &problem->data, &reduction, &fitted, &misfit));
    if (earlier_misfit.head < misfit.head) { /* a refit can put a pole outside the unit circle */
        fitted = earlier;
        misfit = earlier_misfit;
    }
    FSI_TRY(fsi_set_prior(ctx, &reduced, false, &fitted));
    *out = fitted.model;
    fsi_copy(out->p, fitted.starts.a, out->z_initial); /* the gain carries it to other series */
    FSI_TRY(fsi_lift_model(ctx, &reduction, out));
    out->noise = misfit.head_each;
    out->held_back = held_back;
    out->held_back_hold_last = sqrt(fsi_hold_last_misfit(&problem->data, &head));
    *error = misfit.head;
    FSI_GOT(out->description = fsi_format(ctx, "Hankel DMD of rank %ld", out->p));
    return FSI_OK;
}
