#include "ib2d/structure/state_list.h"

void fsi_save_state(const fsi_state_list *list, fsi_store *store)
{
    for (long k = 0; k < list->count; k++)
        fsi_store_put_matrix(store, list->arrays[k].name, list->arrays[k].values);
}

fsi_status fsi_restore_state(fsi_ctx *ctx, const fsi_state_list *list, const fsi_store *store)
{
    for (const fsi_state_array *array = list->arrays; array < list->arrays + list->count; array++)
        if (!array->is_optional || fsi_store_has(store, array->name))
            FSI_TRY(fsi_store_fill(ctx, store, array->name, array->values));
    return FSI_OK;
}

void fsi_save_numbers(fsi_store *store, const char *name, long count, double *const *numbers)
{
    double row[FSI_MAX_NUMBERS];
    for (long k = 0; k < count; k++)
        row[k] = *numbers[k];
    fsi_store_put_matrix(store, name, fsi_view(row, 1, count));
}

fsi_status fsi_restore_numbers(fsi_ctx *ctx, const fsi_store *store, const char *name, long count,
                               double *const *numbers)
{
    double row[FSI_MAX_NUMBERS];
    FSI_TRY(fsi_store_fill(ctx, store, name, fsi_view(row, 1, count)));
    for (long k = 0; k < count; k++)
        *numbers[k] = row[k];
    return FSI_OK;
}
