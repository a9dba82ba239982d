#include "rom/dissipative/model/unknowns.h"

fsi_status fsi_unknowns_new(fsi_ctx *ctx, const fsi_dissipative *model, fsi_mat directions,
                            fsi_unknowns *out)
{
    long room = 0;
    for (fsi_weight id = 0; id <= FSI_W_energy; id++) {
        const fsi_mat weight = fsi_weight_of(model, id);
        room += weight.rows *
                (fsi_weight_specs[id].constraint == FSI_DIRECTED ? directions.rows : weight.cols);
    }
    *out = (fsi_unknowns){.directions = directions};
    FSI_NEW(ctx, out->list, room);
    return FSI_OK;
}

void fsi_add_unknown(fsi_unknowns *unknowns, fsi_weight weight, long i, long j)
{
    unknowns->list[unknowns->count++] = (fsi_unknown){weight, i, j};
}

void fsi_add_unknown_row(fsi_unknowns *unknowns, const fsi_dissipative *model, fsi_weight weight,
                         long i)
{
    const fsi_mat values = fsi_weight_of(model, weight);
    const fsi_constraint constraint = fsi_weight_specs[weight].constraint;
    const long count = constraint == FSI_SKEW       ? i
                       : constraint == FSI_DIRECTED ? unknowns->directions.rows
                                                    : values.cols;
    for (long j = 0; values.a && j < count; j++)
        fsi_add_unknown(unknowns, weight, i, j);
}

void fsi_move_unknown(const fsi_unknowns *unknowns, long k, double change,
                      const fsi_dissipative *model)
{
    const fsi_unknown a = unknowns->list[k];
    const fsi_constraint constraint = fsi_weight_specs[a.weight].constraint;
    const fsi_mat weight = fsi_weight_of(model, a.weight);
    if (constraint == FSI_DIRECTED)
        fsi_axpy(weight.cols, change, fsi_row(unknowns->directions, a.j), fsi_row(weight, a.i));
    else
        FSI_AT(weight, a.i, a.j) += change;
    if (constraint == FSI_SKEW)
        FSI_AT(weight, a.j, a.i) = -FSI_AT(weight, a.i, a.j);
}

void fsi_unknown_bounds(const fsi_unknowns *unknowns, long k, const fsi_dissipative *model,
                        double *low, double *high)
{
    const fsi_unknown a = unknowns->list[k];
    const fsi_constraint constraint = fsi_weight_specs[a.weight].constraint;
    const fsi_mat weight = fsi_weight_of(model, a.weight);
    *low = constraint == FSI_NOT_NEGATIVE ? -FSI_AT(weight, a.i, a.j) : -INFINITY;
    *high = constraint == FSI_NOT_POSITIVE ? -FSI_AT(weight, a.i, a.j) : INFINITY;
}
