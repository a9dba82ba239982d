#include "shared/energy/energy.h"

#include "shared/numerics/decompose.h"

fsi_energy fsi_energy_of(const fsi_law *law, fsi_mat table, long n_dof)
{
    return (fsi_energy){n_dof, 1, {{.law = law, .table = table, .n_dof = n_dof}}};
}

double fsi_energy_force(const fsi_energy *energy, const double *x, double *f)
{
    double value = 0;
    fsi_zero(energy->n_dof, f);
    for (const fsi_term *term = energy->terms; term < energy->terms + energy->n_terms; term++)
        value += term->law->force(term, x, f);
    return value;
}

void fsi_energy_hessian(const fsi_energy *energy, const double *x, fsi_mat V, fsi_mat JV)
{
    fsi_mat_zero(JV);
    for (const fsi_term *term = energy->terms; term < energy->terms + energy->n_terms; term++)
        term->law->hessian(term, x, V, JV);
}

typedef struct {
    const fsi_energy *energy;
    const double *x;
} jacobian;

static void apply_jacobian(void *data, const double *v, double *out)
{
    const jacobian *J = data;
    fsi_energy_apply(J->energy, J->x, v, out);
}

fsi_status fsi_energy_stiffness(fsi_ctx *ctx, const fsi_energy *energy, const double *x,
                                double *largest)
{
    return fsi_dominant_eigenvalue(ctx, energy->n_dof, 50, apply_jacobian, &(jacobian){energy, x},
                                   largest);
}

void fsi_energy_third(const fsi_energy *energy, const double *x, const double *a, const double *b,
                      double *out)
{
    fsi_zero(energy->n_dof, out);
    for (const fsi_term *term = energy->terms; term < energy->terms + energy->n_terms; term++)
        if (term->law->third)
            term->law->third(term, x, a, b, out);
}

bool fsi_energy_is(const fsi_energy *energy, unsigned trait)
{
    for (const fsi_term *term = energy->terms; term < energy->terms + energy->n_terms; term++)
        if ((term->law->traits(term) & trait) != trait)
            return false;
    return true;
}
