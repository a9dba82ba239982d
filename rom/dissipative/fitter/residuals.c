#include "rom/dissipative/fitter/residuals.h"

#include "shared/parallel.h"

enum { BATCH = 256 }; /* rows of the Jacobian that are held at a time */

static fsi_status new_work(fsi_ctx *ctx, const fsi_fit_plan *plan, const fsi_dissipative *model,
                           fsi_series_work *work)
{
    const long columns = plan->unknowns.count + plan->own, l = model->l;
    const fsi_shape shapes[] = {{&work->Y, model->p + l, columns},
                                {&work->dx, l, columns},
                                {&work->recent_x.ring, FSI_CUBIC_NODES, l},
                                {&work->recent.ring, FSI_CUBIC_NODES, l * columns},
                                {&work->rows, BATCH, columns + 1},
                                {&work->gram, columns + 1, columns + 1}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, work->x, l);
    FSI_TRY(fsi_dissipative_run_new(ctx, model, &work->stepper));
    return fsi_tangent_new(ctx, model, &plan->unknowns, columns, &work->tangent);
}

fsi_status fsi_residuals_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                             const fsi_dissipative *model, fsi_residuals *out)
{
    *out = (fsi_residuals){.data = data,
                           .n = plan->unknowns.count,
                           .own = plan->own,
                           .workers = (int)fsi_max(1, fsi_min(ctx->threads, data->count))};
    FSI_NEW(ctx, out->work, out->workers);
    for (int k = 0; k < out->workers; k++)
        FSI_TRY(new_work(ctx, plan, model, &out->work[k]));
    return FSI_OK;
}

/* Step to a sample, as fsi_runner_at does, but by whole steps only and with the tangent. */
static bool advance(fsi_series_work *work, const fsi_interpolation *between, bool with_tangent)
{
    const fsi_dissipative *model = work->stepper.eq.model;
    while (work->recent_x.steps < between->first + between->count - 1) {
        if (!fsi_undivided_step(&work->stepper) ||
            (with_tangent && !fsi_tangent_step(work->tangent, &work->stepper, work->Y)))
            return false;
        const long step = ++work->recent_x.steps;
        fsi_copy(model->l, work->stepper.eq.x, fsi_recent_row(&work->recent_x, step));
        if (with_tangent)
            fsi_copy(work->recent.ring.cols, fsi_row(work->Y, model->p),
                     fsi_recent_row(&work->recent, step));
    }
    fsi_recent_at(&work->recent_x, between, work->x);
    if (with_tangent)
        fsi_recent_at(&work->recent, between, work->dx.a);
    return true;
}

static void start_tangent(const fsi_residuals *residuals, const fsi_series_work *work)
{
    fsi_mat_zero(work->Y);
    fsi_mat_shift(fsi_submatrix(work->Y, 0, residuals->n, residuals->own, residuals->own), 1);
    fsi_copy(work->recent.ring.cols, fsi_row(work->Y, work->Y.rows - work->dx.rows),
             fsi_recent_row(&work->recent, 0));
    fsi_mat_zero(work->gram);
}

static double run_series(const fsi_residuals *residuals, fsi_series_work *work,
                         const fsi_samples *series, const double *start, double horizon,
                         bool with_tangent)
{
    const long columns = residuals->n + residuals->own;
    double loss = 0;
    long held = 0;
    fsi_dissipative_start(&work->stepper, start);
    work->recent_x.steps = 0;
    fsi_copy(series->x.cols, work->stepper.eq.x, fsi_recent_row(&work->recent_x, 0));
    if (with_tangent)
        start_tangent(residuals, work);
    for (long k = 0; k < series->x.rows && series->at[k] <= horizon; k++) {
        const fsi_interpolation between = fsi_interpolation_at(series->at[k]);
        if (!advance(work, &between, with_tangent))
            return INFINITY;
        for (long j = 0; j < series->x.cols; j++) {
            const double weight =
                (series->weight ? series->weight[k] : 1) / residuals->data->scale[j];
            const double residual = weight * (work->x[j] - fsi_row(series->x, k)[j]);
            if (isnan(fsi_row(series->x, k)[j]))
                continue;
            loss += residual * residual;
            if (!with_tangent)
                continue;
            double *row = fsi_row(work->rows, held++);
            fsi_copy(columns, fsi_row(work->dx, j), row);
            fsi_scale(columns, weight, row);
            row[columns] = residual;
            if (held == BATCH) {
                fsi_gram(work->rows, work->gram);
                held = 0;
            }
        }
    }
    fsi_gram(fsi_rows(work->rows, 0, held), work->gram);
    return isfinite(loss) ? loss : INFINITY;
}

typedef struct {
    const fsi_residuals *residuals;
    fsi_mat starts;
    double horizon;
    bool with_tangent;
    long first; /* series of this round */
} round_of_series;

static void run_share(void *data, fsi_share share)
{
    const round_of_series *round = data;
    const long s = round->first + share.worker;
    fsi_series_work *work = &round->residuals->work[share.worker];
    if (s < round->residuals->data->count)
        work->loss = run_series(round->residuals, work, &round->residuals->data->series[s],
                                fsi_row(round->starts, s), round->horizon, round->with_tangent);
}

/* The series are summed in their order, so the number of threads does not change the result. */
double fsi_sum_residuals(const fsi_residuals *residuals, fsi_mat starts, double horizon,
                         const fsi_normal_equations *normal)
{
    const long count = residuals->data->count;
    round_of_series round = {residuals, starts, horizon, .with_tangent = normal != NULL};
    double loss = 0;
    if (normal)
        fsi_mat_zero(normal->shared);
    for (; round.first < count && isfinite(loss); round.first += residuals->workers) {
        fsi_parallel(residuals->workers, residuals->workers, run_share, &round);
        for (long k = 0; k < fsi_min(residuals->workers, count - round.first); k++) {
            loss += residuals->work[k].loss;
            if (normal)
                fsi_normal_add_block(normal, round.first + k, residuals->work[k].gram);
        }
    }
    return !normal || isfinite(fsi_mat_norm(normal->shared)) ? loss : INFINITY;
}
