/* The latent model: z' = W(z, u) z + g(u) and y = Cᵀ φ(z, u), with time measured in steps.
 * docs/readout.md has the mathematics. This file and kernel.h are C99 and need nothing else, since
 * `fsirom export` writes them out as they are. */
#ifndef FSI_ROM_READOUT_MODEL_MODEL_H
#define FSI_ROM_READOUT_MODEL_MODEL_H

enum {
    FSI_MOST_STATES = 32,
    FSI_MOST_INPUTS = 8,
    FSI_MOST_PARAMETERS = 4,
    FSI_MOST_TRENDS = 15,
    FSI_MOST_LAWS = 64,
    FSI_MOST_RATES = 160,
    FSI_MOST_FEATURES = 512,
    FSI_MOST_HARMONIC = 32,
    FSI_MOST_HUMP = 12,
    FSI_MOST_SUBSTEPS = 16,
    FSI_INPUT_HISTORY = 4
};

/* What the laws of W and the features φ are products of. The oscillator is w = z₀ + i z₁. */
typedef enum {
    FSI_UNITY,
    FSI_Z,         /* z[index] */
    FSI_SOFT_Z,    /* z / √(1 + softness z²), which is bounded */
    FSI_SOFT_NORM, /* the same of |z| */
    FSI_U,         /* the input, centred and scaled */
    FSI_SOFT_U,    /* u / √(1 + u²/16) */
    FSI_LAST_U,    /* the input a step earlier */
    FSI_RHO,       /* min(1, |w|² / reach²) */
    FSI_HUMP,      /* the Bernstein polynomial of ρ with this index */
    FSI_COSINE,    /* Re and Im of w to this power, with |w| cut off at the reach */
    FSI_SINE_PART,
    FSI_PARAMETER,    /* scaled to [−1, 1] over the trained range */
    FSI_DRAG_LAW,     /* √ρ, the damping of quadratic drag */
    FSI_FRICTION_LAW, /* 1 / √(1 + ρ / 0.02²), that of dry friction */
    FSI_ATOM_KINDS
} fsi_atom;

/* An entry of a list of products: an earlier entry, or 1 for a parent of −1, times an atom. */
typedef struct {
    int parent, atom, index;
} fsi_factor;

typedef enum {
    FSI_TURNS,  /* W[i][j] += r and W[j][i] −= r */
    FSI_DAMPS,  /* W[k][k] −= max(0, weight) |law| for k from i to j */
    FSI_GROWS,  /* the source: W[k][k] += r for the oscillator, while V is below the level */
    FSI_DRIVES, /* g[i] += r, whose law is one of the inputs alone */
    FSI_RATE_KINDS
} fsi_rate_kind;

/* r = weight · law. The weight is Σ c[k] trend[k], or c[0] exp(Σ c[k] trend[k]) over k > 0. */
typedef struct {
    int kind, i, j, law, is_exponential;
    double c[FSI_MOST_TRENDS];
} fsi_rate;

/* A value v counts as (v − centre) / size, or as that of ln v. */
typedef struct {
    double centre, size;
    int is_logarithmic;
} fsi_scaling;

typedef struct {
    int p, n_inputs, n_parameters, substeps, hump_degree;
    int n_trends, n_laws, n_rates, n_features;
    int n_flow_features; /* the features go on past those of x, up to this many */
    long l, flow_size;
    double softness, level;
    fsi_scaling inputs[FSI_MOST_INPUTS], parameters[FSI_MOST_PARAMETERS];
    fsi_factor trends[FSI_MOST_TRENDS], laws[FSI_MOST_LAWS], features[FSI_MOST_FEATURES];
    fsi_rate rates[FSI_MOST_RATES];
    double start[FSI_MOST_STATES][FSI_MOST_TRENDS]; /* z where training started */

    const double *C;         /* features × l */
    const double *travel;    /* features × 2: the velocity of a swimmer's centroid; or NULL */
    const double *flow;      /* flow features × flow_size; or NULL */
    const double *first;     /* trends × l: the sample at which training started */
    const double *tolerance; /* within which a sample is that one, and z is `start`; or NULL */
    /* For finding z from one sample. */
    const double *encoder;   /* p × (l + 1): the first guess, with a constant in the last column */
    const double *precision; /* of each component: 1 / its squared training error */
    const double *gram;      /* C diag(precision) Cᵀ */
} fsi_latent;

/* A state as it is stepped. */
typedef struct {
    double z[FSI_MOST_STATES + 2];                /* then where a swimmer's centroid is */
    double u[FSI_INPUT_HISTORY][FSI_MOST_INPUTS]; /* now, and at the steps before */
    double parameters[FSI_MOST_PARAMETERS], trends[FSI_MOST_TRENDS], weights[FSI_MOST_RATES];
    double features[FSI_MOST_FEATURES];
    int block_end[FSI_MOST_STATES]; /* W is block diagonal */
    int n_soft, n_harmonics;        /* that the laws and the features need */
    int is_nonlinear;               /* W depends on more of z than |w| */
} fsi_latent_run;

#endif
