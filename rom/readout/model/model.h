/* The readout model: z' = W(z, u) z + g(u) and y = Cᵀ φ(z, u), with time measured in steps.
 * docs/readout.md has the mathematics. The model is made of three lists of basis functions:
 *
 *     laws      functions of z and u. Each entry of W and g is a sum of weights times laws.
 *     features  the functions φ of z, u and the parameters, from which y is read out.
 *     trends    monomials in the parameters. Each weight, and the start, is a sum over them.
 *
 * This file, step.h and encode.h are plain C99, since `fsirom export` copies them. */
#ifndef FSI_ROM_READOUT_MODEL_MODEL_H
#define FSI_ROM_READOUT_MODEL_MODEL_H

enum {
    FSI_MAX_STATES = 32,
    FSI_MAX_READOUT_INPUTS = 8,
    FSI_MAX_READOUT_PARAMETERS = 4,
    FSI_MAX_TRENDS = 15,
    FSI_MAX_LAWS = 64,
    FSI_MAX_RATES = 160,
    FSI_MAX_FEATURES = 512,
    FSI_MAX_HARMONIC = 32,
    FSI_MAX_BERNSTEIN_DEGREE = 12,
    FSI_MAX_SUBSTEPS = 16,
    FSI_INPUT_HISTORY = 4
};

/* The factors of a basis function. The oscillator is w = z₀ + i z₁. Model files hold these numbers,
 * so new kinds go at the end. */
typedef enum {
    FSI_UNITY,
    FSI_Z,              /* z[index] */
    FSI_SATURATED_Z,    /* z / √(1 + saturation z²), which is bounded */
    FSI_SATURATED_NORM, /* the same of |z| */
    FSI_U,              /* the input, centred and scaled */
    FSI_SATURATED_U,    /* u / √(1 + u²/16) */
    FSI_LAST_U,         /* the input a step earlier */
    FSI_RHO,            /* ρ = min(1, |w|² / FSI_MAX_AMPLITUDE²) */
    FSI_BERNSTEIN,      /* the Bernstein polynomial of ρ with this index */
    FSI_RE_POWER,       /* Re and Im of w to this power, with |w| cut off where ρ = 1 */
    FSI_IM_POWER,
    FSI_PARAMETER,    /* scaled to [−1, 1] over the trained range */
    FSI_DRAG_LAW,     /* √ρ, the damping of quadratic drag */
    FSI_FRICTION_LAW, /* 1 / √(1 + ρ / 0.02²), that of dry friction */
    FSI_FACTOR_KINDS
} fsi_factor;

/* The product of an earlier entry of its list, the parent, and a factor. A parent of −1 is 1. */
typedef struct {
    int parent, factor, index;
} fsi_basis_function;

typedef enum {
    FSI_RATE_ROTATION, /* W[i][j] += r and W[j][i] −= r */
    FSI_RATE_DAMPING,  /* W[k][k] −= max(0, weight) |law| for k from i to j */
    FSI_RATE_GROWTH,   /* the source: W[k][k] += r for the oscillator, while V is below the level */
    FSI_RATE_FORCING,  /* g[i] += r, whose law is one of the inputs alone */
    FSI_RATE_KINDS
} fsi_rate_kind;

/* One contribution r = weight · law to W or g. The weight is Σ c[k] trend[k], or c[0] exp(Σ c[k]
 * trend[k]) over k > 0. */
typedef struct {
    int kind, i, j, law, is_exponential;
    double c[FSI_MAX_TRENDS];
} fsi_rate;

/* A value v counts as (v − centre) / size, or as that of ln v. */
typedef struct {
    double centre, size;
    int is_logarithmic;
} fsi_scaling;

typedef struct {
    int p, n_inputs, n_parameters, substeps, bernstein_degree;
    int n_trends, n_laws, n_rates, n_features;
    int n_flow_features; /* the features go on past those of x, up to this many */
    long l, flow_size;
    double saturation;
    double level; /* of V = ½|z|², at which the source is switched off */
    fsi_scaling inputs[FSI_MAX_READOUT_INPUTS], parameters[FSI_MAX_READOUT_PARAMETERS];
    fsi_basis_function trends[FSI_MAX_TRENDS], laws[FSI_MAX_LAWS], features[FSI_MAX_FEATURES];
    fsi_rate rates[FSI_MAX_RATES];
    double start[FSI_MAX_STATES][FSI_MAX_TRENDS]; /* z where training started */

    const double *C;         /* features × l */
    const double *travel;    /* features × 2: the velocity of a swimmer's centroid; or NULL */
    const double *flow;      /* flow features × flow_size; or NULL */
    const double *first;     /* trends × l: the sample at which training started */
    const double *tolerance; /* within which a sample is that one, and z is `start`; or NULL */
    /* For finding z from one sample. */
    const double *encoder;   /* p × (l + 1): the first guess, with a constant in the last column */
    const double *precision; /* of each component: 1 / its squared training error */
    const double *gram;      /* C diag(precision) Cᵀ */
} fsi_readout;

/* A state as it is stepped. */
typedef struct {
    double z[FSI_MAX_STATES + 2];                        /* z, and then a swimmer's centroid */
    double u[FSI_INPUT_HISTORY][FSI_MAX_READOUT_INPUTS]; /* now, and at the steps before */
    double parameters[FSI_MAX_READOUT_PARAMETERS], trends[FSI_MAX_TRENDS], weights[FSI_MAX_RATES];
    double features[FSI_MAX_FEATURES];
    int block_end[FSI_MAX_STATES]; /* where each row's diagonal block of W ends */
    int n_saturated, n_harmonics;  /* that the laws and the features need */
    int is_nonlinear;              /* W depends on more of z than |w| */
} fsi_readout_run;

#endif
