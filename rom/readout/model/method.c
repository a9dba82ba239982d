#include "rom/readout/model/method.h"

#include "rom/readout/model/encode.h"
#include "rom/readout/model/file.h"
#include "rom/readout/model/proof.h"
#include "shared/parallel.h"

static const double overflow = 1e290; /* of |z|² */

typedef struct {
    const fsi_readout *model;
    const fsi_conditions *given;
    long steps;
    fsi_readout_run now;
} readout_run;

static const fsi_readout *model_of(const fsi_dynamics *f)
{
    return f->weights;
}

static long state_size(const fsi_readout *model)
{
    return model->p + (model->travel ? 2 : 0);
}

fsi_dynamics fsi_readout_dynamics(const fsi_readout *model)
{
    return (fsi_dynamics){.method = &fsi_readout_method,
                          .weights = model,
                          .step = "midpoint with a readout",
                          .coupling = "readout",
                          .p = model->p,
                          .n_state = state_size(model),
                          .l = model->l,
                          .n_inputs = model->n_inputs,
                          .n_parameters = model->n_parameters,
                          .has_local_minima = true,
                          .has_source = fsi_has_source(model),
                          .travels = model->travel != NULL,
                          .flow_size = model->flow_size,
                          .shares_start = model->tolerance != NULL,
                          .x_initial = model->first};
}

static void first_sample(const fsi_dynamics *f, const double *parameters, double *sample)
{
    fsi_readout_run run = {0};
    fsi_readout_set_parameters(model_of(f), parameters, &run);
    for (long j = 0; j < f->l; j++)
        sample[j] = fsi_readout_first_sample(model_of(f), &run, j);
}

static void start(const fsi_dynamics *f, const double *sample, const fsi_conditions *given,
                  double *state)
{
    const fsi_readout *model = model_of(f);
    fsi_readout_run run = {0};
    fsi_readout_begin(model, given->parameters, fsi_input_at(given, 0), &run);
    fsi_readout_start(model, sample, &run);
    fsi_copy(f->n_state, run.z, state);
}

static fsi_status new_run(fsi_ctx *ctx, const fsi_dynamics *f, void **out)
{
    readout_run *run;
    FSI_NEW(ctx, run, 1);
    run->model = model_of(f);
    *out = run;
    return FSI_OK;
}

static void begin(void *data, const double *state, const fsi_conditions *given)
{
    readout_run *run = data;
    run->given = given;
    run->steps = 0;
    fsi_readout_begin(run->model, given->parameters, fsi_input_at(given, 0), &run->now);
    fsi_copy(state_size(run->model), state, run->now.z);
    fsi_features_at(run->model, &run->now, run->now.z, run->now.features);
}

static bool advance(void *data)
{
    readout_run *run = data;
    fsi_readout_step(run->model, &run->now, fsi_input_at(run->given, ++run->steps));
    return fsi_inner(run->model->p, run->now.z, run->now.z) < overflow;
}

static const double *state_of(const void *run)
{
    return ((const readout_run *)run)->now.z;
}

__attribute__((flatten)) FSI_VECTORISED static void observe(const void *data, double *sample)
{
    const readout_run *run = data;
    fsi_readout_observe(run->model, &run->now, sample);
}

__attribute__((flatten)) FSI_VECTORISED static void observe_flow(const void *data, double *flow)
{
    const readout_run *run = data;
    fsi_readout_observe_flow(run->model, &run->now, flow);
}

static fsi_status certify(fsi_ctx *ctx, const fsi_dynamics *f, fsi_certificate *out)
{
    return fsi_certify_readout(ctx, model_of(f), f->dt, f->drift != NULL, out);
}

static void write_weights(fsi_archive *file, const fsi_dynamics *f)
{
    fsi_archive_readout(file, model_of(f));
}

static fsi_status read_weights(fsi_archive *file, const void *variant, fsi_dynamics *f)
{
    (void)variant;
    fsi_readout *model;
    FSI_NEW(file->ctx, model, 1);
    fsi_restore_readout(file, model);
    *f = fsi_readout_dynamics(model);
    return file->status;
}

const fsi_method fsi_readout_method = {
    .start = start,
    .new_run = new_run,
    .begin = begin,
    .advance = advance,
    .state_of = state_of,
    .observe = observe,
    .first_sample = first_sample,
    .observe_flow = observe_flow,
    .certify = certify,
    .write = write_weights,
    .read = read_weights,
};
