#include "rom/dissipative/model/model.h"

#include "shared/energy/learned.h"
#include "shared/numerics/decompose.h"

#define SPEC(field, rows, cols, constraint, unit, required) \
    {#field,           offsetof(fsi_dissipative, field), \
     FSI_##rows,       FSI_##cols, \
     FSI_##constraint, FSI_##unit, \
     required},
const fsi_weight_spec fsi_weight_specs[FSI_W_energy + 1] = {FSI_WEIGHTS(SPEC){.name = "energy"}};

long fsi_extent_of(const fsi_dissipative *model, fsi_extent extent)
{
    switch (extent) {
    case FSI_LATENT:
        return model->p;
    case FSI_STATE:
        return model->l;
    case FSI_FIELDS:
        return fsi_flow_field_count(model->flow_degree);
    case FSI_DAMPING_LAWS:
        return FSI_DAMPING_TERMS;
    default:
        return 1;
    }
}

bool fsi_has_learned_energy(const fsi_dissipative *model)
{
    return model->energy.n_terms > 0 && model->energy.terms->law == &fsi_learned_law;
}

fsi_mat fsi_weight_of(const fsi_dissipative *model, fsi_weight id)
{
    const fsi_term *energy = model->energy.terms;
    if (id != FSI_W_energy)
        return *fsi_weight_slot(model, id);
    if (!fsi_has_learned_energy(model))
        return (fsi_mat){0};
    return fsi_view(fsi_learned_parts(energy).A.a, 1, fsi_learned_parameter_count(energy));
}

bool fsi_weight_is_sound(const fsi_dissipative *model, fsi_weight id)
{
    const fsi_constraint constraint = fsi_weight_specs[id].constraint;
    const fsi_mat weight = fsi_weight_of(model, id);
    for (long i = 0; i < weight.rows; i++)
        for (long j = 0; j < weight.cols; j++) {
            const double value = FSI_AT(weight, i, j);
            if ((constraint == FSI_NOT_POSITIVE && value > 0) ||
                (constraint == FSI_NOT_NEGATIVE && value < 0) ||
                (constraint == FSI_SKEW && value != -FSI_AT(weight, j, i)))
                return false;
        }
    return true;
}

fsi_status fsi_add_weight(fsi_ctx *ctx, fsi_dissipative *model, fsi_weight id)
{
    const fsi_weight_spec *spec = &fsi_weight_specs[id];
    FSI_NEW_MAT(ctx, *fsi_weight_slot(model, id), fsi_extent_of(model, spec->rows),
                fsi_extent_of(model, spec->cols));
    return FSI_OK;
}

fsi_status fsi_flow_coupled_new(fsi_ctx *ctx, long p, long l, long degree, fsi_dissipative *out)
{
    *out = (fsi_dissipative){.p = p, .l = l, .energy.n_dof = l, .flow_degree = degree};
    for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++)
        if (fsi_weight_specs[id].required)
            FSI_TRY(fsi_add_weight(ctx, out, id));
    return fsi_add_weight(ctx, out, degree > 0 ? FSI_W_B : FSI_W_R);
}

fsi_status fsi_dissipative_new(fsi_ctx *ctx, long p, long l, fsi_dissipative *out)
{
    return fsi_flow_coupled_new(ctx, p, l, 0, out);
}

/* Move each weight to new memory of the size that the model now has, with zeros in new places. */
static fsi_status renew_weights(fsi_ctx *ctx, fsi_dissipative *model)
{
    for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++) {
        const fsi_mat old = fsi_weight_of(model, id);
        if (!old.a)
            continue;
        FSI_TRY(fsi_add_weight(ctx, model, id));
        fsi_mat_copy(old, fsi_submatrix(fsi_weight_of(model, id), 0, 0, old.rows, old.cols));
    }
    return FSI_OK;
}

fsi_status fsi_dissipative_clone(fsi_ctx *ctx, const fsi_dissipative *model, fsi_dissipative *out)
{
    *out = *model;
    if (fsi_has_learned_energy(out))
        FSI_CLONE_MAT(ctx, out->energy.terms->table, out->energy.terms->table);
    return renew_weights(ctx, out);
}

void fsi_dissipative_assign(const fsi_dissipative *from, const fsi_dissipative *to)
{
    for (fsi_weight id = 0; id <= FSI_W_energy; id++)
        fsi_mat_copy(fsi_weight_of(from, id), fsi_weight_of(to, id));
}

fsi_status fsi_dissipative_pad(fsi_ctx *ctx, fsi_dissipative *model, long p)
{
    const long first_new = model->p;
    model->p = p;
    FSI_TRY(renew_weights(ctx, model));
    for (long i = first_new; i < p; i++)
        model->D.a[i] = -1;
    return FSI_OK;
}

void fsi_dissipative_operator(const fsi_dissipative *model, fsi_mat W)
{
    fsi_mat_copy(model->S, W);
    for (long i = 0; i < model->p; i++)
        FSI_AT(W, i, i) += model->D.a[i];
}

fsi_status fsi_dissipative_set_system(fsi_ctx *ctx, fsi_dissipative *model, fsi_mat W, fsi_mat L,
                                      fsi_mat states)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_spectrum symmetric;
    fsi_mat half, turned;
    FSI_TRY(fsi_symmetric_spectrum(ctx, W, &symmetric));
    const fsi_mat P = symmetric.vectors;
    FSI_TRY(fsi_product(ctx, W, P, &half));
    FSI_TRY(fsi_product(ctx, fsi_t(P), half, &turned));
    for (long i = 0; i < model->p; i++) {
        model->D.a[i] = fmin(0, symmetric.re[i]);
        for (long j = 0; j < model->p; j++)
            FSI_AT(model->S, i, j) = (FSI_AT(turned, i, j) - FSI_AT(turned, j, i)) / 2;
    }
    fsi_gemm(1, fsi_t(P), L, 0, model->R);
    FSI_TRY(fsi_product(ctx, states, P, &turned));
    fsi_mat_copy(turned, states);
    fsi_release(ctx, mark);
    return FSI_OK;
}
