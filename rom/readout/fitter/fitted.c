#include "rom/readout/fitter/fitted.h"

#include "rom/readout/model/step.h"

static const double usual_softness = 0.25;
static const double lofty_level = 1e3; /* until the fit shows how high V goes */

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

fsi_status fsi_sketch_new(fsi_ctx *ctx, const fsi_dataset *data, int p, fsi_sketch **out)
{
    const fsi_factor one = {-1, FSI_UNITY, 0};
    FSI_NEW(ctx, *out, 1);
    fsi_latent *model = &(*out)->model;
    model->p = p;
    model->n_inputs = (int)data->n_inputs;
    model->substeps = model->n_trends = model->n_laws = model->n_features = 1;
    model->trends[0] = model->laws[0] = model->features[0] = one;
    model->softness = usual_softness;
    model->level = lofty_level;
    for (long j = 0; j < data->n_inputs; j++)
        model->inputs[j] = scaling_of(data, j);
    FSI_NEW_MAT(ctx, (*out)->starts, data->count, FSI_MOST_STATES);
    FSI_NEW_MAT(ctx, (*out)->detunings, data->count, 1);
    return FSI_OK;
}

fsi_status fsi_sketch_clone(fsi_ctx *ctx, const fsi_sketch *sketch, fsi_sketch **out)
{
    fsi_sketch *copy;
    FSI_NEW(ctx, copy, 1);
    *copy = *sketch;
    FSI_CLONE_MAT(ctx, copy->starts, sketch->starts);
    FSI_CLONE_MAT(ctx, copy->detunings, sketch->detunings);
    *out = copy;
    return FSI_OK;
}

static int enter(fsi_sketch *sketch, fsi_factor *list, int *count, int room, fsi_factor factor)
{
    factor.parent = factor.parent == 0 ? -1 : factor.parent;
    for (int k = 0; k < *count; k++)
        if (list[k].parent == factor.parent && list[k].atom == factor.atom &&
            list[k].index == factor.index)
            return k;
    if (*count == room) {
        sketch->is_full = true;
        return 0;
    }
    list[*count] = factor;
    return (*count)++;
}

int fsi_add_law(fsi_sketch *sketch, int parent, fsi_atom atom, int index)
{
    return enter(sketch, sketch->model.laws, &sketch->model.n_laws, FSI_MOST_LAWS,
                 (fsi_factor){parent, (int)atom, index});
}

int fsi_add_feature(fsi_sketch *sketch, int parent, fsi_atom atom, int index)
{
    return enter(sketch, sketch->model.features, &sketch->model.n_features, FSI_MOST_FEATURES,
                 (fsi_factor){parent, (int)atom, index});
}

fsi_rate *fsi_add_rate(fsi_sketch *sketch, fsi_rate_kind kind, int i, int j, int law, double weight)
{
    fsi_latent *model = &sketch->model;
    sketch->is_full = sketch->is_full || model->n_rates == FSI_MOST_RATES;
    fsi_rate *rate = &model->rates[sketch->is_full ? model->n_rates - 1 : model->n_rates++];
    *rate = (fsi_rate){.kind = (int)kind, .i = i, .j = j, .law = law, .c = {weight}};
    return rate;
}

void fsi_detune(const fsi_sketch *sketch, long s, fsi_latent *copy)
{
    for (fsi_rate *rate = copy->rates; rate < copy->rates + copy->n_rates; rate++)
        for (int t = 0; rate->kind == FSI_TURNS && t < (rate->is_exponential ? 1 : copy->n_trends);
             t++)
            rate->c[t] *= exp(sketch->detunings.a[s]);
}

void fsi_sketch_begin(const fsi_sketch *sketch, const fsi_dataset *data, long s,
                      fsi_latent_run *run)
{
    const fsi_conditions *given = &data->series[s].given;
    fsi_latent_begin(&sketch->model, given->parameters, fsi_input_at(given, 0), run);
    for (int k = 0; k < sketch->model.n_rates; k++)
        if (sketch->model.rates[k].kind == FSI_TURNS)
            run->weights[k] *= exp(sketch->detunings.a[s]);
    if (!sketch->shares_start)
        fsi_copy(sketch->model.p, fsi_row(sketch->starts, s), run->z);
    if (sketch->is_on_cycle)
        fsi_scale(2, 1 / hypot(run->z[0], run->z[1]), run->z);
}

double fsi_sketch_reach(const fsi_sketch *sketch, const fsi_dataset *data, int first, int count)
{
    fsi_latent_run run = {0};
    double most = 0;
    for (long s = 0; s < data->count; s++) {
        fsi_sketch_begin(sketch, data, s, &run);
        for (long k = 0; k <= (long)fsi_last_step(&data->series[s]); k++) {
            most = fmax(most, fsi_squared(count, run.z + first));
            fsi_latent_advance(&sketch->model, &run, fsi_input_at(&data->series[s].given, k + 1));
        }
    }
    return sqrt(most);
}

fsi_status fsi_trends_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_latent *model,
                         fsi_mat *out)
{
    fsi_latent_run run;
    FSI_NEW_MAT(ctx, *out, data->count, model->n_trends);
    for (long s = 0; s < data->count; s++) {
        fsi_latent_tune(model, data->series[s].given.parameters, &run);
        fsi_copy(out->cols, run.trends, fsi_row(*out, s));
    }
    return FSI_OK;
}
