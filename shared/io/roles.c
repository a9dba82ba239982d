#include "shared/io/roles.h"

#include "shared/data/time_units.h"
#include "shared/io/columns.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

/* How surely a name means the time, from the least to the most. A solver that writes its simulated
 * time under a longer name may call its wall clock "Time(sec)". */
enum { NOT_TIME, LIKE_A_TIME, CAPITAL_T, WITH_A_UNIT, SIMULATED, PLAIN_T, PLAIN_TIME };
enum { LONGEST = 96 };

static const char counters[] = "step steps timestep iter iters iteration iterations index idx "
                               "frame frames sample samples count counter row unnamed id",
                  wall_clocks[] =
                      "wall walltime wallclock cpu cputime clocktime executiontime runtime",
                  step_sizes[] = "dt deltat timestep step", likelihoods[] = "likelihood confidence",
                  times[] = "time times timestamp datetime date seconds tout zeit temps",
                  simulated[] = "cur current flow physical sim simulation solution";

/* The words of a name before any unit, in lower case, each between spaces. */
typedef struct {
    char text[LONGEST];
} words;

static words words_of(const char *name)
{
    words out = {" "};
    size_t used = 1;
    for (const char *c = name; *c && !strchr("([/", *c) && used + 4 < LONGEST; c++) {
        const bool is_letter = isalpha((unsigned char)*c) || (unsigned char)*c > 127,
                   starts_word =
                       c > name && isupper((unsigned char)*c) && islower((unsigned char)c[-1]);
        if ((!is_letter || starts_word) && out.text[used - 1] != ' ')
            out.text[used++] = ' ';
        if (is_letter)
            out.text[used++] = (char)tolower((unsigned char)*c);
    }
    out.text[used] = out.text[used - 1] == ' ' ? '\0' : ' ';
    return out;
}

static bool has_word(const char *name, const char *list)
{
    const words found = words_of(name);
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        char word[LONGEST];
        length = strcspn(list, " ");
        snprintf(word, sizeof word, " %.*s ", (int)length, list);
        if (strstr(found.text, word))
            return true;
    }
    return false;
}

static bool is_wall_clock(const char *name)
{
    return (has_word(name, wall_clocks) &&
            (has_word(name, "time clock") || !has_word(name, "wall"))) ||
           (has_word(name, "time") && has_word(name, "clock execution"));
}

static bool ends_in_a_unit(const char *name)
{
    const char *last = strrchr(name, '_');
    return last && fsi_seconds_in(last + 1) > 0 && (last - name == 1 || last - name == 4) &&
           strncasecmp(name, "time", (size_t)(last - name)) == 0;
}

int fsi_time_rank(const fsi_options *options, const char *name)
{
    if (fsi_given(options, OPT_TIME_COLUMN)) {
        const char *asked = fsi_string(options, OPT_TIME_COLUMN);
        return strcmp(name, asked) == 0    ? PLAIN_TIME
               : fsi_has_name(name, asked) ? PLAIN_T
                                           : NOT_TIME;
    }
    if (strcasecmp(name, "time") == 0)
        return PLAIN_TIME;
    if (fsi_has_name(name, "t"))
        return *name == 'T' ? CAPITAL_T : name[1] ? WITH_A_UNIT : PLAIN_T;
    if (fsi_has_name(name, "time") || ends_in_a_unit(name))
        return WITH_A_UNIT;
    if (is_wall_clock(name) || has_word(name, counters) || has_word(name, "delta"))
        return NOT_TIME;
    if (has_word(name, "time") && has_word(name, simulated))
        return SIMULATED;
    return has_word(name, times) || strcasecmp(name, "x_value") == 0 ? LIKE_A_TIME : NOT_TIME;
}

bool fsi_is_plainly_time(const fsi_options *options, const char *name)
{
    const int rank = fsi_time_rank(options, name);
    return rank >= WITH_A_UNIT && rank != SIMULATED;
}

static bool is_whole(const fsi_array *array)
{
    for (long k = 0; k < fsi_array_size(array); k++)
        if (fsi_vector_at(array, k) > floor(fsi_vector_at(array, k)))
            return false;
    return true;
}

/* Whether it rises in at least three steps of four. A restarted solver may go back in time. */
static bool increases(const fsi_array *array)
{
    const long size = fsi_array_size(array);
    long rises = 0;
    for (long k = 1; k < size; k++)
        rises += fsi_vector_at(array, k) > fsi_vector_at(array, k - 1);
    return 4 * rises >= 3 * (size - 1);
}

static int rank_of(const fsi_options *options, const fsi_array *array, bool beside_iterations)
{
    const int rank = fsi_time_rank(options, array->name);
    if (!fsi_is_vector(array) || fsi_given(options, OPT_TIME_COLUMN))
        return fsi_is_vector(array) ? rank : NOT_TIME;
    if (beside_iterations && strcmp(array->name, "Time(sec)") == 0)
        return NOT_TIME;
    const char *unit = strpbrk(array->name, "([/");
    const bool is_temperature =
                   rank == CAPITAL_T && (unit ? strchr("KCF°\xC2", unit[1]) != NULL
                                              : array->units && fsi_seconds_in(array->units) == 0),
               has_dates = array->has_stamps || (array->units && strstr(array->units, " since "));
    if (rank >= WITH_A_UNIT)
        return rank;
    return (rank > NOT_TIME || has_dates) && !is_temperature && increases(array)
               ? (int)fsi_max(rank, LIKE_A_TIME)
               : NOT_TIME;
}

const fsi_array *fsi_find_time(const fsi_options *options, const fsi_array *const *arrays,
                               long count)
{
    const fsi_array *time = NULL;
    bool has_iterations = false;
    int best = NOT_TIME;
    for (long k = 0; k < count; k++)
        has_iterations = has_iterations || strstr(arrays[k]->name, "_Iter");
    for (long k = 0; k < count; k++) {
        const int rank = rank_of(options, arrays[k], has_iterations);
        time = rank > best ? arrays[k] : time;
        best = (int)fsi_max(best, rank);
    }
    return time;
}

bool fsi_names_a_coordinate(const char *name)
{
    return has_word(name, "x y z xpos ypos lon lat");
}

bool fsi_names_series(const char *name)
{
    return has_word(name, "series run runs member ensemble trial trajectory realization case");
}

const char *fsi_unit_in_name(fsi_ctx *ctx, const char *name)
{
    const char *start = strpbrk(name, "([/");
    start = start ? start : strrchr(name, '_');
    if (!start)
        return NULL;
    start += 1 + strspn(start + 1, " ");
    const char *unit = fsi_format(ctx, "%.*s", (int)strcspn(start, ")]"), start);
    return fsi_seconds_in(unit) > 0 ? unit : NULL;
}

static bool is_a_copy(const fsi_array *array, const fsi_array *time)
{
    bool same = time && fsi_array_size(array) == fsi_array_size(time);
    for (long k = 0; same && k < fsi_array_size(time); k++)
        same = fsi_vector_at(array, k) == fsi_vector_at(time, k);
    return same;
}

const char *fsi_why_no_state(const fsi_options *options, const fsi_array *array,
                             const fsi_array *time)
{
    const char *name = array->name;
    const int rank =
        fsi_given(options, OPT_TIME_COLUMN) ? has_word(name, times) : fsi_time_rank(options, name);
    if (array->unfit)
        return array->unfit;
    if (has_word(name, "bnds bounds"))
        return "bounds";
    if (has_word(name, likelihoods))
        return "a likelihood";
    if (!fsi_is_vector(array))
        return NULL;
    if (is_wall_clock(name))
        return "a wall clock";
    if (has_word(name, counters) && is_whole(array))
        return "a counter";
    if (strcasecmp(name, "dt") == 0 || strcasecmp(name, "deltat") == 0 ||
        (has_word(name, "time") && has_word(name, step_sizes)))
        return "a time step";
    if (array->has_stamps ||
        (rank > NOT_TIME && (fsi_has_name(name, "t") ? is_a_copy(array, time) : increases(array))))
        return "another clock";
    return NULL;
}
