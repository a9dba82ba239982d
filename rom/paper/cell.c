#include "rom/paper/cell.h"

fsi_status fsi_tape_new(fsi_ctx *ctx, const fsi_cell *cell, long n, long steps, fsi_tape *out)
{
    const long p = cell->model.p, l = cell->model.l;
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
    fsi_dissipative_operator(&tape->cell->model, tape->W);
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
        fsi_axpy(cell->model.l, 1, cell->drift, fsi_row(next, s) + cell->model.p);
    return true;
}
