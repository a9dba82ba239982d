/* A response curve: one forecast for each value of a parameter, summed up in a table and a plot. */
#ifndef FSI_CLI_COMMANDS_RESPONSE_H
#define FSI_CLI_COMMANDS_RESPONSE_H

#include "cli/cli.h"
#include "rom/forecast/forecast.h"
#include "rom/parameters/query.h"

/* To the output's name with .csv and with .html. The query has a list. `data` gives the start. */
fsi_status fsi_write_response(fsi_ctx *ctx, const fsi_arguments *arguments,
                              const fsi_forecaster *model, const fsi_query *query,
                              fsi_forecast_plan plan, fsi_trajectory *data);

#endif
