/* E = ½ |x|², so f = −x. */
#include "shared/energy/energy.h"

static double identity_force(const fsi_term *term, const double *x, double *f)
{
    fsi_axpy(term->n_dof, -1, x, f);
    return fsi_dot(term->n_dof, x, x) / 2;
}

static void identity_hessian(const fsi_term *term, const double *x, fsi_mat V, fsi_mat JV)
{
    (void)term;
    (void)x;
    fsi_mat_add(-1, V, 1, JV);
}

/* The rest is not exported. */

static unsigned traits(const fsi_term *term)
{
    (void)term;
    return FSI_QUADRATIC | FSI_NONNEGATIVE;
}

const fsi_law fsi_identity_law = {
    .name = "identity", .force = identity_force, .hessian = identity_hessian, .traits = traits};
