#include "shared/energy/jacobian.h"

fsi_status fsi_jacobian_new(fsi_ctx *ctx, const fsi_energy *energy, fsi_jacobian *out)
{
    *out = (fsi_jacobian){.energy = energy};
    for (long k = 0; k < energy->n_terms; k++) {
        const fsi_term *term = &energy->terms[k];
        const long n = fsi_edge_coordinates(term->law->indices);
        if (term->law->freeze)
            FSI_NEW(ctx, out->blocks[k], term->table.rows * n * n);
    }
    return FSI_OK;
}

void fsi_jacobian_at(fsi_jacobian *J, const double *x)
{
    const fsi_term *terms = J->energy->terms;
    J->x = x;
    for (long k = 0; k < J->energy->n_terms; k++)
        if (J->blocks[k])
            terms[k].law->freeze(&terms[k], x, J->blocks[k]);
}

void fsi_jacobian_apply(const fsi_jacobian *J, const double *v, double *Jv)
{
    const fsi_term *terms = J->energy->terms;
    const long l = J->energy->n_dof;
    fsi_zero(l, Jv);
    for (long k = 0; k < J->energy->n_terms; k++)
        if (J->blocks[k])
            terms[k].law->apply_frozen(&terms[k], J->blocks[k], v, Jv);
        else
            terms[k].law->hessian(&terms[k], J->x, fsi_view(v, l, 1), fsi_view(Jv, l, 1));
}
