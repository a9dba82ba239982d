/* The Levenberg-Marquardt method, which fits both models and the start of a forecast. It minimises
 *
 *     |r(θ)|² + Σ ridge_k offset_k²
 *
 * within bounds, where offset = θ − θ_prior. The first term is called the loss. */
#ifndef FSI_ROM_FIT_LEVENBERG_MARQUARDT_H
#define FSI_ROM_FIT_LEVENBERG_MARQUARDT_H

#include "rom/fit/normal_equations.h"

typedef struct fsi_minimiser fsi_minimiser;

/* A least-squares problem, which holds θ itself. */
typedef struct {
    /* Set the normal equations of r at θ, and any ridge and bounds. Returns the loss; or, to end
     * the fit, a value that is not finite. */
    double (*linearise)(void *data, fsi_minimiser *minimiser);
    /* Set θ to the last accepted θ plus the step, and return the loss there. */
    double (*try_step)(void *data, const double *step);
    /* That θ is accepted, with at most so many iterations to come. False ends the fit. */
    bool (*accept)(void *data, double loss, long iterations_left);
    /* Go back to the last accepted θ. Both may be NULL where θ is the offset itself. */
    void (*reject)(void *data);

    fsi_bound_rule bound_rule;
    /* Each unknown is damped by its own curvature plus this share of the mean curvature, so that
     * one which hardly matters yet cannot run away. */
    double curvature_floor;
    double min_damping;
    /* The damping is divided by `fast_fall` if the first step of an iteration is accepted, and by
     * `slow_fall` if a later one is. It is multiplied by `slow_rise` after each of the first two
     * failures, and then by `fast_rise`. */
    double fast_fall, slow_fall, slow_rise, fast_rise;
    int max_attempts; /* steps that are tried in one iteration */
    int max_stalls;   /* iterations in a row that gain less than the tolerance, which end the fit */
} fsi_least_squares_problem;

struct fsi_minimiser {
    const fsi_least_squares_problem *problem;
    void *data;
    fsi_normal_equations normal;
    long count;     /* of all unknowns */
    double *size;   /* typical of each, so that units do not matter; 1 at first */
    double *offset; /* 0 at first; accepted steps are added to it */
    double *ridge;  /* 0 at first */
    double *step;
    double damping; /* carries over from one call to the next */
};

/* n, blocks and own are those of the normal equations. */
fsi_status fsi_minimiser_new(fsi_ctx *ctx, const fsi_least_squares_problem *problem, void *data,
                             long n, long blocks, long own, fsi_minimiser *out);
/* `tolerance` is a share of the objective. It allocates nothing, and returns early once ctx is
 * being stopped. */
void fsi_minimise(const fsi_ctx *ctx, fsi_minimiser *minimiser, long iterations, double tolerance);
/* Make room for `count` more entries at the end of a row of losses. */
fsi_status fsi_extend_losses(fsi_ctx *ctx, long count, fsi_mat *losses);

#endif
