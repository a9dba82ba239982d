#include "rom/selection/select.h"

#include "rom/fit/checkpoint.h"
#include "rom/fit/misfit.h"
#include "rom/selection/cross_validation.h"
#include "rom/selection/ensemble.h"
#include "rom/selection/window.h"
#include "shared/options/record.h"
#include "shared/parallel.h"

/* Scores within this factor of the best are as good, and so are those at round-off, which is
 * relative to the spread of the data. */
static const double nearly_as_good = 1.1, round_off = 1e-7;

static const double far_better = 4; /* ratio of scores */

static const double unexplained = 0.8; /* share of the spread; noise is no reason for a source */
/* A fit that leaves this share of the spread says little, so its held-back part counts more. */
static const double poor_fit = 0.5, tail_weight = 4;
enum { FINALISTS = 4 };
enum { DONE, SCORE, PARAMETERS, VERDICT_COLUMNS };

typedef struct {
    fsi_window head, whole;
    fsi_menu menu;
    fsi_progress_state verdicts; /* a row for each candidate */
    fsi_trial trials[FSI_MOST_CANDIDATES];
    fsi_round round;
    double spread; /* of the data */
} contest;

/* The fitted part counts too: the end of a decaying record may hold nothing but noise. */
static double score(const contest *search, const fsi_candidate *candidate, const fsi_misfit *misfit)
{
    const bool fits_poorly = sqrt(misfit->head) > poor_fit * search->spread;
    const double error = sqrt(misfit->head + (fits_poorly ? tail_weight : 1) * misfit->tail),
                 handicap = candidate->family->handicap;
    const bool is_no_cycle = candidate->family->sustains && error > unexplained * search->spread;
    return error * (is_no_cycle ? fmax(handicap, 1 / handicap) : handicap);
}

static fsi_status judge(fsi_ctx *ctx, void *data, long index)
{
    contest *search = data;
    const fsi_candidate *candidate = &search->menu.items[index];
    double *verdict = fsi_row(search->verdicts.values, index);
    fsi_trial *result = &search->trials[index];
    if (verdict[DONE] != 0 || candidate->family->round != search->round)
        return FSI_OK;
    fsi_status status =
        candidate->family->fitting->fit(ctx, &search->head, candidate, NULL, result);
    if (status != FSI_OK && fsi_must_give_up(ctx))
        return status;
#pragma omp critical(fsi_verdicts)
    {
        verdict[DONE] = 1;
        verdict[SCORE] = status == FSI_OK ? score(search, candidate, &result->misfit) : INFINITY;
        verdict[PARAMETERS] = (double)result->n_parameters;
        status = fsi_progress_save(ctx, search->head.problem, &search->verdicts);
    }
    return status;
}

/* A checksum of the list, which a double holds exactly. */
static double meaning_of(const fsi_menu *menu)
{
    uint64_t hash = FSI_HASH_START;
    for (const fsi_candidate *c = menu->items; c < menu->items + menu->count; c++) {
        hash = fsi_hash(hash, c->family->name, strlen(c->family->name));
        hash = fsi_hash(hash, c->key, sizeof c->key);
    }
    return (double)(hash >> 12U);
}

/* Then no model that only loses energy has a chance. */
static bool needs_a_source(const contest *search)
{
    double with = INFINITY, without = INFINITY;
    for (long k = 0; k < search->menu.count; k++) {
        const fsi_family *family = search->menu.items[k].family;
        double *best = family->sustains ? &with : &without;
        if (family->round < FSI_SLOW_ROUND)
            *best = fmin(*best, FSI_AT(search->verdicts.values, k, SCORE));
    }
    return far_better * with < fmin(without, search->spread);
}

/* Later verdicts are left out, so that threads and checkpoints do not change it. */
static double best_so_far(const contest *search)
{
    double best = INFINITY;
    for (long k = 0; k < search->menu.count; k++)
        if (search->menu.items[k].family->round < search->round)
            best = fmin(best, FSI_AT(search->verdicts.values, k, SCORE));
    return fmax(best, round_off * search->spread);
}

static fsi_status judge_in_rounds(fsi_ctx *ctx, contest *search)
{
    const fsi_menu *menu = &search->menu;
    for (search->round = 0; search->round < FSI_ROUNDS; search->round++) {
        if (search->round == FSI_SLOW_ROUND && needs_a_source(search))
            break;
        search->head.hopeless = far_better * best_so_far(search);
        FSI_TRY(fsi_run_jobs(ctx, "training", menu->count, judge, search));
    }
    search->head.hopeless = 0;
    for (long k = 0; k < menu->count; k++)
        if (menu->items[k].family->round >= search->round)
            FSI_AT(search->verdicts.values, k, SCORE) = INFINITY;
    return FSI_OK;
}

static fsi_status judge_all(fsi_ctx *ctx, const fsi_family *const *families, contest *search)
{
    const fsi_problem *problem = search->head.problem;
    fsi_menu *menu = &search->menu;
    menu->ctx = ctx;
    menu->window = &search->head;
    menu->asked = fsi_int(problem->options, OPT_LATENT);
    for (; *families; families++)
        if ((*families)->fitting->has_readout || !problem->needs_readout)
            FSI_TRY((*families)->offer(menu));
    FSI_TRY(menu->status);
    if (menu->count == 0)
        return FSI_REFUSE(ctx,
                          "%s: no model of the kind and size asked for suits these data; raise "
                          "--latent, or leave it and --damping at auto",
                          problem->path);
    search->verdicts = (fsi_progress_state){
        .least_columns = VERDICT_COLUMNS, .meaning = meaning_of(menu), .saved = fsi_seconds()};
    FSI_NEW_MAT(ctx, search->verdicts.values, menu->count, VERDICT_COLUMNS);
    FSI_TRY(fsi_progress_load(ctx, problem, &search->verdicts));
    return judge_in_rounds(ctx, search);
}

static bool is_simpler(const double *verdict, const double *other)
{
    return verdict[PARAMETERS] < other[PARAMETERS] ||
           (verdict[PARAMETERS] == other[PARAMETERS] && verdict[SCORE] < other[SCORE]);
}

/* The simplest of those that are nearly as good as the best or below the floor; −1 if all failed.
 */
static long choose(fsi_mat verdicts, double floor)
{
    double best = INFINITY;
    long chosen = -1;
    for (long k = 0; k < verdicts.rows; k++)
        best = fmin(best, FSI_AT(verdicts, k, SCORE));
    for (long k = 0; k < verdicts.rows && isfinite(best); k++) {
        const bool is_good = FSI_AT(verdicts, k, SCORE) <= fmax(nearly_as_good * best, floor);
        if (is_good && (chosen < 0 || is_simpler(fsi_row(verdicts, k), fsi_row(verdicts, chosen))))
            chosen = k;
    }
    return chosen;
}

static fsi_status refit(fsi_ctx *ctx, const fsi_window *whole, const fsi_candidate *candidate,
                        const fsi_trial *earlier, fsi_trial *out)
{
    const fsi_fitting *fitting = candidate->family->fitting;
    fsi_trial fresh;
    FSI_TRY(fitting->fit(ctx, whole, candidate, earlier, out));
    if (!candidate->family->restarts)
        return FSI_OK;
    if (fitting->fit(ctx, whole, candidate, NULL, &fresh) != FSI_OK)
        return fsi_must_give_up(ctx) ? FSI_FAILED : FSI_OK;
    if (fresh.misfit.head < out->misfit.head)
        *out = fresh;
    return FSI_OK;
}

/* The favourite and its nearest rivals that have fewer parameters meet again, at runs left out. */
static fsi_status choose_again(fsi_ctx *ctx, contest *search, long *chosen,
                               fsi_unseen_errors *errors)
{
    const fsi_mat verdicts = search->verdicts.values;
    fsi_candidate finalists[FINALISTS];
    long places[FINALISTS], count = 0, winner;
    for (long next = *chosen; next >= 0 && count < FINALISTS; count++) {
        const double parameters = FSI_AT(verdicts, next, PARAMETERS);
        finalists[count] = search->menu.items[places[count] = next];
        next = -1;
        for (long k = 0; k < verdicts.rows; k++)
            if (search->menu.items[k].family->sustains == finalists->family->sustains &&
                FSI_AT(verdicts, k, PARAMETERS) < parameters &&
                FSI_AT(verdicts, k, SCORE) < (next < 0
                                                  ? far_better * FSI_AT(verdicts, *chosen, SCORE)
                                                  : FSI_AT(verdicts, next, SCORE)))
                next = k;
    }
    FSI_TRY(fsi_choose_by_leaving_out(ctx, &search->whole, finalists, count, &winner, errors));
    const fsi_dependence was = search->head.dependence, is = search->whole.dependence;
    *chosen = places[winner];
    if (was.of_rates != is.of_rates || was.of_readout != is.of_readout ||
        was.is_logarithmic != is.is_logarithmic)
        search->trials[*chosen].fit = NULL;
    search->head.dependence = is;
    return FSI_OK;
}

static fsi_status finish_best(fsi_ctx *ctx, contest *search, fsi_trained *out)
{
    const fsi_problem *problem = search->head.problem;
    long chosen = choose(search->verdicts.values, round_off * search->spread);
    if (chosen < 0)
        return FSI_FAIL(ctx, "%s: no model could be fitted; check the data, or try --force learned",
                        problem->path);
    out->unseen = (fsi_unseen_errors){0, NAN, NAN, NAN, NAN, NAN};
    if (problem->varied.count > 0)
        FSI_TRY(choose_again(ctx, search, &chosen, &out->unseen));
    const fsi_candidate *candidate = &search->menu.items[chosen];
    const fsi_fitting *fitting = candidate->family->fitting;
    fsi_trial *judged = &search->trials[chosen], final;
    if (!judged->fit) /* a checkpoint gave the verdict, or the dependence has changed */
        FSI_TRY(fitting->fit(ctx, &search->head, candidate, NULL, judged));
    FSI_TRY(refit(ctx, &search->whole, candidate, judged, &final));
    FSI_TRY(fitting->finish(ctx, &search->head, candidate, judged, &out->validation));
    FSI_TRY(fitting->finish(ctx, &search->whole, candidate, &final, &out->final));
    if (out->final.idle > 0)
        fsi_notice(
            ctx,
            "the best model within --latent %ld uses %ld variables; the others are left uncoupled",
            out->final.dynamics.p, out->final.dynamics.p - out->final.idle);
    return fsi_fit_ensemble(ctx, &search->whole, candidate, &final, out);
}

fsi_status fsi_select_model(fsi_ctx *ctx, const fsi_problem *problem,
                            const fsi_family *const *families, fsi_trained *out)
{
    contest *search;
    FSI_NEW(ctx, search, 1);
    FSI_TRY(fsi_make_windows(ctx, problem, &search->whole, &search->head));
    search->spread = fsi_scaled_spread(&problem->data);
    search->head.dependence = search->whole.dependence = fsi_first_dependence(&problem->data);
    fsi_status status = judge_all(ctx, families, search);
    if (status == FSI_OK)
        status = finish_best(ctx, search, out);
    if (status != FSI_OK && ctx->cause == FSI_INTERRUPTED)
        FSI_TRY(fsi_progress_save(ctx, problem, &search->verdicts));
    return status;
}
