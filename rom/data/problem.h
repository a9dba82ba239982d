/* A training problem: the training data, checked and prepared, and the force. */
#ifndef FSI_ROM_DATA_PROBLEM_H
#define FSI_ROM_DATA_PROBLEM_H

#include "rom/data/dataset.h"
#include "rom/forecaster/forecaster.h"
#include "shared/energy/energy.h"
#include "shared/options/options.h"

typedef struct {
    /* Given. */
    const fsi_options *options;
    const fsi_force *force;
    fsi_run_values varied;
    bool has_flow;
    const char *checkpoint; /* file in which progress is kept, or NULL */
    bool resume;
    /* Prepared. */
    const fsi_trajectory *files;
    const char *path;     /* of the first file, for messages */
    fsi_dataset data;     /* less any drift */
    fsi_dataset as_given; /* with the drift */
    fsi_energy energy;    /* no terms if it is to be learned */
    bool is_points, at_rest;
    bool is_scaled; /* errors are in each column's standard deviation, not the data's own units */
    bool grows;     /* the motion keeps growing */
    bool travels;   /* its points go far, and keep their shape */
    /* Every series starts from one state, or from one that its parameters give. */
    bool shares_start;
    /* Whether the readout model may compete, and whether it alone will do. */
    bool allows_readout, needs_readout;
    double *drift;           /* taken out of the data already, or NULL */
    const char *fingerprint; /* of the data and options, for checkpoints */
} fsi_problem;

/* What one fit gives. */
typedef struct {
    fsi_dynamics dynamics;
    const char *description;
    bool ignores_force; /* the problem's force is no part of this model */
    fsi_mat losses;     /* one row */
    long idle;          /* variables of z that only fill it to the size asked for */
    double flow_error;  /* normalised, if it has a flow */
} fsi_fit_result;

/* What a recipe gives. */
typedef struct {
    fsi_fit_result final;
    fsi_fit_result validation; /* the same model, fitted without the held-back data; or zeros */
    fsi_dynamics *members;     /* of an ensemble */
    long n_members;
    fsi_unseen_errors unseen;
} fsi_trained;

static inline bool fsi_force_is_learned(const fsi_problem *problem)
{
    return problem->energy.n_terms == 0;
}

static inline bool fsi_force_is_identity(const fsi_problem *problem)
{
    return problem->energy.n_terms > 0 && problem->energy.terms->law == &fsi_identity_law;
}

static inline bool fsi_uses_adam(const fsi_options *options)
{
    return fsi_is(options, OPT_METHOD, "ode") ||
           (fsi_is(options, OPT_METHOD, "stable") && fsi_is(options, OPT_RECIPE, "paper"));
}

static inline bool fsi_asks_for_dissipative(const fsi_options *options)
{
    return (fsi_given(options, OPT_FORCE) && !fsi_is(options, OPT_FORCE, "learned")) ||
           !fsi_is(options, OPT_COUPLING, "auto") || !fsi_is(options, OPT_LEAK, "auto") ||
           !fsi_is(options, OPT_DAMPING, "auto");
}

/* From the training part of the split. */
fsi_status fsi_prepare(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                       fsi_problem *problem);

#endif
