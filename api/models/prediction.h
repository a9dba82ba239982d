/* The one path of a forecast, for `predict`, for a run and for the library: its drive, its
 * warnings, its flow and its band. */
#ifndef FSI_API_MODELS_PREDICTION_H
#define FSI_API_MODELS_PREDICTION_H

#include "rom/forecast/forecast.h"
#include "rom/parameters/query.h"

typedef struct {
    const fsi_forecaster *model;
    fsi_trajectory data;    /* gives the start, the times and any inputs */
    long steps;             /* of the model; or FSI_AT_DATA_TIMES */
    long warmup;            /* samples to which the initial state is fitted */
    const fsi_query *query; /* the values of the parameters; NULL if there are none */
    bool with_flow;         /* if the model has one */
    double band_level;      /* the share of the truth that the band is to hold; 0 for no band */
    const fsi_trajectory *band_data;    /* if set, the band is made for these series alone */
    const char *model_name, *data_name; /* at the start of the messages about each */
} fsi_prediction_request;

enum { FSI_AT_DATA_TIMES = -1 };

typedef struct {
    fsi_prediction_request request; /* its data now hold the inputs of any drive */
    fsi_trajectory forecast;
    bool blew_up; /* then the forecast is NaN from there on, and has neither flow nor band */
    bool has_flow, has_band;
    fsi_trajectory flow, band[2]; /* the lower edge, then the upper */
} fsi_prediction;

fsi_status fsi_predict(fsi_ctx *ctx, const fsi_prediction_request *request, fsi_prediction *out);
/* Its two halves. The first gives the forecast alone, for callers that time it or need no more.
 * The second adds the warnings, the flow and the band. */
fsi_status fsi_begin_prediction(fsi_ctx *ctx, const fsi_prediction_request *request,
                                fsi_prediction *out);
fsi_status fsi_complete_prediction(fsi_ctx *ctx, fsi_prediction *prediction);

/* Refuse a band of a model that has no ensemble. */
fsi_status fsi_require_ensemble(fsi_ctx *ctx, const char *model_name, const fsi_forecaster *model);
/* Whether the model was trained on the first series of the data, as far as can be told. */
bool fsi_repeats_training(const fsi_prediction *prediction);
/* The state from which the forecast of the first series starts, for callers that step it. */
fsi_status fsi_starting_state(fsi_ctx *ctx, const fsi_prediction *prediction, double *state);

#endif
