/* The leak: after the step, x += γ f(x), with γ halved until the energy does not rise. */
#include "rom/dissipative/terms/term.h"

/* Moves x on from x_end, where the force is f_end, and updates f and *E. Returns the γ used. */
static double apply_leak(const fsi_energy *energy, double gamma, const double *x_end,
                         const double *f_end, double *x, double *f, double *E)
{
    enum { MAX_HALVINGS = 30 };
    const double before = *E, negligible = 1e-300; /* too little to move x */
    for (int halvings = 0; gamma != 0; halvings++) {
        for (long i = 0; i < energy->n_dof; i++)
            x[i] = x_end[i] + gamma * f_end[i];
        *E = fsi_energy_force(energy, x, f);
        if (*E <= before || halvings > MAX_HALVINGS)
            break;
        gamma = halvings < MAX_HALVINGS ? gamma / 2 : negligible;
    }
    return gamma;
}

/* The rest is not exported. */

/* Its work is γ as it was last applied. */
static fsi_status prepare(fsi_ctx *ctx, const fsi_dissipative *model, void **work)
{
    (void)model;
    FSI_GOT(*work = fsi_alloc(ctx, 1, sizeof(double)));
    return FSI_OK;
}

static void post_step(fsi_equation *eq, void *work)
{
    const fsi_dissipative *model = eq->model;
    double *gamma = work;
    *gamma = apply_leak(&model->energy, eq->h * model->leak.a[0], eq->x_end, eq->f_end, eq->x,
                        eq->f, &eq->E);
}

/* Its scratch is J dx. */
static fsi_status prepare_derivative(fsi_ctx *ctx, const fsi_dissipative *model,
                                     const fsi_sensitivity *d, void **scratch)
{
    FSI_GOT(*scratch = fsi_alloc(ctx, model->l * d->rhs.cols, sizeof(double)));
    return FSI_OK;
}

static void differentiate_post_step(const fsi_equation *eq, const void *work,
                                    const fsi_sensitivity *d, void *scratch)
{
    const fsi_mat Jdx = fsi_view(scratch, d->dx.rows, d->dx.cols);
    const double gamma = *(const double *)work, whole = eq->model->leak.a[0],
                 share = whole != 0 ? gamma / whole : 1;
    if (gamma != 0) {
        fsi_energy_hessian(&eq->model->energy, eq->x_end, d->dx, Jdx);
        fsi_mat_add(gamma, Jdx, 1, d->dx);
    }
    for (long k = 0; k < d->unknowns->count; k++)
        for (long i = 0; d->unknowns->list[k].weight == FSI_W_leak && i < d->dx.rows; i++)
            fsi_row(d->dx, i)[k] += share * eq->f_end[i];
}

static const char *instability(const fsi_dissipative *model)
{
    return fsi_weight_is_sound(model, FSI_W_leak) ? NULL
                                                  : "none: the leak is negative, so V can grow";
}

const fsi_dissipative_term fsi_leak_term = {
    .weight = FSI_W_leak,
    .prepare = prepare,
    .post_step = post_step,
    .prepare_derivative = prepare_derivative,
    .differentiate_post_step = differentiate_post_step,
    .instability = instability,
};
