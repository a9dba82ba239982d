/* Each fit starts afresh, so that nothing of the run that is left out reaches it but the POD. */
#include "rom/selection/cross_validation.h"

#include "rom/parameters/monomials.h"
#include "rom/selection/validation_errors.h"
#include "shared/parallel.h"

enum { MAX_LEFT_OUT = 3, MAX_CONTENDERS = 8 };
/* A cycle is judged by its amplitude and its period; a drift in phase alone counts for little. */
static const double period_weight = 4, pointwise_weight = 0.1;
static const double clearly_better = 0.8; /* ratio of scores, for a later contender to win */

typedef struct {
    long candidate;
    fsi_dependence dependence;
    fsi_unseen_errors errors[MAX_LEFT_OUT];
} contender;

typedef struct {
    const fsi_window *whole;
    const fsi_candidate *candidates;
    long left_out[MAX_LEFT_OUT], n_left_out;
    contender contenders[MAX_CONTENDERS];
    long n_contenders;
} trials;

static long count_runs(const fsi_dataset *data)
{
    long runs = 0;
    FSI_EACH_SERIES (series, data)
        runs += series->in_run == 0;
    return runs;
}

/* There must be a run for each term, and one more to leave out. */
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

static fsi_status fit_and_judge(fsi_ctx *ctx, const trials *all, const contender *e, long run,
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
    FSI_TRY(fsi_identify_modes(ctx, &others));
    FSI_TRY(candidate->family->fitter->fit(ctx, &others, candidate, NULL, &trial));
    FSI_TRY(candidate->family->fitter->finish(ctx, &others, candidate, &trial, &result));
    while (series->run != run)
        series++;
    return fsi_errors_at_unseen_run(ctx, &others, &result.dynamics, series, out);
}

static fsi_status run_trial(fsi_ctx *ctx, void *data, long index)
{
    trials *all = data;
    contender *e = &all->contenders[index / all->n_left_out];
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

static double mean_of(const trials *all, const contender *e, size_t offset)
{
    double sum = 0, count = 0;
    for (long k = 0; k < all->n_left_out; k++) {
        const double value = *(const double *)((const char *)&e->errors[k] + offset);
        sum += isnan(value) ? 0 : value;
        count += !isnan(value);
    }
    return count > 0 ? sum / count : NAN;
}

static fsi_unseen_errors mean_errors(const trials *all, const contender *e)
{
#define MEAN(name) .name = mean_of(all, e, offsetof(fsi_unseen_errors, name))
    return (fsi_unseen_errors){.runs = (double)all->n_left_out,
                               MEAN(normalised),
                               MEAN(interpolated),
                               MEAN(period),
                               MEAN(amplitude),
                               MEAN(distance)};
}

static double score(const trials *all, const contender *e)
{
    const fsi_unseen_errors mean = mean_errors(all, e);
    if (!isnan(mean.period))
        return pointwise_weight * mean.normalised + period_weight * mean.period + mean.amplitude;
    return mean.normalised + (isnan(mean.distance) ? 0 : mean.distance);
}

/* Leaves the winner as the only contender. */
static fsi_status keep_the_best(fsi_ctx *ctx, trials *all)
{
    FSI_TRY(
        fsi_run_jobs(ctx, "leaving out runs", all->n_contenders * all->n_left_out, run_trial, all));
    for (long k = 1; k < all->n_contenders; k++)
        if (score(all, &all->contenders[k]) < clearly_better * score(all, all->contenders))
            all->contenders[0] = all->contenders[k];
    all->n_contenders = 1;
    return FSI_OK;
}

/* The most central runs, since the model is for values between those simulated. Any at a corner of
 * the ranges is taken only if there are no others. */
static void pick_runs(const fsi_run_values *varied, trials *all)
{
    double corner = 0, last = -1;
    for (long j = 0; j < varied->count; j++)
        corner = hypot(corner, fsi_is_varied(varied, j) ? 0.5 : 0);
    for (long after = -1; all->n_left_out < MAX_LEFT_OUT;) {
        long next = -1;
        for (long run = 0; run < varied->values.rows; run++) {
            const double remoteness = fsi_distance_from_centre(varied, run);
            const bool is_untaken = remoteness > last || (remoteness == last && run > after);
            if (is_untaken && (next < 0 || remoteness < fsi_distance_from_centre(varied, next)))
                next = run;
        }
        const bool has_inner = all->n_left_out > 0 &&
                               fsi_distance_from_centre(varied, all->left_out[0]) < 0.999 * corner;
        if (next < 0 || (has_inner && fsi_distance_from_centre(varied, next) >= 0.999 * corner))
            return;
        last = fsi_distance_from_centre(varied, after = all->left_out[all->n_left_out++] = next);
    }
}

/* The simplest first, since a later one has to be clearly better. */
static void list_dependences(trials *all)
{
    static const fsi_dependence forms[] = {
        {1, 1, true}, {1, 1, false}, {2, 1, true}, {2, 1, false}, {2, 2, true}};
    const fsi_dataset *data = &all->whole->data;
    for (long k = 0; k < (data->n_parameters > 0 ? FSI_COUNT(forms) : 1); k++)
        if (forms[k].of_rates == 1 || allows_quadratics(data))
            all->contenders[all->n_contenders++].dependence = forms[k];
}

fsi_status fsi_cross_validate(fsi_ctx *ctx, fsi_window *whole, const fsi_candidate *candidates,
                              long count, long *chosen, fsi_unseen_errors *errors)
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
    list_dependences(all);
    FSI_TRY(keep_the_best(ctx, all));
    for (long k = 1; k < fsi_min(count, MAX_CONTENDERS); k++)
        all->contenders[all->n_contenders++] =
            (contender){.candidate = k, .dependence = all->contenders->dependence};
    FSI_TRY(keep_the_best(ctx, all));
    *chosen = all->contenders->candidate;
    whole->dependence = all->contenders->dependence;
    *errors = mean_errors(all, all->contenders);
    return FSI_OK;
}
