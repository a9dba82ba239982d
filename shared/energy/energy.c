#include "shared/energy/energy.h"

#include "shared/random.h"

const fsi_law *fsi_law_named(const char *name)
{
    static const fsi_law *const laws[] = {
        &fsi_spring_law,  &fsi_beam_law,   &fsi_noninvariant_beam_law,
        &fsi_bending_law, &fsi_target_law, &fsi_identity_law,
        &fsi_learned_law};
    for (long i = 0; i < FSI_COUNT(laws); i++)
        if (strcmp(laws[i]->name, name) == 0)
            return laws[i];
    return NULL;
}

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

fsi_status fsi_energy_stiffness(fsi_ctx *ctx, const fsi_energy *energy, const double *x,
                                double *largest)
{
    const long l = energy->n_dof;
    fsi_block *mark = fsi_mark(ctx);
    fsi_random random = fsi_random_seeded(0, FSI_STREAM_DATA);
    double *v, *Jv;
    FSI_NEW(ctx, v, l);
    FSI_NEW(ctx, Jv, l);
    for (long i = 0; i < l; i++)
        Jv[i] = fsi_normal(&random);
    *largest = sqrt(fsi_dot(l, Jv, Jv));
    for (int iteration = 0; iteration < 50 && *largest > 0; iteration++) {
        fsi_mat_add(1 / *largest, fsi_view(Jv, 1, l), 0, fsi_view(v, 1, l));
        fsi_energy_hessian(energy, x, fsi_view(v, l, 1), fsi_view(Jv, l, 1));
        *largest = sqrt(fsi_dot(l, Jv, Jv));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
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
