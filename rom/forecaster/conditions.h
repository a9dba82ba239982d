/* What a series is given from outside: its inputs and the values of its parameters. */
#ifndef FSI_ROM_FORECASTER_CONDITIONS_H
#define FSI_ROM_FORECASTER_CONDITIONS_H

#include "shared/numerics/matrix.h"

typedef struct {
    fsi_mat u; /* the inputs at whole steps, a row for each; no columns without any */
    const double *parameters; /* or NULL */
} fsi_conditions;

/* Past the last row, the inputs stay as they are. */
static inline const double *fsi_input_at(const fsi_conditions *given, long step)
{
    return given->u.cols > 0 ? fsi_row(given->u, fsi_min(step, given->u.rows - 1)) : NULL;
}

#endif
