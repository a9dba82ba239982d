/* The step of the readout model, and its output. With m the mean of z over a sub-step of length h,
 *
 *     2 (m − z)/h = W m + g,    z⁺ = 2m − z,    so that    V⁺ − V = h mᵀ W m + h mᵀ g
 *
 * for V = ½|z|², wherever W was evaluated. */
#ifndef FSI_ROM_READOUT_MODEL_STEP_H
#define FSI_ROM_READOUT_MODEL_STEP_H

#include "rom/readout/model/model.h"

#include <math.h>

#define FSI_MAX_AMPLITUDE 1.1     /* |w| up to which the laws vary; the data reach about 1 */
#define FSI_MIN_SATURATION 0.01   /* so that every law of W is bounded */
#define FSI_MAX_GROWTH 1.0        /* of the source, times h */
#define FSI_STICTION 0.02         /* √ρ below which dry friction turns viscous */
#define FSI_MAX_EXTRAPOLATION 3.0 /* in halves of the trained range, from its centre */

/* The values of the factors at one instant. */
typedef struct {
    const double *z, *u, *last_u, *parameters;
    double rho, saturated_norm, saturated[FSI_MAX_STATES];
    const double *cosine, *sine; /* only for the features */
} fsi_factor_values;

static inline double fsi_saturate(double value, double saturation)
{
    return value / sqrt(1 + saturation * value * value);
}

static inline double fsi_inner(int n, const double *a, const double *b)
{
    double sum = 0;
    for (int k = 0; k < n; k++)
        sum += a[k] * b[k];
    return sum;
}

static inline double fsi_bernstein(int degree, int k, double rho)
{
    double value = 1;
    for (int i = 0; i < degree; i++)
        value *= i < k ? rho * (degree - i) / (i + 1) : 1 - rho;
    return value;
}

// NOLINTBEGIN(clang-analyzer-core.NullDereference): a table names only factors that its caller sets
static inline double fsi_factor_value(const fsi_readout *model, const fsi_factor_values *at,
                                      fsi_basis_function f)
{
    switch (f.factor) {
    case FSI_Z:
        return at->z[f.index];
    case FSI_SATURATED_Z:
        return at->saturated[f.index];
    case FSI_SATURATED_NORM:
        return at->saturated_norm;
    case FSI_U:
        return at->u[f.index];
    case FSI_SATURATED_U:
        return fsi_saturate(at->u[f.index], 1.0 / 16);
    case FSI_LAST_U:
        return at->last_u[f.index];
    case FSI_RHO:
        return at->rho;
    case FSI_BERNSTEIN:
        return fsi_bernstein(model->bernstein_degree, f.index, at->rho);
    case FSI_RE_POWER:
        return at->cosine[f.index];
    case FSI_IM_POWER:
        return at->sine[f.index];
    case FSI_PARAMETER:
        return at->parameters[f.index];
    case FSI_DRAG_LAW:
        return sqrt(at->rho);
    case FSI_FRICTION_LAW:
        return FSI_STICTION / sqrt(FSI_STICTION * FSI_STICTION + at->rho);
    default:
        return 1;
    }
}
// NOLINTEND(clang-analyzer-core.NullDereference)

static inline void fsi_evaluate_basis(const fsi_readout *model, const fsi_factor_values *at,
                                      const fsi_basis_function *list, int count, double *out)
{
    for (int k = 0; k < count; k++)
        out[k] =
            (list[k].parent < 0 ? 1 : out[list[k].parent]) * fsi_factor_value(model, at, list[k]);
}

static inline void fsi_set_saturated(const fsi_readout *model, const fsi_readout_run *run,
                                     const double *z, fsi_factor_values *at)
{
    const double saturation =
        model->saturation > FSI_MIN_SATURATION ? model->saturation : FSI_MIN_SATURATION;
    at->z = z;
    for (int i = 0; i < run->n_saturated; i++)
        at->saturated[i] = fsi_saturate(z[i], saturation);
    at->saturated_norm =
        run->n_saturated > 0 ? fsi_saturate(sqrt(fsi_inner(model->p, z, z)), saturation) : 0;
}

static inline void fsi_set_factors(const fsi_readout *model, const fsi_readout_run *run,
                                   const double *z, const double *u, fsi_factor_values *at)
{
    const double rho =
        fsi_inner(model->p < 2 ? 1 : 2, z, z) / (FSI_MAX_AMPLITUDE * FSI_MAX_AMPLITUDE);
    at->u = u;
    at->cosine = at->sine = z;
    at->last_u = run->u[1];
    at->parameters = run->parameters;
    at->rho = rho < 1 ? rho : 1;
    fsi_set_saturated(model, run, z, at);
}

static inline void fsi_first_features(const fsi_readout *model, const fsi_readout_run *run,
                                      const double *z, int count, double *features)
{
    fsi_factor_values at;
    fsi_set_factors(model, run, z, run->u[0], &at);
    const double cut = at.rho < 1 ? 1 : FSI_MAX_AMPLITUDE / hypot(z[0], z[1]), x = cut * z[0],
                 y = cut * z[1];
    double cosine[FSI_MAX_HARMONIC + 1], sine[FSI_MAX_HARMONIC + 1];
    cosine[0] = 1;
    sine[0] = 0;
    for (int k = 1; k <= run->n_harmonics; k++) {
        cosine[k] = cosine[k - 1] * x - sine[k - 1] * y;
        sine[k] = cosine[k - 1] * y + sine[k - 1] * x;
    }
    at.cosine = cosine;
    at.sine = sine;
    fsi_evaluate_basis(model, &at, model->features, count, features);
}

static inline void fsi_features_at(const fsi_readout *model, const fsi_readout_run *run,
                                   const double *z, double *features)
{
    fsi_first_features(model, run, z, model->n_features, features);
}

static inline double fsi_scaled(const fsi_scaling *scaling, double value)
{
    return ((scaling->is_logarithmic ? log(value > 1e-300 ? value : 1e-300) : value) -
            scaling->centre) /
           scaling->size;
}

static inline double fsi_along_trends(const fsi_readout *model, const double *c,
                                      const double *trends)
{
    double sum = 0;
    for (int k = 1; k < model->n_trends; k++)
        sum += c[k] * trends[k];
    return sum;
}

/* Set the run's weights, and the z at which training would have started, for these parameters. */
static inline void fsi_readout_set_parameters(const fsi_readout *model, const double *parameters,
                                              fsi_readout_run *run)
{
    double *trends = run->trends;
    fsi_factor_values at = {.parameters = run->parameters};
    for (int j = 0; j < model->n_parameters; j++)
        run->parameters[j] = parameters
                                 ? fmax(-FSI_MAX_EXTRAPOLATION,
                                        fmin(FSI_MAX_EXTRAPOLATION,
                                             fsi_scaled(&model->parameters[j], parameters[j])))
                                 : 0;
    fsi_evaluate_basis(model, &at, model->trends, model->n_trends, trends);
    for (int k = 0; k < model->n_rates; k++) {
        const fsi_rate *rate = &model->rates[k];
        const double change = fsi_along_trends(model, rate->c, trends),
                     weight = rate->is_exponential ? rate->c[0] * exp(fmin(change, 20))
                                                   : rate->c[0] + change;
        run->weights[k] = rate->kind == FSI_RATE_DAMPING ? fmax(0, weight) : weight;
    }
    for (int i = 0; i < model->p; i++)
        run->z[i] = model->start[i][0] + fsi_along_trends(model, model->start[i], trends);
}

static inline void fsi_note_factors_used(const fsi_readout *model, const fsi_basis_function *list,
                                         int count, fsi_readout_run *run)
{
    for (const fsi_basis_function *f = list; f < list + count; f++) {
        if (f->factor == FSI_SATURATED_Z || f->factor == FSI_SATURATED_NORM)
            run->n_saturated = model->p;
        if ((f->factor == FSI_RE_POWER || f->factor == FSI_IM_POWER) && f->index > run->n_harmonics)
            run->n_harmonics = f->index;
    }
}

static inline void fsi_find_blocks(const fsi_readout *model, fsi_readout_run *run)
{
    for (int i = 0; i < model->p; i++)
        run->block_end[i] = i + 1;
    for (const fsi_rate *rate = model->rates; rate < model->rates + model->n_rates; rate++) {
        const int low = rate->i < rate->j ? rate->i : rate->j, high = rate->i + rate->j - low;
        if (rate->kind == FSI_RATE_ROTATION && run->block_end[low] <= high)
            run->block_end[low] = high + 1;
    }
    for (int i = 0; i < model->p; i++)
        for (int k = i + 1; k < run->block_end[i]; k++)
            if (run->block_end[k] > run->block_end[i])
                run->block_end[i] = run->block_end[k];
}

/* Make a run ready for its z to be set. The inputs `u` have held for ever; NULL is their centre. */
static inline void fsi_readout_begin(const fsi_readout *model, const double *parameters,
                                     const double *u, fsi_readout_run *run)
{
    fsi_readout_set_parameters(model, parameters, run);
    for (int k = 0; k < FSI_INPUT_HISTORY; k++)
        for (int j = 0; j < model->n_inputs; j++)
            run->u[k][j] = u ? fsi_scaled(&model->inputs[j], u[j]) : 0;
    run->n_saturated = run->n_harmonics = 0;
    fsi_note_factors_used(model, model->laws, model->n_laws, run);
    run->is_nonlinear = run->n_saturated > 0;
    fsi_note_factors_used(model, model->features,
                          model->flow ? model->n_flow_features : model->n_features, run);
    fsi_find_blocks(model, run);
}

/* The source is full below half the level, and gone at it. */
static inline double fsi_gated_growth(const fsi_readout *model, const double *z, double growth)
{
    const double gate = 2 - fsi_inner(model->p, z, z) / model->level,
                 most = FSI_MAX_GROWTH * model->substeps;
    if (!(growth > 0))
        return growth;
    return (growth < most ? growth : most) * (gate > 1 ? 1 : gate > 0 ? gate : 0);
}

/* The blocks cover every state, which the static analyser cannot know. */
// NOLINTBEGIN(clang-analyzer-core.uninitialized.Assign,clang-analyzer-core.Undefined*)

/* A = 2/h − W and b = 2z/h + g, within the blocks. */
static inline void fsi_assemble(const fsi_readout *model, const fsi_readout_run *run,
                                const fsi_factor_values *at, double A[][FSI_MAX_STATES], double *b)
{
    double laws[FSI_MAX_LAWS], growth = 0;
    fsi_evaluate_basis(model, at, model->laws, model->n_laws, laws);
    for (int first = 0; first < model->p; first = run->block_end[first])
        for (int i = first; i < run->block_end[first]; i++) {
            b[i] = 2 * model->substeps * run->z[i];
            for (int j = first; j < run->block_end[first]; j++)
                A[i][j] = i == j ? 2 * model->substeps : 0;
        }
    for (int k = 0; k < model->n_rates; k++) {
        const fsi_rate *rate = &model->rates[k];
        const double r = run->weights[k] * laws[rate->law];
        if (rate->kind == FSI_RATE_ROTATION) {
            A[rate->i][rate->j] -= r;
            A[rate->j][rate->i] += r;
        }
        for (int i = rate->i; rate->kind == FSI_RATE_DAMPING && i <= rate->j; i++)
            A[i][i] += fabs(r);
        growth += rate->kind == FSI_RATE_GROWTH ? r : 0;
        b[rate->i] += rate->kind == FSI_RATE_FORCING ? r : 0;
    }
    growth = fsi_gated_growth(model, run->z, growth);
    for (int i = 0; i < 2 && i < model->p; i++)
        A[i][i] -= growth;
}

/* b ← A⁻¹ b for one block. Its symmetric part is positive definite, so it needs no pivoting. */
static inline void fsi_eliminate(double A[][FSI_MAX_STATES], int first, int end, double *b)
{
    for (int k = first; k < end; k++) {
        A[k][k] = 1 / A[k][k];
        for (int i = k + 1; i < end; i++) {
            const double factor = A[i][k] * A[k][k];
            for (int j = k + 1; j < end; j++)
                A[i][j] -= factor * A[k][j];
            b[i] -= factor * b[k];
        }
    }
    for (int k = end - 1; k >= first; k--) {
        for (int j = k + 1; j < end; j++)
            b[k] -= A[k][j] * b[j];
        b[k] *= A[k][k];
    }
}

/* A nonlinear W is taken at z, and then again at the mean that this gives. */
static inline void fsi_substep(const fsi_readout *model, fsi_readout_run *run, const double *u)
{
    double A[FSI_MAX_STATES][FSI_MAX_STATES], m[FSI_MAX_STATES];
    fsi_factor_values at;
    fsi_set_factors(model, run, run->z, u, &at);
    for (int pass = 0; pass <= run->is_nonlinear; pass++) {
        if (pass > 0)
            fsi_set_saturated(model, run, m, &at);
        fsi_assemble(model, run, &at, A, m);
        for (int first = 0; first < model->p; first = run->block_end[first])
            fsi_eliminate(A, first, run->block_end[first], m);
    }
    for (int i = 0; i < model->p; i++)
        run->z[i] = 2 * m[i] - run->z[i];
}

// NOLINTEND(clang-analyzer-core.uninitialized.Assign,clang-analyzer-core.Undefined*)

/* One step of z, at whose end the inputs are `u`. Within it they follow a cubic through these and
 * those of the three steps before. */
static inline void fsi_readout_advance(const fsi_readout *model, fsi_readout_run *run,
                                       const double *u)
{
    for (int j = 0; j < model->n_inputs; j++) {
        for (int k = FSI_INPUT_HISTORY - 1; k > 0; k--)
            run->u[k][j] = run->u[k - 1][j];
        run->u[0][j] = u ? fsi_scaled(&model->inputs[j], u[j]) : run->u[1][j];
    }
    for (int part = 0; part < model->substeps; part++) {
        const double t = 1 - (part + 0.5) / model->substeps; /* in steps before the end */
        double between[FSI_MAX_READOUT_INPUTS];
        for (int j = 0; j < model->n_inputs; j++)
            between[j] = (t - 2) * (t - 3) * (3 * t * run->u[1][j] - (t - 1) * run->u[0][j]) / 6 +
                         t * (t - 1) * ((t - 2) * run->u[3][j] - 3 * (t - 3) * run->u[2][j]) / 6;
        fsi_substep(model, run, between);
    }
}

static inline void fsi_add_travel(const fsi_readout *model, fsi_readout_run *run)
{
    for (int k = 0; model->travel && k < 2 * model->n_features; k++)
        run->z[model->p + k % 2] += run->features[k / 2] * model->travel[k] / 2;
}

/* A whole step, of a run whose features are up to date. The travel is their trapezoidal sum. */
static inline void fsi_readout_step(const fsi_readout *model, fsi_readout_run *run, const double *u)
{
    fsi_add_travel(model, run);
    fsi_readout_advance(model, run, u);
    fsi_features_at(model, run, run->z, run->features);
    fsi_add_travel(model, run);
}

/* y += Cᵀ φ. Four rows at a time spare most of the loads and stores of y. */
static inline void fsi_read_out(int n, const double *phi, const double *restrict C, long l,
                                double *restrict y)
{
    int k = 0;
    for (; k + 4 <= n; k += 4, C += 4 * l) {
        const double a = phi[k], b = phi[k + 1], c = phi[k + 2], d = phi[k + 3];
        for (long j = 0; j < l; j++)
            y[j] += a * C[j] + b * C[l + j] + c * C[2 * l + j] + d * C[3 * l + j];
    }
    for (; k < n; k++, C += l)
        for (long j = 0; j < l; j++)
            y[j] += phi[k] * C[j];
}

static inline void fsi_readout_observe(const fsi_readout *model, const fsi_readout_run *run,
                                       double *y)
{
    for (long j = 0; j < model->l; j++)
        y[j] = 0;
    for (long j = 0; model->travel && j < model->l; j++)
        y[j] = run->z[model->p + j % 2];
    fsi_read_out(model->n_features, run->features, model->C, model->l, y);
}

static inline void fsi_readout_observe_flow(const fsi_readout *model, const fsi_readout_run *run,
                                            double *flow)
{
    double features[FSI_MAX_FEATURES];
    fsi_first_features(model, run, run->z, model->n_flow_features, features);
    for (long j = 0; j < model->flow_size; j++)
        flow[j] = 0;
    fsi_read_out(model->n_flow_features, features, model->flow, model->flow_size, flow);
}

#endif
