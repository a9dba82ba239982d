/* Each fit starts afresh, so that nothing of the run that is left out reaches it but the POD. */
#include "rom/selection/cross_validation.h"

#include "rom/parameters/monomials.h"
#include "rom/selection/validation_errors.h"
#include "shared/parallel.h"

enum { MOST_LEFT_OUT = 3, MOST_ENTRIES = 8 };
/* A cycle is judged by its amplitude and its period; a drift in phase alone is forgiven much. */
static const double period_weight = 4, pointwise_weight = 0.1;
static const double clearly_better = 0.8; /* ratio of scores, for a later entry to win */

typedef struct {
    long candidate;
    fsi_dependence dependence;
    fsi_unseen_errors errors[MOST_LEFT_OUT];
} entry;

typedef struct {
    const fsi_window *whole;
    const fsi_candidate *candidates;
    long left_out[MOST_LEFT_OUT], n_left_out;
    entry entries[MOST_ENTRIES];
    long n_entries;
} trials;

static long count_runs(const fsi_dataset *data)
{
    long runs = 0;
    FSI_EACH_SERIES (series, data)
        runs += series->in_run == 0;
    return runs;
}

/* With one run to spare, to leave out. */
static bool allows_quadratics(const fsi_dataset *data)
{
    const int terms = fsi_count_monomials(data, 2);
    return terms > fsi_count_monomials(data, 1) && terms < count_runs(data);
}

fsi_dependence fsi_first_dependence(const fsi_dataset *data)
{
    return (fsi_dependence){allows_quadratics(data) ? 2 : 1, 1, true};
}

static fsi_status without_run(fsi_ctx *ctx, long run, fsi_dataset *data)
{
    const fsi_dataset all = *data;
    FSI_TRY(fsi_dataset_view(ctx, &all, data));
    data->count = 0;
    FSI_EACH_SERIES (series, &all)
        if (series->run != run)
            data->series[data->count++] = *series;
    return FSI_OK;
}

static fsi_status fit_and_judge(fsi_ctx *ctx, const trials *all, const entry *e, long run,
                                fsi_unseen_errors *out)
{
    const fsi_candidate *candidate = &all->candidates[e->candidate];
    const fsi_samples *series = all->whole->data.series;
    fsi_window others = *all->whole;
    fsi_trial trial;
    fsi_fit_result result;
    others.dependence = e->dependence;
    others.has_flow = false;
    FSI_TRY(without_run(ctx, run, &others.data));
    FSI_TRY(without_run(ctx, run, &others.reduced));
    FSI_TRY(without_run(ctx, run, &others.shape));
    FSI_TRY(fsi_study_window(ctx, &others));
    FSI_TRY(candidate->family->fitting->fit(ctx, &others, candidate, NULL, &trial));
    FSI_TRY(candidate->family->fitting->finish(ctx, &others, candidate, &trial, &result));
    while (series->run != run)
        series++;
    return fsi_judge_unseen(ctx, &others, &result.dynamics, series, out);
}

static fsi_status run_trial(fsi_ctx *ctx, void *data, long index)
{
    trials *all = data;
    entry *e = &all->entries[index / all->n_left_out];
    fsi_unseen_errors *errors = &e->errors[index % all->n_left_out];
    fsi_block *mark = fsi_mark(ctx);
    if (errors->runs == 0 &&
        fit_and_judge(ctx, all, e, all->left_out[index % all->n_left_out], errors) != FSI_OK) {
        *errors = (fsi_unseen_errors){1, INFINITY, NAN, NAN, NAN, NAN};
        if (fsi_must_give_up(ctx))
            return FSI_FAILED;
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

static double mean_of(const trials *all, const entry *e, size_t offset)
{
    double sum = 0, count = 0;
    for (long k = 0; k < all->n_left_out; k++) {
        const double value = *(const double *)((const char *)&e->errors[k] + offset);
        sum += isnan(value) ? 0 : value;
        count += !isnan(value);
    }
    return count > 0 ? sum / count : NAN;
}

static fsi_unseen_errors mean_errors(const trials *all, const entry *e)
{
#define MEAN(name) .name = mean_of(all, e, offsetof(fsi_unseen_errors, name))
    return (fsi_unseen_errors){.runs = (double)all->n_left_out,
                               MEAN(normalised),
                               MEAN(interpolated),
                               MEAN(period),
                               MEAN(amplitude),
                               MEAN(distance)};
}

static double score(const trials *all, const entry *e)
{
    const fsi_unseen_errors mean = mean_errors(all, e);
    if (!isnan(mean.period))
        return pointwise_weight * mean.normalised + period_weight * mean.period + mean.amplitude;
    return mean.normalised + (isnan(mean.distance) ? 0 : mean.distance);
}

/* Leaves the winner as the only entry. */
static fsi_status hold_round(fsi_ctx *ctx, trials *all)
{
    FSI_TRY(
        fsi_run_jobs(ctx, "leaving out runs", all->n_entries * all->n_left_out, run_trial, all));
    for (long k = 1; k < all->n_entries; k++)
        if (score(all, &all->entries[k]) < clearly_better * score(all, all->entries))
            all->entries[0] = all->entries[k];
    all->n_entries = 1;
    return FSI_OK;
}

/* The most central runs, since the model is for values between those simulated. Any at a corner of
 * the ranges is taken only if there are no others. */
static void pick_runs(const fsi_run_values *varied, trials *all)
{
    double corner = 0, last = -1;
    for (long j = 0; j < varied->count; j++)
        corner = hypot(corner, fsi_is_varied(varied, j) ? 0.5 : 0);
    for (long after = -1; all->n_left_out < MOST_LEFT_OUT;) {
        long next = -1;
        for (long run = 0; run < varied->values.rows; run++) {
            const double remoteness = fsi_remoteness(varied, run);
            const bool is_untaken = remoteness > last || (remoteness == last && run > after);
            if (is_untaken && (next < 0 || remoteness < fsi_remoteness(varied, next)))
                next = run;
        }
        const bool has_inner =
            all->n_left_out > 0 && fsi_remoteness(varied, all->left_out[0]) < 0.999 * corner;
        if (next < 0 || (has_inner && fsi_remoteness(varied, next) >= 0.999 * corner))
            return;
        last = fsi_remoteness(varied, after = all->left_out[all->n_left_out++] = next);
    }
}

/* The simplest first, since a later one has to be clearly better. */
static void enter_forms(trials *all)
{
    static const fsi_dependence forms[] = {
        {1, 1, true}, {1, 1, false}, {2, 1, true}, {2, 1, false}, {2, 2, true}};
    const fsi_dataset *data = &all->whole->data;
    for (long k = 0; k < (data->n_parameters > 0 ? FSI_COUNT(forms) : 1); k++)
        if (forms[k].of_rates == 1 || allows_quadratics(data))
            all->entries[all->n_entries++].dependence = forms[k];
}

fsi_status fsi_choose_by_leaving_out(fsi_ctx *ctx, fsi_window *whole,
                                     const fsi_candidate *candidates, long count, long *chosen,
                                     fsi_unseen_errors *errors)
{
    const fsi_run_values *varied = &whole->problem->varied;
    long quantities = 0;
    trials *all;
    for (long j = 0; j < varied->count; j++)
        quantities += fsi_is_varied(varied, j);
    *chosen = 0;
    if (quantities == 0 || varied->values.rows < varied->n_parameters + 2)
        return FSI_OK;
    FSI_NEW(ctx, all, 1);
    all->whole = whole;
    all->candidates = candidates;
    pick_runs(varied, all);
    enter_forms(all);
    FSI_TRY(hold_round(ctx, all));
    for (long k = 1; k < fsi_min(count, MOST_ENTRIES); k++)
        all->entries[all->n_entries++] =
            (entry){.candidate = k, .dependence = all->entries->dependence};
    FSI_TRY(hold_round(ctx, all));
    *chosen = all->entries->candidate;
    whole->dependence = all->entries->dependence;
    *errors = mean_errors(all, all->entries);
    return FSI_OK;
}
