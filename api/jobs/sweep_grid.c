#include "api/jobs/sweep_grid.h"

#include "shared/options/record.h"
#include "shared/text/text.h"

#include <string.h>
#include <strings.h>

enum { MOST_POINTS = 100000, LONGEST_NAME = 120 };

static fsi_status apply(fsi_ctx *ctx, const fsi_axis *axis, const char *value, fsi_options *options)
{
    const char *dot = strchr(axis->key, '.'),
               *section = fsi_format(ctx, "%.*s", (int)(dot - axis->key), axis->key);
    FSI_GOT(section);
    return fsi_option_set_key(ctx, options, section, dot + 1, value, FSI_BY_USER, "--vary");
}

static fsi_status check_values(fsi_ctx *ctx, const fsi_axis *axis)
{
    fsi_options *trial;
    fsi_status status = FSI_BAD_INPUT;
    FSI_NEW(ctx, trial, 1);
    FSI_TRY(fsi_options_init(ctx, trial));
    for (long k = 0; k < axis->count; k++) {
        for (long i = 0; i < k; i++)
            if (strcmp(axis->values[i], axis->values[k]) == 0)
                return FSI_REFUSE(ctx,
                                  "--vary: %s has the value '%s' twice; remove one, and write "
                                  "decimals with a point",
                                  axis->key, axis->values[k]);
        if (status == FSI_BAD_INPUT)
            status = apply(ctx, axis, axis->values[k], trial);
    }
    return status;
}

static fsi_status parse_axis(fsi_ctx *ctx, const char *text, fsi_axis *out)
{
    char *rest = fsi_to_utf8(ctx, text);
    FSI_GOT(rest);
    *out = (fsi_axis){.key = fsi_trim(strsep(&rest, "="))};
    if (!rest || !strchr(out->key, '.'))
        return FSI_REFUSE(ctx,
                          "--vary: '%.60s' is not understood; write section.key=V1,V2,..., such as "
                          "fom.mu=0.01,0.02",
                          text);
    FSI_NEW(ctx, out->values, (long)strlen(rest) + 1);
    while (rest) {
        out->values[out->count] = fsi_unquote(strsep(&rest, ","));
        out->count += *out->values[out->count] != '\0';
    }
    if (out->count == 0)
        return FSI_REFUSE(ctx, "--vary: %s has no values; list them, separated by commas",
                          out->key);
    return check_values(ctx, out);
}

fsi_status fsi_sweep_parse(fsi_ctx *ctx, const char *const *texts, long count, fsi_sweep *out)
{
    *out = (fsi_sweep){.n_axes = count, .n_points = 1};
    FSI_NEW(ctx, out->axes, count);
    for (long k = 0; k < count; k++) {
        FSI_TRY(parse_axis(ctx, texts[k], &out->axes[k]));
        for (long i = 0; i < k; i++)
            if (strcasecmp(out->axes[i].key, out->axes[k].key) == 0)
                return FSI_REFUSE(ctx, "--vary: %s is varied twice; give its values in one list",
                                  out->axes[k].key);
        out->n_points *= out->axes[k].count;
        if (out->n_points > MOST_POINTS)
            return FSI_REFUSE(
                ctx, "--vary: the grid is past the limit of 10^5 points; give fewer values");
    }
    return FSI_OK;
}

/* A name that had to be changed or cut gets a checksum, which keeps it apart from the others. */
char *fsi_sweep_folder(fsi_ctx *ctx, const fsi_sweep *sweep, long point)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,=+-_";
    char *name = "";
    for (long k = 0; name && k < sweep->n_axes; k++)
        name = fsi_format(ctx, "%s%s%s=%s", name, k ? "," : "", sweep->axes[k].key,
                          fsi_sweep_value(sweep, point, k));
    if (!name || (!name[strspn(name, plain)] && strlen(name) <= LONGEST_NAME))
        return name;
    const unsigned long long hash = fsi_hash(FSI_HASH_START, name, strlen(name));
    for (char *c = name; *(c += strspn(c, plain));)
        *c = '_';
    return fsi_format(ctx, "%.*s_%08llx", LONGEST_NAME, name, hash & 0xFFFFFFFFU);
}

fsi_status fsi_sweep_apply(fsi_ctx *ctx, const fsi_sweep *sweep, long point, fsi_options *options)
{
    for (long k = 0; k < sweep->n_axes; k++)
        FSI_TRY(apply(ctx, &sweep->axes[k], fsi_sweep_value(sweep, point, k), options));
    return FSI_OK;
}
