/* z' = (D + S) z. It changes V by mᵀ D m. */
#include "rom/dissipative/terms/term.h"

static void start(const fsi_equation *eq, void *work)
{
    (void)work;
    fsi_model_operator(eq->model, eq->W);
}

static void vary(const fsi_equation *eq, const void *work, const fsi_variation *d, void *scratch)
{
    (void)work, (void)scratch;
    for (long k = 0; k < d->parameters->count; k++) {
        const fsi_parameter a = d->parameters->list[k];
        if (a.weight == FSI_W_D)
            fsi_row(d->rhs, a.i)[k] += eq->m[a.i];
        if (a.weight == FSI_W_S) {
            fsi_row(d->rhs, a.i)[k] += eq->m[a.j];
            fsi_row(d->rhs, a.j)[k] -= eq->m[a.i];
        }
    }
}

static const char *objection(const fsi_model *model)
{
    if (!fsi_weight_is_sound(model, FSI_W_D))
        return "none: D has a positive entry, so V can grow";
    return fsi_weight_is_sound(model, FSI_W_S) ? NULL
                                               : "none: S is not skew-symmetric, so V can grow";
}

const fsi_model_term fsi_operator_term = {
    .weight = FSI_W_D,
    .start = start,
    .vary = vary,
    .objection = objection,
};
