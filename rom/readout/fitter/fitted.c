#include "rom/readout/fitter/fitted.h"

#include "rom/readout/model/step.h"

static const double usual_saturation = 0.25;
static const double first_level = 1e3; /* until the fit shows how high V goes */

/* Inputs are centred, and scaled to reach 1. */
static fsi_scaling scaling_of(const fsi_dataset *data, long j)
{
    double count = 0, mean = 0, reach = 0;
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k <= (long)fsi_last_step(series); k++)
            mean += (fsi_input_at(&series->given, k)[j] - mean) / ++count;
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k <= (long)fsi_last_step(series); k++)
            reach = fmax(reach, fabs(fsi_input_at(&series->given, k)[j] - mean));
    return (fsi_scaling){.centre = mean, .size = reach > 0 ? reach : 1};
}

fsi_status fsi_readout_fit_new(fsi_ctx *ctx, const fsi_dataset *data, int p, fsi_readout_fit **out)
{
    const fsi_basis_function one = {-1, FSI_UNITY, 0};
    FSI_NEW(ctx, *out, 1);
    fsi_readout *model = &(*out)->model;
    model->p = p;
    model->n_inputs = (int)data->n_inputs;
    model->substeps = model->n_trends = model->n_laws = model->n_features = 1;
    model->trends[0] = model->laws[0] = model->features[0] = one;
    model->saturation = usual_saturation;
    model->level = first_level;
    for (long j = 0; j < data->n_inputs; j++)
        model->inputs[j] = scaling_of(data, j);
    FSI_NEW_MAT(ctx, (*out)->starts, data->count, FSI_MAX_STATES);
    FSI_NEW_MAT(ctx, (*out)->detunings, data->count, 1);
    return FSI_OK;
}

fsi_status fsi_readout_fit_clone(fsi_ctx *ctx, const fsi_readout_fit *fitted, fsi_readout_fit **out)
{
    fsi_readout_fit *copy;
    FSI_NEW(ctx, copy, 1);
    *copy = *fitted;
    FSI_CLONE_MAT(ctx, copy->starts, fitted->starts);
    FSI_CLONE_MAT(ctx, copy->detunings, fitted->detunings);
    *out = copy;
    return FSI_OK;
}

static int enter(fsi_readout_fit *fitted, fsi_basis_function *list, int *count, int room,
                 fsi_basis_function factor)
{
    factor.parent = factor.parent == 0 ? -1 : factor.parent;
    for (int k = 0; k < *count; k++)
        if (list[k].parent == factor.parent && list[k].factor == factor.factor &&
            list[k].index == factor.index)
            return k;
    if (*count == room) {
        fitted->is_full = true;
        return 0;
    }
    list[*count] = factor;
    return (*count)++;
}

int fsi_add_law(fsi_readout_fit *fitted, int parent, fsi_factor factor, int index)
{
    return enter(fitted, fitted->model.laws, &fitted->model.n_laws, FSI_MAX_LAWS,
                 (fsi_basis_function){parent, (int)factor, index});
}

int fsi_add_feature(fsi_readout_fit *fitted, int parent, fsi_factor factor, int index)
{
    return enter(fitted, fitted->model.features, &fitted->model.n_features, FSI_MAX_FEATURES,
                 (fsi_basis_function){parent, (int)factor, index});
}

fsi_rate *fsi_add_rate(fsi_readout_fit *fitted, fsi_rate_kind kind, int i, int j, int law,
                       double weight)
{
    fsi_readout *model = &fitted->model;
    fitted->is_full = fitted->is_full || model->n_rates == FSI_MAX_RATES;
    fsi_rate *rate = &model->rates[fitted->is_full ? model->n_rates - 1 : model->n_rates++];
    *rate = (fsi_rate){.kind = (int)kind, .i = i, .j = j, .law = law, .c = {weight}};
    return rate;
}

void fsi_detune(const fsi_readout_fit *fitted, long s, fsi_readout *copy)
{
    for (fsi_rate *rate = copy->rates; rate < copy->rates + copy->n_rates; rate++)
        for (int t = 0;
             rate->kind == FSI_RATE_ROTATION && t < (rate->is_exponential ? 1 : copy->n_trends);
             t++)
            rate->c[t] *= exp(fitted->detunings.a[s]);
}

void fsi_begin_series(const fsi_readout_fit *fitted, const fsi_dataset *data, long s,
                      fsi_readout_run *run)
{
    const fsi_conditions *given = &data->series[s].given;
    fsi_readout_begin(&fitted->model, given->parameters, fsi_input_at(given, 0), run);
    for (int k = 0; k < fitted->model.n_rates; k++)
        if (fitted->model.rates[k].kind == FSI_RATE_ROTATION)
            run->weights[k] *= exp(fitted->detunings.a[s]);
    if (!fitted->shares_start)
        fsi_copy(fitted->model.p, fsi_row(fitted->starts, s), run->z);
    if (fitted->is_on_cycle)
        fsi_scale(2, 1 / hypot(run->z[0], run->z[1]), run->z);
}

double fsi_largest_amplitude(const fsi_readout_fit *fitted, const fsi_dataset *data, int first,
                             int count)
{
    fsi_readout_run run = {0};
    double most = 0;
    for (long s = 0; s < data->count; s++) {
        fsi_begin_series(fitted, data, s, &run);
        for (long k = 0; k <= (long)fsi_last_step(&data->series[s]); k++) {
            most = fmax(most, fsi_inner(count, run.z + first, run.z + first));
            fsi_readout_advance(&fitted->model, &run, fsi_input_at(&data->series[s].given, k + 1));
        }
    }
    return sqrt(most);
}

fsi_status fsi_trends_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_readout *model,
                         fsi_mat *out)
{
    fsi_readout_run run;
    FSI_NEW_MAT(ctx, *out, data->count, model->n_trends);
    for (long s = 0; s < data->count; s++) {
        fsi_readout_set_parameters(model, data->series[s].given.parameters, &run);
        fsi_copy(out->cols, run.trends, fsi_row(*out, s));
    }
    return FSI_OK;
}
