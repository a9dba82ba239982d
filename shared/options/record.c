#include "shared/options/record.h"

#include "shared/options/options.h"
#include "shared/text/text.h"

#include <string.h>

uint64_t fsi_hash(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i += 8) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + i, size - i < 8 ? size - i : 8);
        hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32U;
    }
    return hash;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

/* The line whose name is the first `length` characters of `name`, or NULL. */
static const char *find_line(const char *record, const char *name, size_t length)
{
    for (const char *line = record; *line; line = next_line(line))
        if (strncmp(line, name, length) == 0 && strncmp(line + length, " = ", 3) == 0)
            return line;
    return NULL;
}

void fsi_drop_line(char *record, const char *name)
{
    char *line = (char *)find_line(record, name, strlen(name));
    if (line)
        memmove(line, next_line(line), strlen(next_line(line)) + 1);
}

fsi_status fsi_record_value(fsi_ctx *ctx, const char *record, const char *name, const char **value)
{
    const size_t length = strlen(name);
    const char *line = find_line(record ? record : "", name, length);
    *value = "";
    if (line)
        FSI_GOT(*value = fsi_format(ctx, "%.*s", (int)strcspn(line + length + 3, "\n"),
                                    line + length + 3));
    return FSI_OK;
}

static fsi_status value_in(fsi_ctx *ctx, const char *record, const char *name, size_t length,
                           const char **value)
{
    const char *whole = fsi_format(ctx, "%.*s", (int)length, name);
    FSI_GOT(whole);
    FSI_TRY(fsi_record_value(ctx, record, whole, value));
    *value = find_line(record, name, length) ? *value : "absent";
    return FSI_OK;
}

/* A key that a later release adds is absent from older records, where it had its default. */
static bool is_new_default(const char *name, size_t length, const char *was, const char *is)
{
    const char *dot = memchr(name, '.', length);
    for (int id = 0; dot && strcmp(was, "absent") == 0 && id < OPT_COUNT; id++) {
        const fsi_option_spec *spec = &fsi_option_specs[id];
        const size_t key_length = strlen(spec->key);
        if (dot + 1 + key_length == name + length && strncmp(dot + 1, spec->key, key_length) == 0 &&
            strcmp(spec->fallback, is) == 0)
            return true;
    }
    return false;
}

fsi_status fsi_require_same_record(fsi_ctx *ctx, const char *path, const char *before,
                                   const char *now)
{
    for (int pass = 0; pass < 2; pass++)
        for (const char *line = pass ? now : before; *line; line = next_line(line)) {
            const char *equals = strstr(line, " = "), *was, *is;
            const size_t length = equals ? (size_t)(equals - line) : 0;
            double x, y;
            FSI_TRY(value_in(ctx, before, line, length, &was));
            FSI_TRY(value_in(ctx, now, line, length, &is));
            if (strcmp(was, is) != 0 && !is_new_default(line, length, was, is) &&
                !(fsi_parse_number(was, '.', &x) && fsi_parse_number(is, '.', &y) && x == y))
                return FSI_REFUSE(ctx,
                                  "%s: cannot be resumed, because %.*s has changed from %.60s to "
                                  "%.60s; undo that, or run without --resume",
                                  path, (int)length, line, was, is);
        }
    return FSI_OK;
}
