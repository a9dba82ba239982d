#include "shared/data/time_units.h"

#include "shared/text/text.h"

#include <stdio.h>
#include <strings.h>

double fsi_seconds_in(const char *units)
{
    static const struct {
        const char *names;
        double seconds;
    } known[] = {{" ns nanosecond ", 1e-9},
                 {" us µs μs usec microsecond ", 1e-6},
                 {" ms msec millisecond ", 1e-3},
                 {" s sec second ", 1},
                 {" min minute ", 60},
                 {" h hr hour ", 3600},
                 {" d day ", 86400}};
    char word[24];
    const int length = units ? (int)strcspn(units, " ") : 0;
    for (int plural = 0; plural < 2 && length > 2 * plural && length < 20; plural++) {
        if (plural && !strchr("sS", units[length - 1]))
            break;
        snprintf(word, sizeof word, " %.*s ", length - plural, units);
        for (long k = 0; k < FSI_COUNT(known); k++)
            if (strcasestr(known[k].names, word))
                return known[k].seconds;
    }
    return 0;
}

static const char *date_in(const char *units)
{
    const char *since = strcasestr(units, " since ");
    return since ? since + strlen(" since ") : NULL;
}

static bool is_gregorian(const char *calendar)
{
    return !calendar || strcasestr(calendar, "gregorian") || strcasecmp(calendar, "standard") == 0;
}

/* The seconds from the date of `like` to that of `t`. False if that cannot be told. */
static bool find_lag(const fsi_trajectory *like, const fsi_trajectory *t, double *lag)
{
    const char *from = date_in(like->time_units), *to = date_in(t->time_units);
    const bool are_usual = is_gregorian(like->calendar) && is_gregorian(t->calendar);
    double start[2], end[2];
    *lag = 0;
    if (!from || !to)
        return true;
    if (strcmp(from, to) == 0)
        return are_usual ||
               (like->calendar && t->calendar && strcasecmp(like->calendar, t->calendar) == 0);
    if (!are_usual || !fsi_parse_timestamp(from, start, start + 1) ||
        !fsi_parse_timestamp(to, end, end + 1))
        return false;
    *lag = (end[0] - start[0]) + (end[1] - start[1]);
    return true;
}

static bool has_unit(const fsi_trajectory *t)
{
    return t->time_units && *t->time_units && strcmp(t->time_units, "1") != 0;
}

fsi_status fsi_match_time_units(fsi_ctx *ctx, const fsi_trajectory *like, fsi_trajectory *t)
{
    if (!has_unit(like) || !has_unit(t))
        return FSI_OK;
    const double ours = fsi_seconds_in(t->time_units), theirs = fsi_seconds_in(like->time_units),
                 *before = t->time;
    const bool are_named_alike = strcasecmp(like->time_units, t->time_units) == 0;
    double lag;
    if (!find_lag(like, t, &lag) || (!are_named_alike && !(ours > 0 && theirs > 0)))
        return FSI_REFUSE(ctx,
                          "%s: has its time in '%.60s' and %s in '%.60s', which cannot be "
                          "converted, or in another calendar; write both alike",
                          t->path, t->time_units, like->path, like->time_units);
    if (ours == theirs && lag == 0)
        return FSI_OK;
    FSI_NEW(ctx, t->time, t->n_times);
    for (long k = 0; k < t->n_times; k++)
        t->time[k] = (before[k] * ours + lag) / theirs;
    t->time_units = like->time_units;
    return FSI_OK;
}
