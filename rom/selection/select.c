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

/* A model that leaves this share of the spread has found no cycle, so its source is no merit. */
static const double unexplained = 0.8;
/* A fit that leaves this share of the spread says little, so its held-back part counts more. */
static const double poor_fit = 0.5, tail_weight = 4;
enum { FINALISTS = 4 };
enum { DONE, SCORE, WEIGHTS, SCORE_COLUMNS };

typedef struct {
    fsi_window head, whole;
    fsi_candidate_list list;
    fsi_training_state scores; /* a row for each candidate */
    fsi_trial trials[FSI_MAX_CANDIDATES];
    fsi_round round;
    double spread; /* of the data */
} selection;

/* The fitted part counts too: the end of a decaying record may hold nothing but noise. */
static double score(const selection *state, const fsi_candidate *candidate,
                    const fsi_misfit *misfit)
{
    const bool fits_poorly = sqrt(misfit->fitted) > poor_fit * state->spread;
    const double error = sqrt(misfit->fitted + (fits_poorly ? tail_weight : 1) * misfit->held_back),
                 score_factor = candidate->family->score_factor;
    const bool is_no_cycle = candidate->family->has_source && error > unexplained * state->spread;
    return error * (is_no_cycle ? fmax(score_factor, 1 / score_factor) : score_factor);
}

static fsi_status score_candidate(fsi_ctx *ctx, void *data, long index)
{
    selection *state = data;
    const fsi_candidate *candidate = &state->list.items[index];
    double *row = fsi_row(state->scores.values, index);
    fsi_trial *result = &state->trials[index];
    if (row[DONE] != 0 || candidate->family->round != state->round)
        return FSI_OK;
    fsi_status status = candidate->family->fitter->fit(ctx, &state->head, candidate, NULL, result);
    if (status != FSI_OK && fsi_must_give_up(ctx))
        return status;
#pragma omp critical(fsi_scores)
    {
        row[DONE] = 1;
        row[SCORE] = status == FSI_OK ? score(state, candidate, &result->misfit) : INFINITY;
        row[WEIGHTS] = (double)result->n_weights;
        status = fsi_save_training_state(ctx, state->head.problem, &state->scores);
    }
    return status;
}

/* A checksum of the list, which a double holds exactly. */
static double checksum_of(const fsi_candidate_list *list)
{
    uint64_t hash = FSI_HASH_START;
    for (const fsi_candidate *c = list->items; c < list->items + list->count; c++) {
        hash = fsi_hash(hash, c->family->name, strlen(c->family->name));
        hash = fsi_hash(hash, c->key, sizeof c->key);
    }
    return (double)(hash >> 12U);
}

/* Whether models with a source are so far ahead that none which only loses energy has a chance. */
static bool needs_a_source(const selection *state)
{
    double with = INFINITY, without = INFINITY;
    for (long k = 0; k < state->list.count; k++) {
        const fsi_family *family = state->list.items[k].family;
        double *best = family->has_source ? &with : &without;
        if (family->round < FSI_SLOW_ROUND)
            *best = fmin(*best, FSI_AT(state->scores.values, k, SCORE));
    }
    return far_better * with < fmin(without, state->spread);
}

/* Scores of this round and of later ones are left out, so that threads and checkpoints do not
 * change it. */
static double best_so_far(const selection *state)
{
    double best = INFINITY;
    for (long k = 0; k < state->list.count; k++)
        if (state->list.items[k].family->round < state->round)
            best = fmin(best, FSI_AT(state->scores.values, k, SCORE));
    return fmax(best, round_off * state->spread);
}

static fsi_status score_in_rounds(fsi_ctx *ctx, selection *state)
{
    const fsi_candidate_list *list = &state->list;
    for (state->round = 0; state->round < FSI_ROUNDS; state->round++) {
        if (state->round == FSI_SLOW_ROUND && needs_a_source(state))
            break;
        state->head.abandon_above = far_better * best_so_far(state);
        FSI_TRY(fsi_run_jobs(ctx, "training", list->count, score_candidate, state));
    }
    state->head.abandon_above = 0;
    for (long k = 0; k < list->count; k++)
        if (list->items[k].family->round >= state->round)
            FSI_AT(state->scores.values, k, SCORE) = INFINITY;
    return FSI_OK;
}

static fsi_status score_all(fsi_ctx *ctx, const fsi_family *const *families, selection *state)
{
    const fsi_problem *problem = state->head.problem;
    fsi_candidate_list *list = &state->list;
    list->ctx = ctx;
    list->window = &state->head;
    list->asked = fsi_int(problem->options, OPT_LATENT);
    while ((list->family = *families++))
        if (list->family->fitter->is_readout || !problem->needs_readout)
            FSI_TRY(list->family->propose(list));
    FSI_TRY(list->status);
    if (list->count == 0)
        return FSI_REFUSE(ctx,
                          "%s: no model of the kind and size asked for suits these data; raise "
                          "--latent, or leave it and --damping at auto",
                          problem->path);
    state->scores = (fsi_training_state){
        .min_columns = SCORE_COLUMNS, .checksum = checksum_of(list), .saved = fsi_seconds()};
    FSI_NEW_MAT(ctx, state->scores.values, list->count, SCORE_COLUMNS);
    FSI_TRY(fsi_load_training_state(ctx, problem, &state->scores));
    return score_in_rounds(ctx, state);
}

static bool is_simpler(const double *row, const double *other)
{
    return row[WEIGHTS] < other[WEIGHTS] ||
           (row[WEIGHTS] == other[WEIGHTS] && row[SCORE] < other[SCORE]);
}

/* The simplest that is nearly as good as the best, or is below the floor; −1 if all failed. */
static long choose(fsi_mat scores, double floor)
{
    double best = INFINITY;
    long chosen = -1;
    for (long k = 0; k < scores.rows; k++)
        best = fmin(best, FSI_AT(scores, k, SCORE));
    for (long k = 0; k < scores.rows && isfinite(best); k++) {
        const bool is_good = FSI_AT(scores, k, SCORE) <= fmax(nearly_as_good * best, floor);
        if (is_good && (chosen < 0 || is_simpler(fsi_row(scores, k), fsi_row(scores, chosen))))
            chosen = k;
    }
    return chosen;
}

static fsi_status refit(fsi_ctx *ctx, const fsi_window *whole, const fsi_candidate *candidate,
                        const fsi_trial *earlier, fsi_trial *out)
{
    const fsi_fitter *fitter = candidate->family->fitter;
    fsi_trial fresh;
    FSI_TRY(fitter->fit(ctx, whole, candidate, earlier, out));
    if (!candidate->family->refits_afresh)
        return FSI_OK;
    if (fitter->fit(ctx, whole, candidate, NULL, &fresh) != FSI_OK)
        return fsi_must_give_up(ctx) ? FSI_FAILED : FSI_OK;
    if (fresh.misfit.fitted < out->misfit.fitted)
        *out = fresh;
    return FSI_OK;
}

/* Compare the chosen candidate with the best ones that have fewer weights, on runs left out. */
static fsi_status cross_validate(fsi_ctx *ctx, selection *state, long *chosen,
                                 fsi_unseen_errors *errors)
{
    const fsi_mat scores = state->scores.values;
    fsi_candidate finalists[FINALISTS];
    long places[FINALISTS], count = 0, winner;
    for (long next = *chosen; next >= 0 && count < FINALISTS; count++) {
        const double weights = FSI_AT(scores, next, WEIGHTS);
        finalists[count] = state->list.items[places[count] = next];
        next = -1;
        for (long k = 0; k < scores.rows; k++)
            if (state->list.items[k].family->has_source == finalists->family->has_source &&
                FSI_AT(scores, k, WEIGHTS) < weights &&
                FSI_AT(scores, k, SCORE) < (next < 0 ? far_better * FSI_AT(scores, *chosen, SCORE)
                                                     : FSI_AT(scores, next, SCORE)))
                next = k;
    }
    FSI_TRY(fsi_cross_validate(ctx, &state->whole, finalists, count, &winner, errors));
    const fsi_dependence was = state->head.dependence, is = state->whole.dependence;
    *chosen = places[winner];
    if (was.of_rates != is.of_rates || was.of_readout != is.of_readout ||
        was.is_logarithmic != is.is_logarithmic)
        state->trials[*chosen].fit = NULL;
    state->head.dependence = is;
    return FSI_OK;
}

static fsi_status finish_best(fsi_ctx *ctx, selection *state, fsi_trained *out)
{
    const fsi_problem *problem = state->head.problem;
    long chosen = choose(state->scores.values, round_off * state->spread);
    if (chosen < 0)
        return FSI_FAIL(ctx, "%s: no model could be fitted; check the data, or try --force learned",
                        problem->path);
    out->unseen = (fsi_unseen_errors){0, NAN, NAN, NAN, NAN, NAN};
    if (problem->varied.count > 0)
        FSI_TRY(cross_validate(ctx, state, &chosen, &out->unseen));
    const fsi_candidate *candidate = &state->list.items[chosen];
    const fsi_fitter *fitter = candidate->family->fitter;
    fsi_trial *judged = &state->trials[chosen], final;
    if (!judged->fit) /* a checkpoint gave the score, or the dependence has changed */
        FSI_TRY(fitter->fit(ctx, &state->head, candidate, NULL, judged));
    FSI_TRY(refit(ctx, &state->whole, candidate, judged, &final));
    FSI_TRY(fitter->finish(ctx, &state->head, candidate, judged, &out->validation));
    FSI_TRY(fitter->finish(ctx, &state->whole, candidate, &final, &out->final));
    if (out->final.idle > 0)
        fsi_notice(
            ctx,
            "the best model within --latent %ld uses %ld variables; the others are left uncoupled",
            out->final.dynamics.p, out->final.dynamics.p - out->final.idle);
    return fsi_fit_ensemble(ctx, &state->whole, candidate, &final, out);
}

fsi_status fsi_select_model(fsi_ctx *ctx, const fsi_problem *problem,
                            const fsi_family *const *families, fsi_trained *out)
{
    selection *state;
    FSI_NEW(ctx, state, 1);
    FSI_TRY(fsi_make_windows(ctx, problem, &state->whole, &state->head));
    state->spread = fsi_scaled_spread(&problem->data);
    state->head.dependence = state->whole.dependence = fsi_first_dependence(&problem->data);
    fsi_status status = score_all(ctx, families, state);
    if (status == FSI_OK)
        status = finish_best(ctx, state, out);
    if (status != FSI_OK && ctx->cause == FSI_INTERRUPTED)
        FSI_TRY(fsi_save_training_state(ctx, problem, &state->scores));
    return status;
}
