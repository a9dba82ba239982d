/* A response curve as a table and as a page of plots. */
#ifndef FSI_RESPONSE_PAGE_H
#define FSI_RESPONSE_PAGE_H

#include "postproc/metrics/json.h"
#include "shared/numerics/matrix.h"

enum { FSI_CURVE_COLUMNS = 5 }; /* the value, period, amplitude, mean and distance */

typedef struct {
    const char *parameter, *component;
    fsi_mat forecast, simulated;
    const char *warnings; /* of the model */
    const json_t *notices;
} fsi_response_curve;

/* A row for each value asked for. Its last columns hold any simulation at that value. */
fsi_status fsi_write_response_table(fsi_ctx *ctx, const char *path,
                                    const fsi_response_curve *curve);
fsi_status fsi_write_response_page(fsi_ctx *ctx, const char *path, const fsi_response_curve *curve);

#endif
