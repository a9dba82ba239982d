#include "postproc/metrics/verdict.h"

#include "shared/text/text.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <math.h>
#include <string.h>

static const double round_off = 1e-9; /* of a bound */

typedef struct {
    double median, least, most;
} summary;

fsi_status fsi_parse_claim_test(fsi_ctx *ctx, const char *text, const char *origin,
                                fsi_claim_test *out)
{
    char *words = fsi_format(ctx, "%s", text), *rest;
    FSI_GOT(words);
    out->count = 0;
    for (char *figure = strtok_r(words, " ,", &rest); figure;
         figure = strtok_r(NULL, " ,", &rest)) {
        const char *bound = strtok_r(NULL, " ,", &rest);
        if (out->count == FSI_MOST_BOUNDS || !bound ||
            !fsi_parse_number(bound, '.', &out->bounds[out->count]))
            return FSI_REFUSE(ctx,
                              "%s: claim_test is not understood; write up to four figures, each "
                              "with its bound, such as: angle 10, centre 0.006",
                              origin);
        out->figures[out->count++] = figure;
    }
    return FSI_OK;
}

fsi_claim_errors fsi_claim_errors_of(const fsi_claim_test *test, const fsi_comparison *comparison)
{
    fsi_claim_errors trial = {.holds_to = NAN};
    json_t *errors =
        comparison ? fsi_errors_json(&comparison->errors, comparison->last_trained) : NULL;
    for (long k = 0; k < test->count; k++) {
        const double value = fsi_json_figure(errors, test->figures[k]);
        trial.values[k] = isnan(value) ? INFINITY : value;
    }
    if (test->count == 1 && strcmp(test->figures[0], "perimeter") == 0)
        trial.holds_to = comparison && comparison->reference.is_points
                             ? (double)fsi_perimeter_holds_to(comparison, test->bounds[0])
                             : 0;
    if (comparison) {
        trial.last = (double)(comparison->reference.n_times - 1);
        trial.last_trained = (double)comparison->last_trained;
    }
    json_decref(errors);
    return trial;
}

/* Sorts the values. */
static summary sum_up(double *values, long count, json_t *out)
{
    gsl_sort(values, 1, (size_t)count);
    const summary s = {gsl_stats_median_from_sorted_data(values, 1, (size_t)count), values[0],
                       values[count - 1]};
    fsi_json_number(out, "median", s.median);
    fsi_json_number(out, "least", s.least);
    fsi_json_number(out, "most", s.most);
    return s;
}

static const char *describe_error(fsi_ctx *ctx, const char *figure, summary s, double bound,
                                  long seeds)
{
    const bool is_angle = strcmp(figure, "angle") == 0,
               is_length = strcmp(figure, "centre") == 0 || strcmp(figure, "position") == 0 ||
                           strcmp(figure, "rms") == 0;
    const double factor = is_angle || is_length ? 1 : 100;
    const char *unit = is_angle    ? "°"
                       : is_length ? ""
                                   : "%",
               *range = seeds > 1
                            ? fsi_format(ctx, " (%.2g to %.2g)", factor * s.least, factor * s.most)
                            : "";
    if (s.most < round_off * bound)
        return fsi_format(ctx, "the %s has no error", figure);
    return range ? fsi_format(ctx, "the %s error is %.3g%s%s, against %g%s", figure,
                              factor * s.median, unit, range, factor * bound, unit)
                 : NULL;
}

/* The paper states no horizon for the perimeter, so the verdict is a step. */
static fsi_status judge_horizon(fsi_ctx *ctx, const fsi_claim_errors *trials, long count,
                                double *scratch, json_t *out)
{
    for (long k = 0; k < count; k++)
        scratch[k] = trials[k].holds_to;
    const summary s = sum_up(scratch, count, fsi_json_child(out, "holds_to"));
    const char *range = count > 1 ? fsi_format(ctx, " (%.0f to %.0f)", s.least, s.most) : "";
    const bool fails_in_training = s.median <= trials->last_trained;
    FSI_GOT(range);
    fsi_json_text(ctx, out, "outcome",
                  s.median == trials->last ? "reproduced"
                  : fails_in_training      ? "not reproduced"
                                           : "for a time");
    fsi_json_text(ctx, out, "verdict",
                  fsi_format(ctx, "%sholds to step %.0f%s of %.0f%s",
                             s.median == trials->last ? "reproduced: "
                             : fails_in_training      ? "not reproduced: "
                                                      : "",
                             s.median, range, trials->last,
                             fails_in_training ? ", so not past the training window" : ""));
    return FSI_OK;
}

fsi_status fsi_judge_claim(fsi_ctx *ctx, const fsi_claim_test *test, const fsi_claim_errors *trials,
                           long count, json_t *out)
{
    const char *text = "";
    double *scratch;
    bool holds = true;
    FSI_NEW(ctx, scratch, count);
    fsi_json_count(out, "seeds", count);
    for (long j = 0; j < test->count; j++) {
        for (long k = 0; k < count; k++)
            scratch[k] = trials[k].values[j];
        const summary s = sum_up(scratch, count, fsi_json_child(out, test->figures[j]));
        const char *part = describe_error(ctx, test->figures[j], s, test->bounds[j], count);
        FSI_GOT(part);
        FSI_GOT(text = fsi_format(ctx, "%s%s%s", text, j ? "; " : "", part));
        holds = holds && s.median <= test->bounds[j];
    }
    if (!isnan(trials->holds_to))
        return judge_horizon(ctx, trials, count, scratch, out);
    const char *outcome = holds ? "reproduced" : "not reproduced";
    fsi_json_text(ctx, out, "outcome", outcome);
    fsi_json_text(ctx, out, "verdict", fsi_format(ctx, "%s: %s", outcome, text));
    return FSI_OK;
}
