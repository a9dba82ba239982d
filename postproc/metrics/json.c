#include "postproc/metrics/json.h"

#include "shared/text/files.h"
#include "shared/text/text.h"
#include "shared/version.h"

#include <math.h>
#include <string.h>

static void release(void *object)
{
    json_decref(object);
}

fsi_status fsi_json_new(fsi_ctx *ctx, json_t **out)
{
    *out = json_pack("{s:i, s:s}", "format_version", FSI_FORMAT_VERSION, "program_version",
                     FSI_VERSION);
    if (!*out)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY, "out of memory for JSON; make the job smaller");
    return fsi_defer(ctx, release, *out);
}

json_t *fsi_json_child(json_t *object, const char *key)
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_object());
    return json_object_get(object, key);
}

void fsi_json_number(json_t *object, const char *key, double value)
{
    if (!isnan(value))
        json_object_set_new(object, key, isinf(value) ? json_null() : json_real(value));
}

void fsi_json_count(json_t *object, const char *key, long value)
{
    json_object_set_new(object, key, json_integer(value));
}

void fsi_json_text(fsi_ctx *ctx, json_t *object, const char *key, const char *text)
{
    if (text)
        json_object_set_new(object, key, json_string(fsi_to_utf8(ctx, text)));
}

void fsi_json_names(fsi_ctx *ctx, json_t *object, const char *key, const char *const *names,
                    long count)
{
    if (count > 0)
        json_object_set_new(object, key, json_array());
    for (long k = 0; k < count; k++)
        json_array_append_new(json_object_get(object, key),
                              json_string(fsi_to_utf8(ctx, names[k])));
}

json_t *fsi_json_array(long count, const double *values)
{
    json_t *array = json_array();
    for (long k = 0; k < count; k++)
        json_array_append_new(array, isfinite(values[k]) ? json_real(values[k]) : json_null());
    return array;
}

json_t *fsi_json_at(const json_t *object, const char *path)
{
    for (;;) {
        const size_t length = strcspn(path, ".");
        json_t *child = json_object_getn(object, path, length);
        if (!path[length])
            return child;
        object = child;
        path += length + 1;
    }
}

double fsi_json_figure(const json_t *object, const char *path)
{
    const json_t *value = fsi_json_at(object, path);
    return json_is_number(value) ? json_number_value(value) : json_is_null(value) ? INFINITY : NAN;
}

long fsi_json_integer(const json_t *object, const char *path)
{
    return (long)json_integer_value(fsi_json_at(object, path));
}

const char *fsi_json_string(const json_t *object, const char *path)
{
    const char *text = json_string_value(fsi_json_at(object, path));
    return text ? text : "";
}

fsi_status fsi_json_write(fsi_ctx *ctx, const char *path, const json_t *object)
{
    fsi_output *output;
    FSI_TRY(fsi_output_open(ctx, path, &output));
    if (json_dumpf(object, output->stream, JSON_INDENT(2)) != 0 ||
        fputc('\n', output->stream) == EOF)
        return fsi_write_failure(ctx, path);
    return fsi_output_commit(ctx, output);
}

fsi_status fsi_json_read(fsi_ctx *ctx, const char *path, json_t **out)
{
    json_error_t error;
    *out = json_load_file(path, 0, &error);
    if (!*out)
        return FSI_REFUSE(ctx, "%s:%d: is not valid JSON (%s); make it again", path, error.line,
                          error.text);
    return fsi_defer(ctx, release, *out);
}
