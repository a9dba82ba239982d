#include "rom/dissipative/step/method.h"

#include "rom/dissipative/model/file.h"
#include "rom/dissipative/step/proof.h"
#include "rom/dissipative/step/spectrum.h"
#include "rom/dissipative/step/step.h"

fsi_dynamics fsi_dissipative_dynamics(const fsi_dissipative *model)
{
    return (fsi_dynamics){.method = &fsi_dissipative_method,
                          .weights = model,
                          .step = "discrete gradient",
                          .coupling = model->flow_degree ? "flow" : "constant",
                          .p = model->p,
                          .n_state = model->p + model->l,
                          .l = model->l,
                          .x_initial = model->x_initial.a};
}

static void start(const fsi_dynamics *f, const double *sample, const fsi_conditions *given,
                  double *state)
{
    (void)given;
    const fsi_dissipative *model = f->weights;
    fsi_copy(model->p, model->z_initial.a, state);
    fsi_copy(model->l, sample, state + model->p);
}

static fsi_status new_run(fsi_ctx *ctx, const fsi_dynamics *f, void **run)
{
    fsi_dissipative_run *stepper;
    FSI_NEW(ctx, stepper, 1);
    *run = stepper;
    return fsi_dissipative_run_new(ctx, f->weights, stepper);
}

static void begin(void *run, const double *state, const fsi_conditions *given)
{
    (void)given;
    fsi_dissipative_start(run, state);
}

static bool advance(void *run)
{
    return fsi_dissipative_step(run);
}

static const double *state_of(const void *run)
{
    return ((const fsi_dissipative_run *)run)->eq.z;
}

static void observe(const void *run, double *sample)
{
    const fsi_equation *eq = &((const fsi_dissipative_run *)run)->eq;
    fsi_copy(eq->model->l, eq->x, sample);
}

static fsi_status certify(fsi_ctx *ctx, const fsi_dynamics *f, fsi_certificate *out)
{
    FSI_TRY(fsi_prove_dissipative(ctx, f->weights, f->drift, out));
    return fsi_analyse_equilibrium(ctx, f->weights, fsi_midpoint_amplification, f->dt, out);
}

static void write_weights(fsi_archive *file, const fsi_dynamics *f)
{
    fsi_archive_dissipative(file, f->weights);
}

static fsi_status read_weights(fsi_archive *file, const void *variant, fsi_dynamics *f)
{
    (void)variant;
    fsi_dissipative *model;
    FSI_NEW(file->ctx, model, 1);
    fsi_restore_dissipative(file, model);
    *f = fsi_dissipative_dynamics(model);
    return file->status;
}

const fsi_method fsi_dissipative_method = {
    .start = start,
    .new_run = new_run,
    .begin = begin,
    .advance = advance,
    .state_of = state_of,
    .observe = observe,
    .certify = certify,
    .write = write_weights,
    .read = read_weights,
};
