/* A simulated flow and its forecast. */
#ifndef FSI_POSTPROC_METRICS_FLOW_ERRORS_H
#define FSI_POSTPROC_METRICS_FLOW_ERRORS_H

#include "postproc/metrics/forecast_errors.h"
#include "shared/io/flow_file.h"

typedef struct {
    fsi_flow_grid grid;
    fsi_trajectory flows[2]; /* of the first series that is compared, at the comparison's times */
} fsi_flow_pair;

/* Read the flows beside the two files of a comparison, whose series start at `first_series` there,
 * and put their error into the metrics. *out is NULL unless both have one. */
fsi_status fsi_compare_flows(fsi_ctx *ctx, const fsi_comparison *c, const char *forecast_path,
                             long first_series, json_t *metrics, const fsi_flow_pair **out);

#endif
