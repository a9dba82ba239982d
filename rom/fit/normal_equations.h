/* The normal equations of a least-squares fit, and their damped solution within bounds.
 *
 * The first n unknowns are shared. After them, each of several blocks of residuals may have `own`
 * unknowns that touch no other block, as the start of a series does. JᵀJ is then an arrowhead
 * matrix, and the work grows linearly with the number of blocks. */
#ifndef FSI_ROM_FIT_NORMAL_EQUATIONS_H
#define FSI_ROM_FIT_NORMAL_EQUATIONS_H

#include "shared/numerics/matrix.h"

typedef struct {
    long n, blocks, own;
    /* Jᵀ [J r], with half the gradient in the last column. */
    fsi_mat shared;     /* n × (n + 1) */
    fsi_mat border;     /* for each block, own × (n + own + 1) */
    double *scaling;    /* the damping adds its multiple of these to the diagonal */
    double *low, *high; /* bounds on the step of each shared unknown; none at first */
    /* Scratch. */
    fsi_mat reduced, system, factor, eliminated;
    double *rhs;
    bool *fixed;
} fsi_normal_equations;

/* What happens to an unknown whose step would cross its bound. */
typedef enum {
    FSI_ACTIVE_SET, /* it is put on the bound, and the others are solved for again */
    FSI_PROJECTION  /* its step is cut short; once on the bound, it stays while the gradient points
                       out */
} fsi_bound_rule;

fsi_status fsi_normal_new(fsi_ctx *ctx, long n, long blocks, long own, fsi_normal_equations *out);
/* Add a block, given the upper triangle of [J r]ᵀ [J r] in the shared unknowns and its own. */
void fsi_normal_add_block(const fsi_normal_equations *normal, long block, fsi_mat gram);
/* The entries of unknown k in JᵀJ and in Jᵀr. */
double *fsi_normal_diagonal(const fsi_normal_equations *normal, long k);
double *fsi_normal_gradient(const fsi_normal_equations *normal, long k);
/* False if the damping is too weak to make the matrix positive definite. */
bool fsi_normal_solve(const fsi_normal_equations *normal, double damping, fsi_bound_rule rule,
                      double *step);

#endif
