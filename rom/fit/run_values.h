/* Giving each training series the values of its run. */
#ifndef FSI_RUN_VALUES_H
#define FSI_RUN_VALUES_H

#include "rom/fit/problem.h"

/* Also puts the series in an order whose beginning is spread over the values, and refuses runs that
 * cannot show how the motion depends on them. */
fsi_status fsi_attach_variation(fsi_ctx *ctx, fsi_problem *problem);

#endif
