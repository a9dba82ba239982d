#include "rom/paper/bptt.h"

#include "rom/forecaster/runner.h"
#include "rom/paper/quadratic.h"
#include "shared/parallel.h"

struct fsi_bptt {
    const fsi_dataset *data;
    fsi_tape tape;
    fsi_quadratic *quadratic; /* the published step's shorter way for a quadratic energy, or NULL */
    fsi_mat seeds;            /* ∂loss/∂x, in the blocks of the tape */
    double *error;
};

fsi_status fsi_bptt_new(fsi_ctx *ctx, const fsi_cell *cell, const fsi_dataset *data, fsi_bptt **out)
{
    long steps = 0;
    fsi_bptt *bptt;
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->x.rows; k++) {
            const fsi_interpolation between = fsi_interpolation_at(series->at[k]);
            steps = fsi_max(steps, between.first + between.count - 1);
        }
    FSI_NEW(ctx, bptt, 1);
    bptt->data = data;
    FSI_TRY(fsi_tape_new(ctx, cell, data->count, steps, &bptt->tape));
    FSI_NEW_MAT(ctx, bptt->seeds, bptt->tape.Y.rows, cell->model.l);
    FSI_NEW(ctx, bptt->error, cell->model.l);
    *out = bptt;
    if (cell->rule != &fsi_midpoint_rule || !fsi_energy_is(&cell->model.energy, FSI_QUADRATIC))
        return FSI_OK;
    return fsi_quadratic_new(ctx, cell, data->count, steps, &bptt->quadratic);
}

/* Returns |x̃ − x|² for sample k of series s, and adds `weight` times its gradient to the seeds. */
FSI_VECTORISED static double seed_sample(const fsi_bptt *bptt, long s, long k, double weight)
{
    const fsi_tape *tape = &bptt->tape;
    const fsi_samples *series = &bptt->data->series[s];
    const fsi_interpolation between = fsi_interpolation_at(series->at[k]);
    const long l = tape->cell->model.l, n = tape->n;
    const double *measured = fsi_row(series->x, k),
                 *x = fsi_row(tape->Y, between.first * n + s) + tape->cell->model.p;
    double *error = bptt->error, sum = 0;
#pragma omp simd
    for (long j = 0; j < l; j++)
        error[j] = between.weight[0] * x[j] - measured[j];
    for (long i = 1; i < between.count; i++)
        fsi_axpy(l, between.weight[i], x + i * n * tape->Y.stride, error);
#pragma omp simd reduction(+ : sum)
    for (long j = 0; j < l; j++) {
        const double value = error[j];
        error[j] = isnan(measured[j]) ? 0 : value;
        sum += error[j] * error[j];
    }
    for (long i = 0; i < between.count; i++)
        fsi_axpy(l, 2 * weight * between.weight[i], error,
                 fsi_row(bptt->seeds, (between.first + i) * n + s));
    return sum;
}

static double seed_from_loss(const fsi_bptt *bptt)
{
    const fsi_dataset *data = bptt->data;
    const double per_sample = 1 / (double)(fsi_dataset_size(data) - data->count);
    double loss = 0;
    fsi_mat_zero(bptt->seeds);
    for (long s = 0; s < data->count; s++)
        for (long k = 1; k < data->series[s].x.rows; k++)
            loss += seed_sample(bptt, s, k, per_sample);
    return loss * per_sample;
}

static bool run_forward(const fsi_bptt *bptt)
{
    const fsi_tape *tape = &bptt->tape;
    const fsi_cell *cell = tape->cell;
    for (long s = 0; s < tape->n; s++) {
        fsi_copy(cell->model.p, cell->model.z_initial.a, fsi_row(tape->Y, s));
        fsi_copy(cell->model.l, bptt->data->series[s].x.a, fsi_row(tape->Y, s) + cell->model.p);
    }
    if (bptt->quadratic)
        return fsi_quadratic_forward(bptt->quadratic, fsi_observed_part(tape, tape->Y));
    bool solved = fsi_tape_begin(tape);
    for (long k = 0; solved && k < tape->steps; k++)
        solved = fsi_tape_forward(tape, k);
    return solved;
}

static bool run_backward(const fsi_bptt *bptt)
{
    const fsi_tape *tape = &bptt->tape;
    const fsi_cell *cell = tape->cell;
    const fsi_mat Lx = fsi_observed_part(tape, tape->adjoint);
    fsi_mat_zero(tape->adjoint);
    for (long k = tape->steps - 1; k >= 0; k--) {
        fsi_mat_add(1, fsi_tape_block(tape, bptt->seeds, k + 1), 1, Lx);
        for (long s = 0; cell->drift && s < tape->n; s++)
            fsi_axpy(cell->model.l, 1, fsi_row(Lx, s), tape->gradient.drift);
        if (!cell->rule->backward(tape, k))
            return false;
    }
    for (long s = 0; s < tape->n; s++)
        fsi_axpy(cell->model.p, 1, fsi_row(tape->adjoint, s), tape->gradient.z);
    if (cell->rule->gather)
        cell->rule->gather(tape);
    return true;
}

double fsi_bptt_run(fsi_bptt *bptt, fsi_gradient *gradient)
{
    *gradient = bptt->tape.gradient;
    const double loss = run_forward(bptt) ? seed_from_loss(bptt) : NAN;
    fsi_mat_zero(gradient->W);
    fsi_mat_zero(gradient->R);
    fsi_zero(gradient->R.cols, gradient->drift);
    fsi_zero(gradient->R.rows, gradient->z);
    if (!isfinite(loss))
        return NAN;
    if (bptt->quadratic)
        fsi_quadratic_backward(bptt->quadratic, bptt->seeds, gradient);
    return bptt->quadratic || run_backward(bptt) ? loss : NAN;
}
