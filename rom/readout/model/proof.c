#include "rom/readout/model/proof.h"

#include "rom/readout/model/step.h"

#include <complex.h>

bool fsi_has_source(const fsi_readout *model)
{
    for (int k = 0; k < model->n_rates; k++)
        if (model->rates[k].kind == FSI_RATE_GROWTH)
            return true;
    return false;
}

/* The most that h times the source can be. Its laws are Bernstein polynomials, which are positive
 * and sum to at most 1. Where they are anything else, or depend on parameters, only the cap
 * FSI_MAX_GROWTH counts. */
static double max_growth(const fsi_readout *model)
{
    double of_polynomial[FSI_MAX_BERNSTEIN_DEGREE + 1] = {0}, most = 0;
    for (const fsi_rate *rate = model->rates; rate < model->rates + model->n_rates; rate++) {
        const fsi_basis_function law = model->laws[rate->law];
        if (rate->kind != FSI_RATE_GROWTH)
            continue;
        if (law.factor != FSI_BERNSTEIN || law.parent >= 0 || model->n_trends > 1)
            return FSI_MAX_GROWTH;
        of_polynomial[law.index] += fmax(0, rate->c[0]);
        most = fmax(most, of_polynomial[law.index]);
    }
    return fmin(FSI_MAX_GROWTH, most / model->substeps);
}

/* Below the stored level a sub-step stretches z by at most (2 + d)/(2 − d), and above it not at
 * all. */
double fsi_level_of(const fsi_readout *model)
{
    const double d = max_growth(model);
    return model->level * pow((2 + d) / (2 - d), 2);
}

void fsi_resting_operator(const fsi_readout *model, fsi_mat W)
{
    double A[FSI_MAX_STATES][FSI_MAX_STATES] = {0}, b[FSI_MAX_STATES];
    fsi_readout_run run = {0};
    fsi_factor_values at;
    fsi_readout_begin(model, NULL, NULL, &run);
    fsi_zero(model->p, run.z);
    fsi_set_factors(model, &run, run.z, run.u[0], &at);
    fsi_assemble(model, &run, &at, A, b);
    for (int i = 0; i < model->p; i++)
        for (int j = 0; j < model->p; j++)
            FSI_AT(W, i, j) = (i == j ? 2 * model->substeps : 0) - A[i][j];
}

static fsi_status analyse(fsi_ctx *ctx, const fsi_readout *model, double dt, fsi_certificate *out)
{
    fsi_readout_run run = {0};
    fsi_mat W;
    FSI_NEW_MAT(ctx, W, model->p, model->p);
    FSI_NEW(ctx, out->equilibrium, model->l);
    fsi_resting_operator(model, W);
    FSI_TRY(fsi_spectrum_of(ctx, W, false, &out->continuous));
    out->margin = INFINITY;
    out->residual = out->spectral_radius = 0;
    for (int i = 0; i < model->p; i++) {
        const double complex rate =
            (out->continuous.re[i] + I * out->continuous.im[i]) / model->substeps;
        out->margin = fmin(out->margin, 0 - FSI_AT(W, i, i));
        out->spectral_radius =
            fmax(out->spectral_radius, pow(cabs((2 + rate) / (2 - rate)), model->substeps));
        out->continuous.re[i] /= dt;
        out->continuous.im[i] /= dt;
    }
    fsi_readout_begin(model, NULL, NULL, &run);
    fsi_zero(model->p, run.z);
    fsi_features_at(model, &run, run.z, run.features);
    fsi_readout_observe(model, &run, out->equilibrium);
    return FSI_OK;
}

static const char *describe_energy(fsi_ctx *ctx, const fsi_readout *model, double level)
{
    if (!isnan(level))
        return fsi_format(ctx,
                          "a source feeds the energy V = |z|^2/2, but from any start V never "
                          "passes %.4g or its first value, whichever is greater%s",
                          level, model->n_inputs > 0 ? ", save by the work of the inputs" : "");
    return model->n_inputs > 0
               ? "passive for any input: in a step the energy V = |z|^2/2 gains at most the work "
                 "that the input does, and without input it never grows"
               : "the energy V = |z|^2/2 never grows, from any start";
}

fsi_status fsi_certify_readout(fsi_ctx *ctx, const fsi_readout *model, double dt, bool drifts,
                               fsi_certificate *out)
{
    out->guarantee = FSI_GLOBALLY_STABLE;
    out->level = fsi_has_source(model) ? fsi_level_of(model) : NAN;
    out->is_passive = model->n_inputs > 0 && isnan(out->level);
    out->bounds_x = !model->travel && !drifts;
    const char *energy = describe_energy(ctx, model, out->level);
    FSI_GOT(energy);
    FSI_GOT(out->statement = fsi_format(
                ctx, "global: %s%s. %s. None of this says how accurate a forecast is", energy,
                model->n_parameters > 0 ? ", at every value of the parameters" : "",
                out->bounds_x ? "A bound on V bounds x, which is read out of z"
                              : "A bound on V bounds the motion about the body's path. V does not "
                                "bound x itself, which travels on"));
    return analyse(ctx, model, dt, out);
}
