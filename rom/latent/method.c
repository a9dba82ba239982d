#include "rom/latent/method.h"

#include "rom/export/export.h"
#include "rom/latent/encode.h"
#include "rom/latent/file.h"
#include "rom/latent/proof.h"
#include "shared/parallel.h"

static const double overflow = 1e290; /* of |z|² */

typedef struct {
    const fsi_latent *model;
    const fsi_conditions *given;
    long steps;
    fsi_latent_run now;
} latent_run;

static const fsi_latent *model_of(const fsi_forecaster *f)
{
    return &((const fsi_latent_weights *)f->weights)->model;
}

static long state_size(const fsi_latent *model)
{
    return model->p + (model->travel ? 2 : 0);
}

fsi_forecaster fsi_latent_forecaster(const fsi_latent_weights *weights)
{
    const fsi_latent *model = &weights->model;
    return (fsi_forecaster){.method = &fsi_latent_method,
                            .weights = weights,
                            .step = "midpoint with a readout",
                            .coupling = "readout",
                            .p = model->p,
                            .n_state = state_size(model),
                            .l = model->l,
                            .n_inputs = model->n_inputs,
                            .n_parameters = model->n_parameters,
                            .has_many_fits = true,
                            .has_source = fsi_has_source(model),
                            .travels = model->travel != NULL,
                            .x_initial = weights->x_initial};
}

static bool is_first_sample(const fsi_latent_weights *weights, const double *sample)
{
    bool same = weights->tolerance != NULL;
    for (long j = 0; same && j < weights->model.l; j++)
        same = fabs(sample[j] - weights->x_initial[j]) < weights->tolerance[j];
    return same;
}

static void start(const fsi_forecaster *f, const double *sample, const fsi_conditions *given,
                  double *state)
{
    const fsi_latent *model = model_of(f);
    fsi_latent_run run = {0};
    fsi_latent_begin(model, given->parameters, fsi_input_at(given, 0), &run);
    if (is_first_sample(f->weights, sample))
        fsi_latent_place(model, sample, &run);
    else
        fsi_latent_encode(model, sample, &run);
    fsi_copy(f->n_state, run.z, state);
}

static fsi_status new_run(fsi_ctx *ctx, const fsi_forecaster *f, void **out)
{
    latent_run *run;
    FSI_NEW(ctx, run, 1);
    run->model = model_of(f);
    *out = run;
    return FSI_OK;
}

static void begin(void *data, const double *state, const fsi_conditions *given)
{
    latent_run *run = data;
    run->given = given;
    run->steps = 0;
    fsi_latent_begin(run->model, given->parameters, fsi_input_at(given, 0), &run->now);
    fsi_copy(state_size(run->model), state, run->now.z);
    fsi_features_at(run->model, &run->now, run->now.z, run->now.features);
}

static bool advance(void *data)
{
    latent_run *run = data;
    fsi_latent_step(run->model, &run->now, fsi_input_at(run->given, ++run->steps));
    return fsi_squared(run->model->p, run->now.z) < overflow;
}

static const double *state_of(const void *run)
{
    return ((const latent_run *)run)->now.z;
}

__attribute__((flatten)) FSI_VECTORISED static void observe(const void *data, double *sample)
{
    const latent_run *run = data;
    fsi_latent_observe(run->model, &run->now, sample);
}

static fsi_status certify(fsi_ctx *ctx, const fsi_forecaster *f, fsi_certificate *out)
{
    return fsi_certify_latent(ctx, model_of(f), f->dt, f->frame != NULL, out);
}

static void write_weights(fsi_archive *file, const fsi_forecaster *f)
{
    const fsi_latent_weights *weights = f->weights;
    fsi_archive_latent(file, &weights->model);
    fsi_archive_vector(file, "x_initial", f->l, weights->x_initial);
    fsi_archive_vector(file, "x_tolerance", f->l, weights->tolerance);
}

static fsi_status read_weights(fsi_archive *file, const void *variant, fsi_forecaster *f)
{
    (void)variant;
    fsi_latent_weights *weights;
    FSI_NEW(file->ctx, weights, 1);
    fsi_restore_latent(file, &weights->model);
    weights->x_initial = fsi_restore_array(file, "x_initial", 1, weights->model.l, true).a;
    weights->tolerance = fsi_restore_array(file, "x_tolerance", 1, weights->model.l, false).a;
    *f = fsi_latent_forecaster(weights);
    return file->status;
}

static bool describe_export(const fsi_forecaster *f, fsi_export *out)
{
    const fsi_latent_weights *weights = f->weights;
    *out = (fsi_export){.latent = &weights->model, .tolerance = weights->tolerance};
    return true;
}

const fsi_method fsi_latent_method = {
    .start = start,
    .new_run = new_run,
    .begin = begin,
    .advance = advance,
    .state_of = state_of,
    .observe = observe,
    .certify = certify,
    .write = write_weights,
    .read = read_weights,
    .describe_export = describe_export,
};
