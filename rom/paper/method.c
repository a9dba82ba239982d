#include "rom/paper/method.h"

#include "rom/dissipative/model/file.h"
#include "rom/dissipative/step/method.h"
#include "rom/dissipative/step/proof.h"

static const double overflow = 1e290; /* of a state's square */

fsi_dynamics fsi_cell_dynamics(const fsi_cell *cell)
{
    fsi_dynamics dynamics = fsi_dissipative_dynamics(&cell->model);
    dynamics.method = &fsi_cell_method;
    dynamics.weights = cell;
    dynamics.step = cell->rule->name;
    return dynamics;
}

static void start(const fsi_dynamics *f, const double *sample, const fsi_conditions *given,
                  double *state)
{
    (void)given;
    const fsi_cell *cell = f->weights;
    fsi_copy(cell->model.p, cell->model.z_initial.a, state);
    fsi_copy(cell->model.l, sample, state + cell->model.p);
}

/* A run is a tape of one step. */
static fsi_status new_run(fsi_ctx *ctx, const fsi_dynamics *f, void **run)
{
    fsi_tape *tape;
    FSI_NEW(ctx, tape, 1);
    *run = tape;
    return fsi_tape_new(ctx, f->weights, 1, 1, tape);
}

static void begin(void *run, const double *state, const fsi_conditions *given)
{
    (void)given;
    const fsi_tape *tape = run;
    fsi_copy(tape->Y.cols, state, tape->Y.a);
    if (!fsi_tape_begin(tape))
        tape->Y.a[0] = NAN;
}

static bool advance(void *run)
{
    const fsi_tape *tape = run;
    const bool solved = fsi_tape_forward(tape, 0);
    fsi_copy(tape->Y.cols, fsi_row(tape->Y, 1), tape->Y.a);
    return solved && fsi_dot(tape->Y.cols, tape->Y.a, tape->Y.a) < overflow;
}

static const double *state_of(const void *run)
{
    return ((const fsi_tape *)run)->Y.a;
}

static void observe(const void *run, double *sample)
{
    const fsi_tape *tape = run;
    fsi_copy(tape->cell->model.l, tape->Y.a + tape->cell->model.p, sample);
}

static fsi_status certify(fsi_ctx *ctx, const fsi_dynamics *f, fsi_certificate *out)
{
    const fsi_cell *cell = f->weights;
    FSI_TRY(fsi_prove_dissipative(ctx, &cell->model, cell->drift, out));
    const char *caveat =
        out->guarantee == FSI_GLOBALLY_STABLE ? cell->rule->caveat(cell, &out->guarantee) : NULL;
    if (caveat) {
        out->statement = caveat;
        out->bounds_x = false;
    }
    return fsi_analyse_equilibrium(ctx, &cell->model, cell->rule->amplification, f->dt, out);
}

static void write_weights(fsi_archive *file, const fsi_dynamics *f)
{
    const fsi_cell *cell = f->weights;
    fsi_archive_dissipative(file, &cell->model);
    fsi_archive_vector(file, "drift", cell->model.l, cell->drift);
}

static fsi_status read_weights(fsi_archive *file, const void *rule, fsi_dynamics *f)
{
    fsi_cell *cell;
    FSI_NEW(file->ctx, cell, 1);
    const fsi_dissipative *model = &cell->model;
    cell->rule = rule;
    fsi_restore_dissipative(file, &cell->model);
    const bool is_as_published = model->R.a && !model->leak.a && !model->damping.a;
    fsi_refuse_unless(file, is_as_published && fsi_restore_count(file, "moving_frame", 1) == 0,
                      "coupling");
    cell->drift = fsi_restore_array(file, "drift", 1, model->l, false).a;
    *f = fsi_cell_dynamics(cell);
    return file->status;
}

const fsi_method fsi_cell_method = {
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
