/* A response curve: one forecast for each value of a parameter, reduced to its period, amplitude
 * and mean. */
#ifndef FSI_API_MODELS_RESPONSE_CURVE_H
#define FSI_API_MODELS_RESPONSE_CURVE_H

#include "api/models/prediction.h"
#include "postproc/report/response_page.h"

/* The request's query has a list of values. Unless `starts_from_data`, each forecast starts as a
 * training run at its value would. */
fsi_status fsi_predict_response(fsi_ctx *ctx, const fsi_prediction_request *request,
                                bool starts_from_data, fsi_response_curve *out);

#endif
