/* Damping that depends on the state: D −= damping · ψ(v) with v = V / damping_energy, frozen at the
 * start of the step. The laws ψ are the amplitude √v, its square, and its inverse, which is dry
 * friction. */
#include "rom/dissipative/terms/term.h"

typedef struct {
    double psi[3], slope[3]; /* ψ and dψ/dv */
} damping_laws;

static damping_laws damping_laws_at(double v)
{
    const double smoothing = 1e-4; /* so that all three are smooth at rest */
    const double amplitude = sqrt(fmax(v, 0) + smoothing), inverse = 1 / amplitude;
    return (damping_laws){{amplitude, amplitude * amplitude, inverse},
                          {inverse / 2, 1, -inverse * inverse * inverse / 2}};
}

/* The rest is not exported. */

static void freeze(const fsi_equation *eq, void *work)
{
    (void)work;
    const fsi_dissipative *model = eq->model;
    const damping_laws now = damping_laws_at(eq->V_start / model->damping_energy);
    for (long i = 0; i < model->p; i++)
        FSI_AT(eq->W, i, i) =
            model->D.a[i] - fsi_dot(FSI_DAMPING_TERMS, fsi_row(model->damping, i), now.psi);
}

static void differentiate(const fsi_equation *eq, const void *work, const fsi_sensitivity *d,
                          void *scratch)
{
    (void)work, (void)scratch;
    const fsi_dissipative *model = eq->model;
    const damping_laws now = damping_laws_at(eq->V_start / model->damping_energy);
    for (long i = 0; i < model->p; i++) {
        const double slope = fsi_dot(FSI_DAMPING_TERMS, fsi_row(model->damping, i), now.slope);
        fsi_axpy(d->rhs.cols, -eq->m[i] * slope / model->damping_energy, d->dV, fsi_row(d->rhs, i));
    }
    for (long k = 0; k < d->unknowns->count; k++) {
        const fsi_unknown a = d->unknowns->list[k];
        if (a.weight == FSI_W_damping)
            fsi_row(d->rhs, a.i)[k] -= now.psi[a.j] * eq->m[a.i];
    }
}

static const char *instability(const fsi_dissipative *model)
{
    return fsi_weight_is_sound(model, FSI_W_damping)
               ? NULL
               : "none: the state-dependent damping is negative, so V can grow";
}

const fsi_dissipative_term fsi_damping_term = {
    .weight = FSI_W_damping,
    .varies = true,
    .depends_on_V = true,
    .freeze = freeze,
    .differentiate = differentiate,
    .instability = instability,
};
