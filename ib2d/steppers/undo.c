#include "ib2d/steppers/undo.h"

/* Each step lists them anew, since arrays trade places. */
static void list_arrays(const fsi_undo *undo, fsi_state_list *list)
{
    list->count = 0;
    fsi_list_concentration(undo->system, list);
    fsi_list_point_state(undo->system, list);
    if (undo->includes_parts)
        fsi_list_parts(&undo->system->structure, list);
}

fsi_status fsi_undo_new(fsi_ctx *ctx, fsi_system *system, bool includes_parts, fsi_undo *out)
{
    fsi_state_list list;
    *out = (fsi_undo){.system = system, .includes_parts = includes_parts};
    list_arrays(out, &list);
    for (long k = 0; k < list.count; k++)
        FSI_NEW_MAT(ctx, out->arrays[k], list.arrays[k].values.rows, list.arrays[k].values.cols);
    FSI_TRY(fsi_new_vector_field(ctx, &system->fluid.grid, out->earlier_flow));
    return fsi_new_vector_field(ctx, &system->fluid.grid, out->flow);
}

static void copy_array(fsi_mat from, fsi_mat to)
{
    if (from.stride == from.cols && to.stride == to.cols)
        fsi_copy(from.rows * from.cols, from.a, to.a);
    else
        fsi_mat_copy(from, to);
}

void fsi_keep_state(fsi_undo *undo)
{
    fsi_state_list list;
    list_arrays(undo, &list);
    for (long k = 0; k < list.count; k++)
        copy_array(list.arrays[k].values, undo->arrays[k]);
    fsi_copy_vector_field(&undo->system->fluid.grid, undo->system->fluid.u, undo->flow);
    undo->force_time = undo->system->now.force_time;
}

void fsi_take_step_back(const fsi_undo *undo)
{
    fsi_state_list list;
    list_arrays(undo, &list);
    for (long k = 0; k < list.count; k++)
        copy_array(undo->arrays[k], list.arrays[k].values);
    fsi_copy_vector_field(&undo->system->fluid.grid, undo->flow, undo->system->fluid.u);
    undo->system->now.force_time = undo->force_time;
}

void fsi_let_step_stand(fsi_undo *undo)
{
    for (int c = 0; c < 2; c++) {
        double *spare = undo->earlier_flow[c];
        undo->earlier_flow[c] = undo->flow[c];
        undo->flow[c] = spare;
    }
}
