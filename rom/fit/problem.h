/* What the recipes share: the prepared training problem and the finishing of a model. */
#ifndef FSI_PROBLEM_H
#define FSI_PROBLEM_H

#include "rom/fit/refine.h"
#include "rom/train.h"

/* Coordinates q = project (x − centre) of order 1, and back: x = centre + liftᵀ q. */
typedef struct {
    fsi_mat project, lift; /* rank × l */
    double *centre;
} fsi_reduction;

typedef struct {
    const fsi_train_job *job;
    const fsi_options *options;
    fsi_dataset data;
    fsi_energy energy; /* no terms if it is to be learned */
    bool is_points, at_rest;
    double *drift;           /* taken out of the data already, or NULL */
    const char *fingerprint; /* of the data and options, for checkpoints */
} fsi_problem;

static inline bool fsi_force_is_identity(const fsi_problem *problem)
{
    return problem->energy.n_terms > 0 && problem->energy.terms->law == &fsi_identity_law;
}

static inline bool fsi_uses_adam(const fsi_options *options)
{
    return fsi_is(options, OPT_METHOD, "ode") ||
           (fsi_is(options, OPT_METHOD, "stable") && fsi_is(options, OPT_RECIPE, "paper"));
}

/* Fill in a problem that has its job, and what the summary says of the data. `record` lists the
 * [rom] keys. */
fsi_status fsi_prepare(fsi_ctx *ctx, const char *record, fsi_problem *problem,
                       fsi_train_summary *summary);

/* Orthonormal rows that span the displacements of the series from their starts, largest first. */
fsi_status fsi_displacement_modes(fsi_ctx *ctx, const fsi_dataset *data, long most, fsi_mat *modes);
/* POD to at most `most` coordinates. `plain` keeps the origin and the lengths of x. */
fsi_status fsi_reduce(fsi_ctx *ctx, const fsi_problem *problem, long most, bool plain,
                      fsi_reduction *reduction, fsi_dataset *reduced);
/* E = ½|q|², as a learned energy of x. */
fsi_status fsi_reduced_energy(fsi_ctx *ctx, const fsi_reduction *reduction, fsi_energy *out);
/* Restate in x a model of q. A learned energy moves with it; the caller sets any other. */
fsi_status fsi_lift_model(fsi_ctx *ctx, const fsi_reduction *reduction, fsi_model *model);
/* Mean and standard deviation of each component, missing values aside. */
void fsi_column_moments(const fsi_dataset *data, double *mean, double *deviation);

/* Mean squared errors for each sample, in the data's scales: over the samples that `head` has, and
 * over the rest. `reduction` is NULL for a model of x itself. */
typedef struct {
    double head, tail;
    double *head_each, *tail_each; /* RMS of each component, in its own units */
} fsi_misfit;

fsi_status fsi_misfit_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dataset *head,
                         const fsi_reduction *reduction, const fsi_fitted *fitted, fsi_misfit *out);
/* The mean squared error over that rest of holding the last value of `head`. */
double fsi_hold_last_misfit(const fsi_dataset *data, const fsi_dataset *head);
/* Set z_initial and the warm-up prior from the states that the model visits in training. */
fsi_status fsi_set_prior(fsi_ctx *ctx, const fsi_dataset *data, bool with_x, fsi_fitted *fitted);
/* Starts with the first samples and z = 0. */
fsi_status fsi_starts_from_data(fsi_ctx *ctx, const fsi_dataset *data, fsi_fitted *fitted);

/* The loss on the data is `share` times that on these series, plus `remainder`. Only for a model
 * whose forecast is linear in x(0). */
typedef struct {
    fsi_dataset data;
    double share, remainder;
} fsi_superposed;

fsi_status fsi_superpose(fsi_ctx *ctx, const fsi_dataset *data, fsi_superposed *out);

/* Each sets *error to the mean squared training error. */
fsi_status fsi_train_auto(fsi_ctx *ctx, const fsi_problem *problem, fsi_model *out, double *error);
fsi_status fsi_train_adam(fsi_ctx *ctx, const fsi_problem *problem, fsi_model *out, double *error);
fsi_status fsi_train_dmd(fsi_ctx *ctx, const fsi_problem *problem, fsi_model *out, double *error);

/* The share of each series on which candidates are fitted; the rest judges them. */
#define FSI_HEAD_SHARE 0.75

#endif
