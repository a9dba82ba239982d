/* Asking a model about given values of its parameters and of the keys of its drive. */
#ifndef FSI_ROM_PARAMETERS_QUERY_H
#define FSI_ROM_PARAMETERS_QUERY_H

#include "rom/forecaster/forecaster.h"
#include "shared/data/trajectory.h"
#include "shared/options/parameters.h"

typedef struct {
    double *values;               /* one for each of the model's quantities */
    const fsi_named_values *list; /* several values of quantity `listed`; or NULL */
    long listed;
    bool sets_drive; /* the inputs follow from the values, and not from a file */
} fsi_query;

/* From --parameter. With `has_data`, a file may give the inputs in place of the drive's keys. */
fsi_status fsi_make_query(fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                          const fsi_options *options, bool has_data, fsi_query *out);
/* A series of missing samples, at the model's own times. */
fsi_status fsi_blank_series(fsi_ctx *ctx, const fsi_forecaster *model, long samples,
                            fsi_trajectory *out);
/* A series of so many steps with only its first sample, taken from the training starts. */
fsi_status fsi_usual_start(fsi_ctx *ctx, const fsi_forecaster *model, const double *values,
                           long steps, fsi_trajectory *out);
/* Give the data the inputs that these values of the drive's keys make. */
fsi_status fsi_apply_drive(fsi_ctx *ctx, const fsi_forecaster *model, const double *values,
                           fsi_trajectory *data);
/* Of the first `count` values, where they are outside the trained range. */
void fsi_warn_of_values(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                        const double *values, long count);
/* Of the values that the query sets: their range, and a change of regime near them. */
void fsi_warn_of_query(fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                       const fsi_query *query);

#endif
