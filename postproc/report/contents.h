/* What a report shows. */
#ifndef FSI_CONTENTS_H
#define FSI_CONTENTS_H

#include "postproc/metrics/flow_errors.h"
#include "postproc/metrics/forecast_errors.h"
#include "shared/data/history.h"

/* A model in a report: its forecast, its training and its spectrum. */
typedef struct {
    const char *label;
    int style; /* of its curves, from 1 */
    fsi_comparison comparison;
    fsi_mat losses; /* one row, or none */
    double seconds; /* that its training took */
    bool by_adam;   /* its losses are of whole iterations, and comparable with the others' */
    bool is_ablation, is_peer;
    long n_eigenvalues;
    const double *re, *im;
} fsi_shown_model;

#define FSI_EULER_LABEL "forward Euler"
#define FSI_UNCONSTRAINED_LABEL "D unconstrained"

enum { FSI_MOST_SHOWN_MODELS = 7 };

typedef struct {
    const json_t *metrics;
    const fsi_history *history; /* NULL without a flow simulation */
    /* Is shown when there is neither a flow nor a forecast; may be NULL. */
    const fsi_trajectory *trajectory;
    fsi_shown_model models[FSI_MOST_SHOWN_MODELS];
    long n_models;
    const fsi_trajectory *band; /* the lower and upper edges about the first forecast; or NULL */
    const char *band_label;
    const fsi_flow_pair *flows; /* or NULL */
} fsi_report;

#endif
