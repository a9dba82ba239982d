/* Figures of each body of a simulation, once it has started up. */
#ifndef FSI_POSTPROC_METRICS_BODY_FIGURES_H
#define FSI_POSTPROC_METRICS_BODY_FIGURES_H

#include "postproc/metrics/json.h"
#include "shared/data/history.h"
#include "shared/options/options.h"

/* Of the flow that meets the bodies: the inflow's mean, or else flow_velocity. 0 if there is none.
 */
double fsi_reference_speed(const fsi_options *options);
/* Add the group "bodies" to the metrics. */
fsi_status fsi_measure_bodies(fsi_ctx *ctx, const fsi_options *options, const fsi_history *history,
                              json_t *metrics);

#endif
