/* The arrays that change in time. One list serves both a step that is repeated and a checkpoint. */
#ifndef FSI_IB2D_STRUCTURE_STATE_LIST_H
#define FSI_IB2D_STRUCTURE_STATE_LIST_H

#include "shared/io/store.h"

typedef struct {
    const char *name; /* in checkpoints */
    fsi_mat values;
    bool is_optional; /* a checkpoint may lack it, and it then keeps its first values */
} fsi_state_array;

enum { FSI_MAX_STATE_ARRAYS = 64 };

typedef struct {
    fsi_state_array arrays[FSI_MAX_STATE_ARRAYS];
    long count;
} fsi_state_list;

static inline void fsi_list_array(fsi_state_list *list, const char *name, fsi_mat values)
{
    list->arrays[list->count++] = (fsi_state_array){name, values, false};
}

static inline void fsi_list_optional_array(fsi_state_list *list, const char *name, fsi_mat values)
{
    list->arrays[list->count++] = (fsi_state_array){name, values, true};
}

void fsi_save_state(const fsi_state_list *list, fsi_store *store);
fsi_status fsi_restore_state(fsi_ctx *ctx, const fsi_state_list *list, const fsi_store *store);

/* Single numbers, stored as one row in the order of this list of their addresses. */
enum { FSI_MAX_NUMBERS = 32 };
void fsi_save_numbers(fsi_store *store, const char *name, long count, double *const *numbers);
fsi_status fsi_restore_numbers(fsi_ctx *ctx, const fsi_store *store, const char *name, long count,
                               double *const *numbers);

#endif
