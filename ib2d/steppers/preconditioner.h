/* The matrix of the implicit step with a tabulated mobility, factored by CHOLMOD.
 *
 * The poses of the frames stay unknowns beside the tensions, since eliminating one would couple all
 * of its ties. B M Bᵀ hardly changes as a body moves, so one factor serves many steps, rescaled by
 * its diagonal. */
#ifndef FSI_IB2D_STEPPERS_PRECONDITIONER_H
#define FSI_IB2D_STEPPERS_PRECONDITIONER_H

#include "ib2d/structure/rows.h"

/* Points that are close together make M nearly singular. This share of a point's own mobility is
 * added. */
#define FSI_REGULARISATION 1e-3

enum { FSI_OPERATIONS_PER_ENTRY = 60 }; /* of the matrix, to assemble and order it */

typedef struct fsi_preconditioner fsi_preconditioner;

fsi_status fsi_preconditioner_new(fsi_ctx *ctx, const fsi_fluid *fluid, const fsi_moment *now,
                                  const fsi_row_set *set, fsi_preconditioner **out);
/* For the elements as they are, about the points H. CHOLMOD allocates here. */
fsi_status fsi_renew_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, double gamma);
/* All that the factor follows from, for a checkpoint; and the factor from that. */
fsi_status fsi_save_preconditioner(fsi_ctx *ctx, const fsi_preconditioner *p, fsi_store *store);
fsi_status fsi_restore_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, const fsi_store *store);
/* That of the factor; 0 before the first. */
double fsi_factored_gamma(const fsi_preconditioner *p);
/* Whether a stretch of the structure has bent since the factor, so that it no longer measures the
 * residual. */
bool fsi_has_bent(const fsi_preconditioner *p);
double fsi_own_mobility(const fsi_preconditioner *p);
/* Take in the stiffnesses and the γ of this step. */
void fsi_rescale_preconditioner(fsi_preconditioner *p, double gamma);
/* Whether row r is so soft that its tension is as good as known. */
bool fsi_is_soft(const fsi_preconditioner *p, long r);
void fsi_precondition(fsi_preconditioner *p, const double *residual, double *out);
/* Counts of arithmetic operations. */
double fsi_cost_of_renewal(const fsi_preconditioner *p);
double fsi_cost_of_preconditioning(const fsi_preconditioner *p);

#endif
