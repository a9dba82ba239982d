/* z' = (D + S) z. It changes V by mᵀ D m. */
#include "rom/dissipative/terms/term.h"

static void start(const fsi_equation *eq, void *work)
{
    (void)work;
    fsi_dissipative_operator(eq->model, eq->W);
}

static void differentiate(const fsi_equation *eq, const void *work, const fsi_sensitivity *d,
                          void *scratch)
{
    (void)work, (void)scratch;
    for (long k = 0; k < d->unknowns->count; k++) {
        const fsi_unknown a = d->unknowns->list[k];
        if (a.weight == FSI_W_D)
            fsi_row(d->rhs, a.i)[k] += eq->m[a.i];
        if (a.weight == FSI_W_S) {
            fsi_row(d->rhs, a.i)[k] += eq->m[a.j];
            fsi_row(d->rhs, a.j)[k] -= eq->m[a.i];
        }
    }
}

static const char *instability(const fsi_dissipative *model)
{
    if (!fsi_weight_is_sound(model, FSI_W_D))
        return "none: D has a positive entry, so V can grow";
    return fsi_weight_is_sound(model, FSI_W_S) ? NULL
                                               : "none: S is not skew-symmetric, so V can grow";
}

const fsi_dissipative_term fsi_operator_term = {
    .weight = FSI_W_D,
    .start = start,
    .differentiate = differentiate,
    .instability = instability,
};
