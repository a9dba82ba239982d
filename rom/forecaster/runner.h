/* Running a model to times that need not fall on its steps. */
#ifndef FSI_ROM_FORECASTER_RUNNER_H
#define FSI_ROM_FORECASTER_RUNNER_H

#include "rom/forecaster/dynamics.h"

enum { FSI_CUBIC_NODES = 4 };

/* A sample between steps is a cubic through four of them: x(at) = Σ weight[k] x(first + k). */
typedef struct {
    long first, count;
    double weight[FSI_CUBIC_NODES];
} fsi_interpolation;

static inline fsi_interpolation fsi_interpolation_at(double at)
{
    if (at == floor(at))
        return (fsi_interpolation){(long)at, 1, {1}};
    const long first = fsi_max(0, (long)at - 1);
    const double t = at - (double)first;
    return (fsi_interpolation){first,
                               FSI_CUBIC_NODES,
                               {-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2,
                                -t * (t - 1) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6}};
}

/* Keeps the last four steps of x, or of any array that goes with it, for samples between steps. */
typedef struct {
    fsi_mat ring;
    long steps;
} fsi_recent;

static inline double *fsi_recent_row(const fsi_recent *recent, long step)
{
    return fsi_row(recent->ring, step % FSI_CUBIC_NODES);
}

void fsi_recent_at(const fsi_recent *recent, const fsi_interpolation *between, double *out);

typedef struct {
    fsi_dynamics dynamics;
    void *run;
    fsi_recent recent;
} fsi_runner;

fsi_status fsi_runner_new(fsi_ctx *ctx, const fsi_dynamics *f, fsi_runner *out);
void fsi_runner_start(fsi_runner *runner, const double *state, const fsi_conditions *given);
/* Go on to `at` steps, which never falls, and set the sample there. False if the model has blown
 * up. */
bool fsi_runner_at(fsi_runner *runner, double at, double *sample);

#endif
