#include "rom/model/model.h"

#include "shared/numerics/decompose.h"

const char *const fsi_step_names[FSI_STEP_KINDS] = {"discrete gradient", "linearised midpoint",
                                                    "forward Euler", "adaptive ODE", "Hankel DMD"};

fsi_status fsi_model_new(fsi_ctx *ctx, long p, long l, long columns, fsi_model *out)
{
    *out = (fsi_model){.p = p,
                       .l = l,
                       .dt = 1,
                       .energy.n_dof = l,
                       .force = "",
                       .description = "",
                       .held_back = NAN,
                       .held_back_hold_last = NAN};
    FSI_NEW(ctx, out->D, p);
    FSI_NEW_MAT(ctx, out->S, p, p);
    FSI_NEW_MAT(ctx, out->R, p, columns);
    FSI_NEW(ctx, out->z_initial, p);
    FSI_NEW(ctx, out->x_initial, l);
    return FSI_OK;
}

/* A copy of m, grown to at least rows × cols with zeros; an absent matrix stays absent. */
static fsi_status grow(fsi_ctx *ctx, fsi_mat *m, long rows, long cols)
{
    const fsi_mat old = *m;
    if (old.rows == 0)
        return FSI_OK;
    FSI_NEW_MAT(ctx, *m, fsi_max(rows, old.rows), fsi_max(cols, old.cols));
    fsi_mat_copy(old, fsi_part(*m, 0, 0, old.rows, old.cols));
    return FSI_OK;
}

static fsi_status grow_vector(fsi_ctx *ctx, double **v, long old_size, long size)
{
    fsi_mat row = fsi_view(*v, 1, old_size);
    FSI_TRY(grow(ctx, &row, 1, size));
    *v = row.a;
    return FSI_OK;
}

static fsi_status copy_parameters(fsi_ctx *ctx, fsi_model *model, long p)
{
    FSI_TRY(grow_vector(ctx, &model->D, model->p, p));
    FSI_TRY(grow_vector(ctx, &model->z_initial, model->p, p));
    FSI_TRY(grow_vector(ctx, &model->x_initial, model->l, model->l));
    FSI_TRY(grow(ctx, &model->S, p, p));
    FSI_TRY(grow(ctx, &model->R, p, 0));
    return grow(ctx, &model->damping, p, 0);
}

fsi_status fsi_model_clone(fsi_ctx *ctx, const fsi_model *model, fsi_model *out)
{
    *out = *model;
    if (out->energy.n_terms > 0 && out->energy.terms->law == &fsi_learned_law)
        FSI_TRY(grow(ctx, &out->energy.terms->table, 0, 0));
    return copy_parameters(ctx, out, model->p);
}

/* Open a gap of zero columns after the first p of (z, x) rows. */
static fsi_status pad_states(fsi_ctx *ctx, fsi_mat *states, long p, long extra)
{
    const long tail = states->cols - p;
    FSI_TRY(grow(ctx, states, 0, states->cols + extra));
    for (long i = 0; i < states->rows; i++) {
        fsi_copy(tail, fsi_row(*states, i) + p, fsi_row(*states, i) + p + extra);
        fsi_zero(extra, fsi_row(*states, i) + p);
    }
    return FSI_OK;
}

fsi_status fsi_model_pad(fsi_ctx *ctx, fsi_model *model, long p)
{
    fsi_mat mean = fsi_view(model->prior_mean, model->prior.rows > 0, model->prior.cols);
    FSI_TRY(copy_parameters(ctx, model, p));
    FSI_TRY(pad_states(ctx, &mean, model->p, p - model->p));
    FSI_TRY(pad_states(ctx, &model->prior, model->p, p - model->p));
    model->prior_mean = mean.a;
    while (model->p < p)
        model->D[model->p++] = -1;
    return FSI_OK;
}

void fsi_model_operator(const fsi_model *model, fsi_mat W)
{
    fsi_mat_copy(model->S, W);
    for (long i = 0; i < model->p; i++)
        FSI_AT(W, i, i) += model->D[i];
}

fsi_status fsi_model_set_system(fsi_ctx *ctx, fsi_model *model, fsi_mat W, fsi_mat L,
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
        model->D[i] = fmin(0, symmetric.re[i]);
        for (long j = 0; j < model->p; j++)
            FSI_AT(model->S, i, j) = (FSI_AT(turned, i, j) - FSI_AT(turned, j, i)) / 2;
    }
    fsi_gemm(1, fsi_t(P), L, 0, model->R);
    FSI_TRY(fsi_product(ctx, states, P, &turned));
    fsi_mat_copy(turned, states);
    fsi_release(ctx, mark);
    return FSI_OK;
}
