/* A claim of the paper beside our verdicts on it. */
#ifndef FSI_CLAIM_H
#define FSI_CLAIM_H

#include "postproc/report/page.h"

enum { FSI_JUDGED_MODELS = 3 };
/* The models on which a claim is judged: their keys under paper.judged, and their headings. */
extern const char *const fsi_judged_models[FSI_JUDGED_MODELS][2];

/* A cell of a table, coloured by the outcome. */
void fsi_put_verdict(const fsi_page *page, const json_t *metrics, long model, const char *key);
/* Nothing if the case has no claim. */
void fsi_put_claim(const fsi_page *page, const json_t *metrics);

#endif
