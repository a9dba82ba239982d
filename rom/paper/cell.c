#include "rom/paper/cell.h"

fsi_status fsi_cell_new(fsi_ctx *ctx, const fsi_cell_rule *rule, long p, long l, fsi_cell *out)
{
    *out = (fsi_cell){.rule = rule, .p = p, .l = l, .energy.n_dof = l};
    FSI_NEW(ctx, out->D, p);
    FSI_NEW_MAT(ctx, out->S, p, p);
    FSI_NEW_MAT(ctx, out->R, p, l);
    FSI_NEW(ctx, out->z_initial, p);
    FSI_NEW(ctx, out->x_initial, l);
    return FSI_OK;
}

fsi_dissipative fsi_continuous_model(const fsi_cell *cell)
{
    return (fsi_dissipative){.p = cell->p,
                             .l = cell->l,
                             .energy = cell->energy,
                             .D = fsi_view(cell->D, cell->p, 1),
                             .S = cell->S,
                             .R = cell->R,
                             .z_initial = fsi_view(cell->z_initial, cell->p, 1),
                             .x_initial = fsi_view(cell->x_initial, 1, cell->l)};
}

void fsi_cell_operator(const fsi_cell *cell, fsi_mat W)
{
    fsi_mat_copy(cell->S, W);
    for (long i = 0; i < cell->p; i++)
        FSI_AT(W, i, i) += cell->D[i];
}

fsi_status fsi_tape_new(fsi_ctx *ctx, const fsi_cell *cell, long n, long steps, fsi_tape *out)
{
    const long p = cell->p, l = cell->l;
    *out = (fsi_tape){.cell = cell, .n = n, .steps = steps};
    const fsi_shape shapes[] = {{&out->W, p, p},
                                {&out->Y, (steps + 1) * n, p + l},
                                {&out->adjoint, n, p + l},
                                {&out->gradient.W, p, p},
                                {&out->gradient.R, p, l}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, out->gradient.z, p);
    FSI_NEW(ctx, out->gradient.drift, l);
    return cell->rule->prepare(ctx, out);
}

bool fsi_tape_begin(const fsi_tape *tape)
{
    fsi_cell_operator(tape->cell, tape->W);
    return !tape->cell->rule->begin || tape->cell->rule->begin(tape);
}

bool fsi_tape_forward(const fsi_tape *tape, long k)
{
    const fsi_cell *cell = tape->cell;
    const fsi_mat next = fsi_tape_block(tape, tape->Y, k + 1);
    fsi_mat_copy(fsi_tape_block(tape, tape->Y, k), next);
    if (!cell->rule->forward(tape, k))
        return false;
    for (long s = 0; cell->drift && s < tape->n; s++)
        fsi_axpy(cell->l, 1, cell->drift, fsi_row(next, s) + cell->p);
    return true;
}
