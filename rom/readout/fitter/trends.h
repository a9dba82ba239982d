/* Letting a readout model depend on parameters. */
#ifndef FSI_ROM_READOUT_FITTER_TRENDS_H
#define FSI_ROM_READOUT_FITTER_TRENDS_H

#include "rom/readout/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* Give each series but the first the detuning at which the model fits it best. */
fsi_status fsi_find_detunings(fsi_ctx *ctx, const fsi_dataset *data, fsi_readout_fit *fitted);
/* Let its rates and C depend on the parameters. The frequencies start from the detunings. */
fsi_status fsi_add_trends(fsi_ctx *ctx, const fsi_dataset *data, fsi_dependence dependence,
                          fsi_readout_fit *fitted);
/* Append the products of its features with the trends of this degree. */
void fsi_add_trend_features(fsi_readout_fit *fitted, const fsi_dataset *data, int degree);
/* The weights of the trends that best give a row of `values` for each series. */
fsi_status fsi_regress_on_trends(fsi_ctx *ctx, const fsi_dataset *data, const fsi_readout *model,
                                 fsi_mat values, fsi_mat *weights);
/* Replace the starts of the series by one that follows the parameters. */
fsi_status fsi_share_start(fsi_ctx *ctx, const fsi_dataset *data, fsi_readout_fit *fitted);

#endif
