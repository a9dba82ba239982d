/* A sparse factor of the model matrix, by CHOLMOD. Rows turn with their bodies, so that matrix
 * hardly changes as they move, and one factor serves many steps, rescaled by its diagonal. */
#ifndef FSI_IB2D_MULTIPLIERS_PRECONDITIONER_H
#define FSI_IB2D_MULTIPLIERS_PRECONDITIONER_H

#include "ib2d/structure/rows.h"

enum { FSI_OPERATIONS_PER_ENTRY = 60 }; /* of the matrix, to assemble and order it */

typedef struct fsi_preconditioner fsi_preconditioner;

fsi_status fsi_preconditioner_new(fsi_ctx *ctx, const fsi_fluid *fluid, const fsi_row_set *set,
                                  fsi_preconditioner **out);
/* Whether the factor no longer suits the rows as they now are, about the points x. */
bool fsi_is_out_of_date(const fsi_preconditioner *p, const double *x, double gamma);
/* CHOLMOD allocates here. */
fsi_status fsi_renew_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, const double *x,
                                    double gamma, double regularising_time);
/* Factor again if the transient rows, which come last, are not those of the factor. */
fsi_status fsi_follow_transient_rows(fsi_ctx *ctx, fsi_preconditioner *p);
/* Take in the compliances, the turns and the γ of this step. */
void fsi_rescale_preconditioner(fsi_preconditioner *p, double gamma);
void fsi_precondition(fsi_preconditioner *p, const double *residual, double *out);

/* The velocity with which a point answers a unit impulse on itself. */
double fsi_own_mobility(const fsi_preconditioner *p);
/* Whether row r is so soft that its multiplier is as good as known. */
bool fsi_is_soft(const fsi_preconditioner *p, long r);
/* Counts of arithmetic operations. */
double fsi_cost_of_renewal(const fsi_preconditioner *p);
double fsi_cost_of_preconditioning(const fsi_preconditioner *p);

fsi_status fsi_save_preconditioner(fsi_ctx *ctx, const fsi_preconditioner *p, fsi_store *store);
fsi_status fsi_restore_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, const fsi_store *store);

#endif
