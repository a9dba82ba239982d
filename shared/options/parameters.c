#include "shared/options/parameters.h"

#include "shared/text/text.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_VALUES = 10000 };

static fsi_status parse_numbers(fsi_ctx *ctx, char *text, const char *separator,
                                fsi_named_values *out)
{
    FSI_NEW(ctx, out->values, (long)strlen(text) + 1);
    while (text) {
        const char *word = fsi_unquote(strsep(&text, separator));
        double *value = &out->values[out->count++];
        if (!fsi_parse_number(word, '.', value) || !isfinite(*value))
            return FSI_REFUSE(ctx,
                              "--parameter: the value '%.40s' of %.40s is not a number; write "
                              "NAME=V1,V2,... or NAME=FROM:TO:COUNT, with decimal points",
                              word, out->name);
    }
    return FSI_OK;
}

static fsi_status spread_range(fsi_ctx *ctx, fsi_named_values *out)
{
    const double *given = out->values, count = out->count == 3 ? given[2] : 0;
    if (count < 2 || count > MOST_VALUES || count != floor(count))
        return FSI_REFUSE(ctx,
                          "--parameter: the range of %.40s is not understood; write FROM:TO:COUNT, "
                          "with a count from 2 to the limit of %d",
                          out->name, MOST_VALUES);
    out->count = (long)count;
    FSI_NEW(ctx, out->values, out->count);
    for (long k = 0; k < out->count; k++)
        out->values[k] = k + 1 == out->count
                             ? given[1]
                             : given[0] + (given[1] - given[0]) * (double)k / (count - 1);
    return FSI_OK;
}

static fsi_status parse_one(fsi_ctx *ctx, char *text, fsi_named_values *out)
{
    out->name = fsi_trim(strsep(&text, "="));
    if (!text || !*out->name || strchr(out->name, '\n'))
        return FSI_REFUSE(
            ctx, "--parameter: '%.40s' is not understood; write NAME=VALUE, such as fom.mu=0.008",
            out->name);
    const bool is_range = strchr(text, ':') != NULL;
    FSI_TRY(parse_numbers(ctx, text, is_range ? ":" : ",", out));
    return is_range ? spread_range(ctx, out) : FSI_OK;
}

fsi_status fsi_parse_parameters(fsi_ctx *ctx, const fsi_options *options, fsi_named_values **out,
                                long *count)
{
    char *rest = fsi_to_utf8(ctx, fsi_string(options, OPT_PARAMETER));
    FSI_GOT(rest);
    FSI_NEW(ctx, *out, (long)strlen(rest) + 1);
    for (*count = 0; rest && fsi_given(options, OPT_PARAMETER); ++*count) {
        fsi_named_values *next = *out + *count;
        FSI_TRY(parse_one(ctx, strsep(&rest, ";"), next));
        for (const fsi_named_values *other = *out; other < next; other++)
            if (strcasecmp(other->name, next->name) == 0)
                return FSI_REFUSE(ctx,
                                  "--parameter: %.40s is given twice; give its values in one list",
                                  next->name);
    }
    return FSI_OK;
}
