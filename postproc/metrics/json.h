/* Helpers over Jansson for metrics.json and --json. */
#ifndef FSI_POSTPROC_METRICS_JSON_H
#define FSI_POSTPROC_METRICS_JSON_H

#include "shared/context.h"

#include <jansson.h>

/* An object that lives until the context is released, with the format and program versions. */
fsi_status fsi_json_new(fsi_ctx *ctx, json_t **out);
/* The child object of that name, made if it is absent. */
json_t *fsi_json_child(json_t *object, const char *key);
/* NaN, which does not apply, is left out. An infinite value, which JSON lacks, is null. */
void fsi_json_number(json_t *object, const char *key, double value);
void fsi_json_count(json_t *object, const char *key, long value);
void fsi_json_text(fsi_ctx *ctx, json_t *object, const char *key, const char *text);
/* An array of them; nothing if there are none. */
void fsi_json_names(fsi_ctx *ctx, json_t *object, const char *key, const char *const *names,
                    long count);
json_t *fsi_json_array(long count, const double *values);
/* By a dotted path such as "errors.relative". A number is read back as fsi_json_number wrote it. */
json_t *fsi_json_at(const json_t *object, const char *path);
double fsi_json_figure(const json_t *object, const char *path);
long fsi_json_integer(const json_t *object, const char *path);       /* 0 if absent */
const char *fsi_json_string(const json_t *object, const char *path); /* "" if absent */
fsi_status fsi_json_write(fsi_ctx *ctx, const char *path, const json_t *object);
fsi_status fsi_json_read(fsi_ctx *ctx, const char *path, json_t **out);

#endif
