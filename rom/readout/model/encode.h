/* The state of a readout model that best explains one sample. It minimises
 *
 *     |Cᵀφ(z) − y|², weighed by the precisions,  +  |z − guess|² / FSI_GUESS_DEVIATION²
 *
 * by the Gauss-Newton method, in which y enters only through C diag(precision) y. An exported model
 * runs this too, so it cannot use the library's minimiser. */
#ifndef FSI_ROM_READOUT_MODEL_ENCODE_H
#define FSI_ROM_READOUT_MODEL_ENCODE_H

#include "rom/readout/model/step.h"

#define FSI_GUESS_DEVIATION 0.3
#define FSI_DIFFERENCE_STEP 1e-6
enum { FSI_ENCODING_STEPS = 20, FSI_ENCODING_HALVINGS = 10 };

typedef struct {
    const fsi_readout *model;
    const fsi_readout_run *run;
    double guess[FSI_MAX_STATES], target[FSI_MAX_FEATURES];
} fsi_encoding;

/* The misfit at z, up to a constant. Sets `slope` to half its gradient in the features. */
static inline double fsi_misfit_at(const fsi_encoding *e, const double *z, double *slope)
{
    const int n = e->model->n_features;
    double features[FSI_MAX_FEATURES], misfit = 0;
    fsi_features_at(e->model, e->run, z, features);
    for (int k = 0; k < n; k++) {
        slope[k] = fsi_inner(n, e->model->gram + (long)k * n, features) - e->target[k];
        misfit += features[k] * (slope[k] - e->target[k]);
    }
    for (int i = 0; i < e->model->p; i++)
        misfit += pow((z[i] - e->guess[i]) / FSI_GUESS_DEVIATION, 2);
    return misfit;
}

/* ∂φ/∂z[i] */
static inline void fsi_feature_slopes(const fsi_encoding *e, const double *z, int i, double *out)
{
    double moved[FSI_MAX_STATES + 2] = {0}, behind[FSI_MAX_FEATURES];
    for (int k = 0; k < e->model->p; k++)
        moved[k] = z[k] + (k == i ? FSI_DIFFERENCE_STEP : 0);
    fsi_features_at(e->model, e->run, moved, out);
    moved[i] -= 2 * FSI_DIFFERENCE_STEP;
    fsi_features_at(e->model, e->run, moved, behind);
    for (int k = 0; k < e->model->n_features; k++)
        out[k] = (out[k] - behind[k]) / (2 * FSI_DIFFERENCE_STEP);
}

static inline void fsi_newton_step(const fsi_encoding *e, const double *z, const double *slope,
                                   double *step)
{
    const int p = e->model->p, n = e->model->n_features;
    const double stiffness = 1 / (FSI_GUESS_DEVIATION * FSI_GUESS_DEVIATION);
    double H[FSI_MAX_STATES][FSI_MAX_STATES], along[FSI_MAX_FEATURES], weighed[FSI_MAX_FEATURES];
    for (int i = 0; i < p; i++) {
        fsi_feature_slopes(e, z, i, along);
        step[i] = fsi_inner(n, along, slope) + stiffness * (z[i] - e->guess[i]);
        for (int k = 0; k < n; k++)
            weighed[k] = fsi_inner(n, e->model->gram + (long)k * n, along);
        for (int j = 0; j <= i; j++) {
            fsi_feature_slopes(e, z, j, along);
            H[i][j] = H[j][i] = fsi_inner(n, along, weighed) + (i == j ? stiffness : 0);
        }
    }
    fsi_eliminate(H, 0, p, step);
}

/* False if no step along Newton's lowers the misfit. */
static inline int fsi_improve_state(const fsi_encoding *e, double *z)
{
    double slope[FSI_MAX_FEATURES], step[FSI_MAX_STATES], trial[FSI_MAX_STATES + 2] = {0};
    const double misfit = fsi_misfit_at(e, z, slope);
    fsi_newton_step(e, z, slope, step);
    for (int halvings = 0; halvings < FSI_ENCODING_HALVINGS; halvings++) {
        for (int i = 0; i < e->model->p; i++)
            trial[i] = z[i] - ldexp(step[i], -halvings);
        if (!(fsi_misfit_at(e, trial, slope) < misfit))
            continue;
        for (int i = 0; i < e->model->p; i++)
            z[i] = trial[i];
        return 1;
    }
    return 0;
}

/* Put a swimmer where the sample's centroid is. */
static inline void fsi_place_centroid(const fsi_readout *model, const double *y,
                                      fsi_readout_run *run)
{
    double *centroid = run->z + model->p;
    centroid[0] = centroid[1] = 0;
    for (long j = 0; model->travel && j < model->l; j++)
        centroid[j % 2] += 2 * y[j] / (double)model->l;
}

/* Set the state of a run that has begun. */
static inline void fsi_readout_encode(const fsi_readout *model, const double *y,
                                      fsi_readout_run *run)
{
    fsi_encoding e = {.model = model, .run = run};
    const double *centroid = run->z + model->p;
    fsi_place_centroid(model, y, run);
    for (int i = 0; i < model->p; i++) {
        const double *row = model->encoder + i * (model->l + 1);
        e.guess[i] = row[model->l];
        for (long j = 0; j < model->l; j++)
            e.guess[i] += row[j] * (y[j] - centroid[j % 2]);
        run->z[i] = e.guess[i];
    }
    for (int k = 0; k < model->n_features; k++)
        for (long j = 0; j < model->l; j++)
            e.target[k] +=
                model->C[k * model->l + j] * model->precision[j] * (y[j] - centroid[j % 2]);
    for (int k = 0; k < FSI_ENCODING_STEPS && fsi_improve_state(&e, run->z);)
        k++;
}

/* Component j of the sample at which a run with these parameters would have started in training. */
static inline double fsi_readout_first_sample(const fsi_readout *model, const fsi_readout_run *run,
                                              long j)
{
    double value = 0;
    for (int k = 0; k < model->n_trends; k++)
        value += run->trends[k] * model->first[k * model->l + j];
    return value;
}

/* Set the state of a run that has begun: that of training if it starts as training did. */
static inline void fsi_readout_start(const fsi_readout *model, const double *y,
                                     fsi_readout_run *run)
{
    long j = 0;
    while (model->tolerance && j < model->l &&
           fabs(y[j] - fsi_readout_first_sample(model, run, j)) < model->tolerance[j])
        j++;
    if (j == model->l)
        fsi_place_centroid(model, y, run);
    else
        fsi_readout_encode(model, y, run);
}

#endif
