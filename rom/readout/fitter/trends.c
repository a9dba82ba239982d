#include "rom/readout/fitter/trends.h"

#include "rom/parameters/monomials.h"
#include "rom/readout/fitter/variable_projection.h"
#include "rom/readout/model/step.h"
#include "shared/numerics/decompose.h"

static const double cutoff = 1e-6;
/* Detunings are tried up to this size, in this many steps to each side, and then more finely. */
static const double max_detuning = 0.7;
enum { DETUNINGS_TRIED = 24, ZOOMS = 2, SCANNED_ROWS = 600 };

static int list_trends(const fsi_dataset *data, int degree, fsi_basis_function *trends)
{
    fsi_monomial monomials[FSI_MAX_MONOMIALS];
    const int count = fsi_list_monomials(data, degree, monomials);
    for (int k = 0; k < count; k++)
        trends[k] = k == 0 ? (fsi_basis_function){-1, FSI_UNITY, 0}
                           : (fsi_basis_function){monomials[k].parent, FSI_PARAMETER,
                                                  monomials[k].parameter};
    return count;
}

static fsi_scaling scaling_of(const fsi_dataset *data, int j, bool may_be_logarithmic)
{
    double least = INFINITY, most = -INFINITY;
    FSI_EACH_SERIES (series, data) {
        least = fmin(least, series->given.parameters[j]);
        most = fmax(most, series->given.parameters[j]);
    }
    const bool is_logarithmic = may_be_logarithmic && least > 0;
    const double low = is_logarithmic ? log(least) : least,
                 high = is_logarithmic ? log(most) : most;
    return (fsi_scaling){(low + high) / 2, high > low ? (high - low) / 2 : 1, is_logarithmic};
}

fsi_status fsi_find_detunings(fsi_ctx *ctx, const fsi_dataset *data, fsi_readout_fit *fitted)
{
    fsi_readout_fit *trial;
    FSI_TRY(fsi_readout_fit_clone(ctx, fitted, &trial));
    for (long s = 1; s < data->count; s++) {
        fsi_dataset one = *data;
        double best = 0, least = INFINITY, step = max_detuning / DETUNINGS_TRIED, loss;
        one.series += s;
        one.count = 1;
        for (int zoom = 0; zoom < ZOOMS; zoom++, step /= DETUNINGS_TRIED / 2.0) {
            const double middle = best;
            for (int k = 0; k <= 2 * DETUNINGS_TRIED;
                 k++) { /* outwards, so that a tie keeps the least */
                const int rung = k % 2 ? (k + 1) / 2 : -k / 2;
                trial->detunings.a[0] = middle + rung * step;
                FSI_TRY(fsi_readout_loss(ctx, &one, SCANNED_ROWS, trial, &loss));
                best = loss < least ? middle + rung * step : best;
                least = fmin(least, loss);
            }
        }
        fsi_copy(fitted->starts.cols, fitted->starts.a, fsi_row(fitted->starts, s));
        fitted->detunings.a[s] = best;
    }
    return FSI_OK;
}

fsi_status fsi_regress_on_trends(fsi_ctx *ctx, const fsi_dataset *data, const fsi_readout *model,
                                 fsi_mat values, fsi_mat *weights)
{
    fsi_mat trends;
    FSI_TRY(fsi_trends_of(ctx, data, model, &trends));
    FSI_TRY(fsi_least_squares(ctx, trends, fsi_rows(values, 0, data->count), cutoff, weights));
    FSI_CLONE_MAT(ctx, *weights, *weights);
    return FSI_OK;
}

/* The detunings keep what the trends do not explain. */
static fsi_status absorb_detunings(fsi_ctx *ctx, const fsi_dataset *data, fsi_readout_fit *fitted)
{
    fsi_readout *model = &fitted->model;
    const fsi_mat detunings = fsi_rows(fitted->detunings, 0, data->count);
    fsi_mat trends, weights;
    FSI_TRY(fsi_trends_of(ctx, data, model, &trends));
    FSI_TRY(fsi_regress_on_trends(ctx, data, model, detunings, &weights));
    fsi_gemm(-1, trends, weights, 1, detunings);
    for (fsi_rate *rate = model->rates; rate < model->rates + model->n_rates; rate++) {
        /* A damping that is cut off at 0 could do anything between the runs. */
        rate->is_exponential = rate->is_exponential || rate->kind == FSI_RATE_DAMPING;
        if (rate->kind != FSI_RATE_ROTATION || rate->c[0] == 0)
            continue;
        rate->is_exponential = true;
        rate->c[0] *= exp(weights.a[0]);
        fsi_copy(model->n_trends - 1, weights.a + 1, rate->c + 1);
    }
    return FSI_OK;
}

static bool has_parameter(const fsi_readout *model, int feature)
{
    return model->features[feature].factor == FSI_PARAMETER;
}

void fsi_add_trend_features(fsi_readout_fit *fitted, const fsi_dataset *data, int degree)
{
    fsi_basis_function trends[FSI_MAX_TRENDS];
    const int count = list_trends(data, degree, trends);
    for (int k = 0, end = fitted->model.n_features; k < end; k++) {
        int products[FSI_MAX_TRENDS] = {k};
        for (int t = 1; t < count && !has_parameter(&fitted->model, k); t++)
            products[t] =
                fsi_add_feature(fitted, products[trends[t].parent < 0 ? 0 : trends[t].parent],
                                FSI_PARAMETER, trends[t].index);
    }
}

fsi_status fsi_add_trends(fsi_ctx *ctx, const fsi_dataset *data, fsi_dependence dependence,
                          fsi_readout_fit *fitted)
{
    fsi_readout *model = &fitted->model;
    model->n_parameters = (int)data->n_parameters;
    for (int j = 0; j < model->n_parameters; j++)
        model->parameters[j] = scaling_of(data, j, dependence.is_logarithmic);
    model->n_trends = list_trends(data, dependence.of_rates, model->trends);
    fsi_add_trend_features(fitted, data, dependence.of_readout);
    return absorb_detunings(ctx, data, fitted);
}

fsi_status fsi_share_start(fsi_ctx *ctx, const fsi_dataset *data, fsi_readout_fit *fitted)
{
    fsi_readout *model = &fitted->model;
    fsi_mat weights;
    FSI_TRY(
        fsi_regress_on_trends(ctx, data, model, fsi_cols(fitted->starts, 0, model->p), &weights));
    for (int i = 0; i < model->p; i++)
        for (int t = 0; t < model->n_trends; t++)
            model->start[i][t] = FSI_AT(weights, t, i);
    fitted->shares_start = true;
    return FSI_OK;
}
