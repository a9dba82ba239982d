/* Judging a claim of the paper by the errors of one or more trained models. */
#ifndef FSI_POSTPROC_METRICS_VERDICT_H
#define FSI_POSTPROC_METRICS_VERDICT_H

#include "postproc/metrics/forecast_errors.h"
#include "postproc/metrics/json.h"

enum { FSI_MOST_BOUNDS = 4 };

/* Errors, by their names in metrics.json, and the most that each may be. */
typedef struct {
    const char *figures[FSI_MOST_BOUNDS];
    double bounds[FSI_MOST_BOUNDS];
    long count;
} fsi_claim_test;

/* How one model did. */
typedef struct {
    double values[FSI_MOST_BOUNDS];
    double holds_to; /* the last sample within the bound; NaN unless that is on the perimeter */
    double last;     /* sample */
    double last_trained;
} fsi_claim_errors;

/* From text such as "angle 10, centre 0.006"; `origin` starts a message. */
fsi_status fsi_parse_claim_test(fsi_ctx *ctx, const char *text, const char *origin,
                                fsi_claim_test *out);
/* Without a comparison, those of a training run that diverged. */
fsi_claim_errors fsi_claim_errors_of(const fsi_claim_test *test, const fsi_comparison *comparison);
/* Sets seeds, outcome, verdict, and the median, least and most of each figure. */
fsi_status fsi_judge_claim(fsi_ctx *ctx, const fsi_claim_test *test, const fsi_claim_errors *trials,
                           long count, json_t *out);

#endif
