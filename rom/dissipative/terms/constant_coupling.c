/* z' += R f(x) and x' = Rᵀ z, as published. Any R only moves energy between z and x. */
#include "rom/dissipative/terms/term.h"

typedef struct {
    fsi_mat fields; /* the directions of R, one to a column */
    double *modal_force;
} derivative;

static void start(const fsi_equation *eq, void *work)
{
    (void)work;
    fsi_mat_copy(fsi_t(eq->model->R), eq->L);
}

static fsi_status prepare_derivative(fsi_ctx *ctx, const fsi_dissipative *model,
                                     const fsi_sensitivity *d, void **scratch)
{
    const fsi_mat directions = d->unknowns->directions;
    derivative *own;
    FSI_NEW(ctx, own, 1);
    FSI_NEW_MAT(ctx, own->fields, model->l, directions.rows);
    FSI_NEW(ctx, own->modal_force, directions.rows);
    fsi_mat_copy(fsi_t(directions), own->fields);
    *scratch = own;
    return FSI_OK;
}

static void differentiate(const fsi_equation *eq, const void *work, const fsi_sensitivity *d,
                          void *scratch)
{
    (void)work;
    const derivative *own = scratch;
    fsi_differentiate_velocity(d, FSI_W_R, own->fields, eq->m);
    fsi_differentiate_force(d, FSI_W_R, own->fields, own->modal_force);
}

const fsi_dissipative_term fsi_constant_coupling_term = {
    .weight = FSI_W_R,
    .start = start,
    .prepare_derivative = prepare_derivative,
    .differentiate = differentiate,
};
