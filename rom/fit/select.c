/* The `auto` recipe: fit every candidate without the end of each series, judge it by forecasting
 * that end, take the smallest that is nearly as good as the best, and refit it to all the data. */
#include "rom/families/start.h"
#include "rom/fit/candidate.h"
#include "rom/fit/progress_file.h"
#include "shared/energy/learned.h"
#include "shared/numerics/random.h"
#include "shared/parallel.h"

enum { DONE, SCORE, PARAMETERS, VERDICT_COLUMNS };

typedef struct {
    fsi_window head, whole;
    fsi_candidate list[FSI_MOST_CANDIDATES];
    fsi_mat verdicts;                     /* a row for each candidate; what checkpoints hold */
    fsi_fitted fits[FSI_MOST_CANDIDATES]; /* without starts where a checkpoint gave the verdict */
    double saved;
    const fsi_candidate *chosen;
    fsi_fitted final;
    fsi_model *members;
} search;

static fsi_status make_window(fsi_ctx *ctx, const fsi_problem *problem,
                              const fsi_reduction *reduction, const fsi_dataset *reduced,
                              double share, fsi_window *out)
{
    *out = (fsi_window){.problem = problem, .reduction = reduction};
    FSI_TRY(fsi_dataset_head(ctx, &problem->data, share, &out->data));
    FSI_TRY(fsi_dataset_head(ctx, reduced, share, &out->reduced));

    if (problem->energy.n_terms > 0)
        FSI_TRY(fsi_displacement_modes(ctx, &out->data, 16, &out->modes));
    return fsi_hankel_of(ctx, &out->reduced, !fsi_force_is_identity(problem), &out->hankel);
}

static fsi_status misfit_of(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                            const fsi_fitted *fitted, fsi_misfit *out)
{
    return fsi_misfit_of(ctx, &w->problem->data, &w->data, fsi_is_reduced(c) ? w->reduction : NULL,
                         fitted, out);
}

/* The fitted part counts too: the end of a decaying record may hold nothing but noise. Constant
 * coupling on points drifts off later in ways that a short held-back end does not show, so where
 * flow coupling competes it has to be twice as good. */
static double score(const fsi_candidate *c, const fsi_misfit *misfit)
{
    return sqrt(misfit->head + misfit->tail) * (c->family == FSI_FLOW ? 0.5 : 1);
}

static fsi_status judge(fsi_ctx *ctx, void *data, long index)
{
    search *s = data;
    const fsi_candidate *c = &s->list[index];
    fsi_ctx scratch = fsi_child(ctx);
    fsi_fitted fitted;
    fsi_misfit misfit = {INFINITY, INFINITY, NULL, NULL};
    long parameters = 0;
    if (FSI_AT(s->verdicts, index, DONE) != 0)
        return FSI_OK;
    fsi_status status = fsi_fit_candidate(&scratch, &s->head, c, false, &fitted, &parameters);
    if (status == FSI_OK)
        status = misfit_of(&scratch, &s->head, c, &fitted, &misfit);
    if (status == FSI_OK)
        s->fits[index] = fitted;
    fsi_adopt(ctx, &scratch);
    if (status != FSI_OK && fsi_must_give_up(&scratch)) {
        fsi_adopt_error(ctx, &scratch);
        return status;
    }
#pragma omp critical(fsi_verdicts)
    {
        fsi_copy(VERDICT_COLUMNS, (double[]){1, score(c, &misfit), (double)parameters},
                 fsi_row(s->verdicts, index));
        status = fsi_progress_save(ctx, s->head.problem, s->verdicts, &s->saved);
    }
    return status;
}

/* Errors near round-off do not tell models apart. */
static long choose(const search *s, double floor)
{
    const double margin = 1.1;
    double best = INFINITY;
    long chosen = -1;
    for (long k = 0; k < s->verdicts.rows; k++)
        best = fmin(best, FSI_AT(s->verdicts, k, SCORE));
    for (long k = 0; k < s->verdicts.rows && isfinite(best); k++) {
        const double *v = fsi_row(s->verdicts, k),
                     *other = fsi_row(s->verdicts, fsi_max(0, chosen));
        if (v[SCORE] <= fmax(margin * best, floor) &&
            (chosen < 0 || v[PARAMETERS] < other[PARAMETERS] ||
             (v[PARAMETERS] == other[PARAMETERS] && v[SCORE] < other[SCORE])))
            chosen = k;
    }
    return chosen;
}

/* Longer data also give a better identified start, so both ways are tried. */
static fsi_status refit(fsi_ctx *ctx, search *s, fsi_fitted *earlier, fsi_misfit *misfit)
{
    long parameters;
    fsi_fitted fresh;
    fsi_misfit other;
    FSI_TRY(fsi_fit_candidate(ctx, &s->whole, s->chosen, true, earlier, &parameters));
    FSI_TRY(misfit_of(ctx, &s->whole, s->chosen, earlier, misfit));
    s->final = *earlier;
    if (!fsi_is_reduced(s->chosen))
        return FSI_OK;
    if (fsi_fit_candidate(ctx, &s->whole, s->chosen, false, &fresh, &parameters) != FSI_OK)
        return fsi_must_give_up(ctx) ? FSI_FAILED : FSI_OK;
    FSI_TRY(misfit_of(ctx, &s->whole, s->chosen, &fresh, &other));
    if (other.head < misfit->head) {
        s->final = fresh;
        *misfit = other;
    }
    return FSI_OK;
}

/* The Bayesian bootstrap on blocks, since neighbouring residuals are correlated. */
static fsi_status reweigh(fsi_ctx *ctx, fsi_random *random, fsi_window *w)
{
    enum { BLOCKS = 8 };
    FSI_TRY(fsi_dataset_head(ctx, &w->data, 1, &w->data));
    FSI_TRY(fsi_dataset_head(ctx, &w->reduced, 1, &w->reduced));
    for (long s = 0; s < w->data.count; s++) {
        const long n = w->data.series[s].x.rows;
        double blocks[BLOCKS], *weight;
        FSI_NEW(ctx, weight, n);
        for (long b = 0; b < BLOCKS; b++)
            blocks[b] = sqrt(-log(1 - fsi_uniform(random, 0, 1)));
        for (long k = 0; k < n; k++)
            weight[k] = blocks[k * BLOCKS / n];
        w->data.series[s].weight = w->reduced.series[s].weight = weight;
    }
    return FSI_OK;
}

static fsi_status fit_member(fsi_ctx *ctx, void *data, long index)
{
    const search *s = data;
    fsi_random random = fsi_random_seeded(
        1000 * fsi_int(s->whole.problem->options, OPT_SEED) + index, FSI_STREAM_ENSEMBLE);
    fsi_window window = s->whole;
    fsi_fitted member;
    long parameters;
    FSI_TRY(reweigh(ctx, &random, &window));
    FSI_TRY(fsi_fitted_clone(ctx, &s->final, &member));
    FSI_TRY(fsi_fit_candidate(ctx, &window, s->chosen, true, &member, &parameters));
    FSI_TRY(fsi_finish_candidate(ctx, &window, s->chosen, &member));
    s->members[index] = member.model;
    return FSI_OK;
}

static fsi_status search_candidates(fsi_ctx *ctx, const fsi_problem *problem, search *s)
{
    const bool identity = fsi_force_is_identity(problem),
               several_at_rest = problem->at_rest && problem->data.count > 1;
    fsi_reduction *reduction;
    fsi_dataset reduced;
    FSI_NEW(ctx, reduction, 1);
    FSI_TRY(fsi_reduce(ctx, problem, identity || several_at_rest ? FSI_LEARNED_MAX_RANK : 12,
                       identity, reduction, &reduced));
    FSI_TRY(make_window(ctx, problem, reduction, &reduced, FSI_HEAD_SHARE, &s->head));
    FSI_TRY(make_window(ctx, problem, reduction, &reduced, 1, &s->whole));
    fsi_leak leak = {0};
    if (problem->is_points)
        FSI_TRY(fsi_estimate_leak(ctx, &problem->data, &problem->energy, problem->at_rest, &leak));
    s->head.area_change = leak.area_change;
    FSI_NEW_MAT(ctx, s->verdicts, fsi_list_candidates(&s->head, s->list), VERDICT_COLUMNS);
    if (s->verdicts.rows == 0)
        return FSI_REFUSE(ctx,
                          "%s: no model of the kind and size asked for suits these data; raise "
                          "--latent, or leave it and --damping at auto",
                          problem->job->files->path);
    FSI_TRY(fsi_progress_load(ctx, problem, s->verdicts, VERDICT_COLUMNS));
    s->saved = fsi_seconds();
    return fsi_run_jobs(ctx, "training", s->verdicts.rows, judge, s);
}

static fsi_status finish_best(fsi_ctx *ctx, const fsi_problem *problem, search *s, fsi_model *out,
                              double *error)
{
    const long n_members = fsi_int(problem->options, OPT_ENSEMBLE);
    fsi_misfit held_back, final;
    long parameters;

    const double hold_last = sqrt(fsi_hold_last_misfit(&problem->data, &s->head.data));
    const long chosen = choose(s, 1e-7 * hold_last);
    if (chosen < 0)
        return FSI_FAIL(ctx, "%s: no model could be fitted; check the data, or try --force learned",
                        problem->job->files->path);
    s->chosen = &s->list[chosen];
    if (!s->fits[chosen].starts.a)
        FSI_TRY(fsi_fit_candidate(ctx, &s->head, s->chosen, false, &s->fits[chosen], &parameters));
    FSI_TRY(misfit_of(ctx, &s->head, s->chosen, &s->fits[chosen], &held_back));
    FSI_TRY(refit(ctx, s, &s->fits[chosen], &final));
    FSI_NEW(ctx, s->members, n_members);
    if (n_members > 0)
        FSI_TRY(fsi_run_jobs(ctx, "ensemble", n_members, fit_member, s));
    FSI_TRY(fsi_finish_candidate(ctx, &s->whole, s->chosen, &s->final));
    *out = s->final.model;
    out->members = s->members;
    out->n_members = n_members;
    out->noise = final.head_each;
    out->spread = held_back.tail_each;
    for (long j = 0; j < out->l; j++)
        out->spread[j] = fmax(out->spread[j], out->noise[j]);
    out->held_back = sqrt(held_back.tail);
    out->held_back_hold_last = hold_last;
    *error = final.head;
    return FSI_OK;
}

fsi_status fsi_train_auto(fsi_ctx *ctx, const fsi_problem *problem, fsi_model *out, double *error)
{
    search *s;
    FSI_NEW(ctx, s, 1);
    fsi_status status = search_candidates(ctx, problem, s);
    if (status == FSI_OK)
        status = finish_best(ctx, problem, s, out, error);
    if (status != FSI_OK && ctx->cause == FSI_INTERRUPTED)
        FSI_TRY(fsi_progress_save(ctx, problem, s->verdicts, &s->saved));
    return status;
}
