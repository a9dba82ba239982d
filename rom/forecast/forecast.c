#include "rom/forecast/forecast.h"

#include "rom/data/inputs.h"
#include "rom/forecast/warmup.h"

/* Times that need more steps than this are in the wrong unit. */
static const double max_steps_per_sample = 1e4, spare_steps = 1e7;
enum { MAX_NAMES_COMPARED = 1000 };

/* Columns that are all there have been put in order by now. */
static fsi_status check_order(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data)
{
    for (long j = 0; model->origin.names && j < model->dynamics.l; j++)
        for (long k = 0; j != k && model->dynamics.l <= MAX_NAMES_COMPARED && k < model->dynamics.l;
             k++)
            if (strcmp(data->names[j], model->origin.names[k]) == 0 &&
                strcmp(data->names[j], model->origin.names[j]) != 0)
                return FSI_REFUSE(ctx,
                                  "%s: the column %.40s is in another place than in training; give "
                                  "the order with --columns",
                                  data->path, data->names[j]);
    return FSI_OK;
}

fsi_status fsi_check_start(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                           fsi_forecast_plan plan)
{
    if (data->n_dof != model->dynamics.l)
        return FSI_REFUSE(ctx,
                          "%s: has %ld components but the model has %ld; give data like those it "
                          "was trained on, or pick them with --columns",
                          data->path, data->n_dof, model->dynamics.l);
    if (plan.warmup > data->n_times)
        return FSI_REFUSE(ctx, "%s: has only %ld samples; lower --warmup", data->path,
                          data->n_times);
    if (plan.steps < 0 && (data->time[data->n_times - 1] - data->time[0]) / model->dynamics.dt >
                              max_steps_per_sample * (double)data->n_times + spare_steps)
        return FSI_REFUSE(ctx,
                          "%s: its times are past the limit of 10^4 model steps (dt = %g) for each "
                          "sample; check their unit, or use --steps",
                          data->path, model->dynamics.dt);
    for (long s = 0; s < data->n_series; s++)
        if (!fsi_all_finite(model->dynamics.l, fsi_sample(data, s, 0)))
            return FSI_REFUSE(ctx,
                              "%s: the first sample, where the forecast starts, has a NaN or a "
                              "missing value; start later with --time-from",
                              data->first_nan ? data->first_nan : data->path);
    if (data->n_inputs < model->dynamics.n_inputs)
        return FSI_REFUSE(
            ctx, "%s: lacks the input %.40s, which the model needs; give it at every sample",
            data->path, model->origin.input_names[data->n_inputs]);
    if (model->dynamics.n_parameters > 0 && !plan.parameters)
        return FSI_REFUSE(
            ctx, "%s: the model needs a value for its parameter %.60s; give one for each",
            data->path, model->origin.varied.names ? model->origin.varied.names[0] : "");
    const double covered = (data->time[data->n_times - 1] - data->time[0]) / model->dynamics.dt;
    if (model->dynamics.n_inputs > 0 && (double)plan.steps > covered + 1e-3)
        return FSI_REFUSE(
            ctx,
            "%s: gives the input %.40s for only %.0f steps; give it for all %ld, or lower --steps",
            data->path, model->origin.input_names[0], floor(covered + 1e-3), plan.steps);
    return check_order(ctx, model, data);
}

static fsi_status lay_out(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                          long steps, fsi_trajectory *out, double **at)
{
    FSI_TRY(fsi_trajectory_new(ctx, data->n_series, steps < 0 ? data->n_times : steps + 1,
                               data->n_dof, data->is_points, out));
    FSI_NEW(ctx, *at, out->n_times);
    out->names = data->names;
    out->units = data->units;
    out->time_units = data->time_units;
    out->calendar = data->calendar;
    out->made = model->origin.made;
    out->path = "the forecast";
    for (long k = 0; k < out->n_times; k++) {
        (*at)[k] = (double)k;
        out->time[k] = steps < 0 ? data->time[k] : data->time[0] + (double)k * model->dynamics.dt;
        out->step[k] = steps < 0 ? data->step[k] : (double)k;
    }
    return steps < 0 ? fsi_steps_at(ctx, data->time, data->n_times, model->dynamics.dt, *at)
                     : FSI_OK;
}

fsi_status fsi_forecast_series(fsi_ctx *ctx, fsi_runner *runner, const fsi_samples *start,
                               long warmup, const double *at, fsi_mat out)
{
    fsi_block *mark = fsi_mark(ctx);
    double *state;
    long k = 1;
    FSI_NEW(ctx, state, runner->dynamics.n_state);
    FSI_TRY(fsi_initial_state(ctx, &runner->dynamics, start, warmup, state));
    fsi_runner_start(runner, state, &start->given);
    fsi_release(ctx, mark);
    fsi_copy(out.cols, start->x.a, out.a);
    while (k < out.rows && !fsi_stopping(ctx) && fsi_runner_at(runner, at[k], fsi_row(out, k)))
        k++;
    for (double *x = fsi_row(out, k); x < fsi_row(out, out.rows); x++)
        *x = NAN;
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}

static fsi_status take_start(fsi_ctx *ctx, const fsi_dynamics *model, const fsi_trajectory *data,
                             long s, fsi_forecast_plan plan, fsi_samples *out)
{
    double *at;
    FSI_NEW(ctx, at, data->n_times);
    FSI_TRY(fsi_steps_at(ctx, data->time,
                         plan.warmup > 0 || model->n_inputs > 0 ? data->n_times : 1, model->dt,
                         at));
    *out = (fsi_samples){.x = fsi_series(data, s), .at = at, .given.parameters = plan.parameters};
    return model->n_inputs > 0
               ? fsi_inputs_at_steps(ctx, data, s, 0, at, data->n_times, &out->given.u)
               : FSI_OK;
}

fsi_status fsi_forecast_start(fsi_ctx *ctx, const fsi_dynamics *model, const fsi_trajectory *data,
                              long series, fsi_forecast_plan plan, fsi_samples *start,
                              double *state)
{
    FSI_TRY(take_start(ctx, model, data, series, plan, start));
    return fsi_initial_state(ctx, model, start, plan.warmup, state);
}

fsi_status fsi_forecast(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                        fsi_forecast_plan plan, fsi_trajectory *out, bool *blew_up)
{
    double *at;
    fsi_runner runner;
    FSI_TRY(fsi_check_start(ctx, model, data, plan));
    FSI_TRY(lay_out(ctx, model, data, plan.steps, out, &at));
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(fsi_runner_new(ctx, &model->dynamics, &runner));
    *blew_up = false;
    for (long s = 0; s < data->n_series; s++) {
        fsi_samples start;
        FSI_TRY(take_start(ctx, &model->dynamics, data, s, plan, &start));
        FSI_TRY(fsi_forecast_series(ctx, &runner, &start, plan.warmup, at, fsi_series(out, s)));
        *blew_up = *blew_up || isnan(*fsi_sample(out, s, out->n_times - 1));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_forecast_flow(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan, fsi_trajectory *out)
{
    fsi_method method = *model->dynamics.method;
    fsi_dynamics of_flow = model->dynamics; /* the same run, observed through its flow */
    fsi_trajectory layout = *data;
    fsi_runner runner;
    double *at, *state;
    method.observe = method.observe_flow;
    of_flow.method = &method;
    of_flow.l = layout.n_dof = of_flow.flow_size;
    of_flow.drift = NULL;
    layout.is_points = false;
    layout.units = NULL;
    FSI_TRY(fsi_default_names(ctx, layout.n_dof, false, &layout.names));
    FSI_TRY(lay_out(ctx, model, &layout, plan.steps, out, &at));
    out->made.options = of_flow.flow_grid; /* where a flow file keeps its grid */
    FSI_TRY(fsi_runner_new(ctx, &of_flow, &runner));
    FSI_NEW(ctx, state, model->dynamics.n_state);
    for (long s = 0; s < data->n_series; s++) {
        fsi_samples start;
        FSI_TRY(fsi_forecast_start(ctx, &model->dynamics, data, s, plan, &start, state));
        fsi_runner_start(&runner, state, &start.given);
        for (long k = 0; k < out->n_times; k++)
            fsi_runner_at(&runner, at[k], fsi_sample(out, s, k));
    }
    return FSI_OK;
}
