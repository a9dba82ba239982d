#include "rom/forecaster/runner.h"

void fsi_recent_at(const fsi_recent *recent, const fsi_interpolation *between, double *out)
{
    fsi_copy(recent->ring.cols, fsi_recent_row(recent, between->first), out);
    fsi_scale(recent->ring.cols, between->weight[0], out);
    for (long k = 1; k < between->count; k++)
        fsi_axpy(recent->ring.cols, between->weight[k], fsi_recent_row(recent, between->first + k),
                 out);
}

fsi_status fsi_runner_new(fsi_ctx *ctx, const fsi_dynamics *f, fsi_runner *out)
{
    out->dynamics = *f;
    FSI_NEW_MAT(ctx, out->recent.ring, FSI_CUBIC_NODES, f->l);
    return f->method->new_run(ctx, f, &out->run);
}

void fsi_runner_start(fsi_runner *runner, const double *state, const fsi_conditions *given)
{
    const fsi_method *method = runner->dynamics.method;
    method->begin(runner->run, state, given);
    runner->recent.steps = 0;
    method->observe(runner->run, fsi_recent_row(&runner->recent, 0));
}

bool fsi_runner_at(fsi_runner *runner, double at, double *sample)
{
    const fsi_dynamics *f = &runner->dynamics;
    const fsi_interpolation between = fsi_interpolation_at(at);
    while (runner->recent.steps < between.first + between.count - 1) {
        if (!f->method->advance(runner->run))
            return false;
        f->method->observe(runner->run, fsi_recent_row(&runner->recent, ++runner->recent.steps));
    }
    fsi_recent_at(&runner->recent, &between, sample);
    if (f->drift)
        fsi_axpy(f->l, at, f->drift, sample);
    return true;
}
