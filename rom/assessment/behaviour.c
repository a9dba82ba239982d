#include "rom/assessment/behaviour.h"

#include "rom/forecast/forecast.h"
#include "rom/parameters/responses.h"

static const double unexplained = 0.5;  /* normalised training error */
static const double undiminished = 0.9; /* ratio of two amplitudes */
enum { LONGEST_RUN_ON = 20000 };

/* The second half of a series; or its last quarter, if only that has settled. */
static fsi_status measure_end(fsi_ctx *ctx, const fsi_samples *series, fsi_mat forecast,
                              fsi_assessment *out)
{
    for (long parts = 2; parts <= 4 && isnan(out->cycle.period); parts *= 2) {
        const long count = series->x.rows / parts, first = series->x.rows - count;
        const fsi_mat end = fsi_rows(series->x, first, count);
        FSI_TRY(fsi_measure_cycle(ctx, series->at + first, end, fsi_column_of_largest_variance(end),
                                  &out->cycle));
        if (!isnan(out->cycle.period))
            FSI_TRY(fsi_measure_cycle(ctx, series->at + first, fsi_rows(forecast, first, count),
                                      out->cycle.component, &out->forecast_cycle));
    }
    return FSI_OK;
}

/* A model without a source may still lose next to nothing, as one of two steady tones does. The
 * runner is at the end of a series, and goes on for as long again. */
static fsi_status runs_on(fsi_ctx *ctx, fsi_runner *runner, fsi_mat series, bool *out)
{
    const long component = fsi_column_of_largest_variance(series),
               steps = fsi_min(runner->recent.steps, LONGEST_RUN_ON);
    fsi_mat later;
    double *sample;
    FSI_NEW(ctx, sample, series.cols);
    FSI_NEW_MAT(ctx, later, steps, 1);
    for (later.rows = 0;
         later.rows < steps && fsi_runner_at(runner, (double)(runner->recent.steps + 1), sample);)
        later.a[later.rows++] = sample[component];
    *out = fsi_peak_to_peak(later, 0) > undiminished * fsi_peak_to_peak(series, component);
    return FSI_OK;
}

static const char *name_of(const fsi_problem *problem, double training_error, bool keeps_moving)
{
    if (problem->data.n_inputs > 0)
        return "driven";
    if (!(training_error < unexplained))
        return "unclear";
    return keeps_moving ? "self-sustained" : "decaying";
}

fsi_status fsi_find_behaviour(fsi_ctx *ctx, const fsi_problem *problem, const fsi_dynamics *model,
                              fsi_assessment *out)
{
    const fsi_samples *series = problem->as_given.series;
    fsi_block *mark = fsi_mark(ctx);
    fsi_runner runner;
    fsi_mat forecast;
    bool keeps_moving;
    FSI_NEW_MAT(ctx, forecast, series->x.rows, model->l);
    FSI_TRY(fsi_runner_new(ctx, model, &runner));
    FSI_TRY(fsi_forecast_series(ctx, &runner, series, 0, series->at, forecast));
    FSI_TRY(runs_on(ctx, &runner, series->x, &keeps_moving));
    out->behaviour = name_of(problem, out->training.normalised, model->has_source || keeps_moving);
    if (strcmp(out->behaviour, "decaying") != 0)
        FSI_TRY(measure_end(ctx, series, forecast, out));
    out->cycle.period *= model->dt;
    out->forecast_cycle.period *= model->dt;
    fsi_release(ctx, mark);
    return FSI_OK;
}
