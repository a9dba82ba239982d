/* Telling the inputs and parameters of a training series from others. */
#ifndef FSI_ROM_FORECAST_INPUT_CHECKSUM_H
#define FSI_ROM_FORECAST_INPUT_CHECKSUM_H

#include "rom/forecast/forecast.h"

/* A row for each series: how many steps it covers, and a weighted sum of what it was given. */
fsi_status fsi_input_checksums(fsi_ctx *ctx, const fsi_dataset *data, fsi_mat *checksums);
/* Of the first series, where the samples are the model's steps. True for a model without either. */
bool fsi_is_given_as_in_training(const fsi_forecaster *model, const fsi_trajectory *data,
                                 const double *parameters);

#endif
