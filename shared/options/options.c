#include "shared/options/options.h"

#include "shared/text/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_BODY_NAME = 40 };

#define SPEC(id, section, key, type, fallback, least, most, words, help) \
    {FSI_IN_##section, FSI_##type, key, fallback, least, most, words, help},
const fsi_option_spec fsi_option_specs[OPT_COUNT] = {FSI_OPTIONS(SPEC)};

const char *fsi_section_name(fsi_section section)
{
    static const char *const names[] = {"case", "fom", "fom", "body", "rom", "paper", "command"};
    return names[section];
}

static int find_word(const char *words, const char *text)
{
    for (int index = 0; *words; index++) {
        const size_t length = strcspn(words, "|");
        if (strlen(text) == length && strncasecmp(words, text, length) == 0)
            return index;
        words += length + (words[length] == '|');
    }
    return -1;
}

bool fsi_is(const fsi_options *options, fsi_option id, const char *word)
{
    return options->values[id].word >= 0 && strcasecmp(options->values[id].text, word) == 0;
}

static fsi_status parse_scalar(fsi_ctx *ctx, const fsi_option_spec *spec, const char *text,
                               double *number)
{
    if (fsi_comma_is_ambiguous(text))
        return FSI_REFUSE(ctx,
                          "the comma in %s = %s may mark decimals or thousands; write a decimal "
                          "point and no grouping",
                          spec->key, text);
    if (!(fsi_parse_number(text, '.', number) || fsi_parse_number(text, ',', number)) ||
        !isfinite(*number))
        return FSI_REFUSE(ctx, "%s = '%.60s' is not a finite number; give one%s%s", spec->key, text,
                          *spec->words ? ", or " : "", spec->words);
    const bool is_percentage =
        strcmp(spec->key, "band") == 0 && *number >= 2 && *number / 100 <= spec->most;
    if (is_percentage)
        return FSI_REFUSE(ctx, "%s = %s is past the limit of %.10g; for %s%%, give %.10g",
                          spec->key, text, spec->most, text, *number / 100);
    if (*number > spec->most)
        return FSI_REFUSE(ctx, "%s = %s is past the limit of %.10g; lower it", spec->key, text,
                          spec->most);
    if (*number < spec->least && spec->least == FSI_TINY)
        return FSI_REFUSE(ctx, "%s = %s is not positive; raise it", spec->key, text);
    if (*number < spec->least)
        return FSI_REFUSE(ctx, "%s = %s is below the least value, %.10g; raise it", spec->key, text,
                          spec->least);
    if (spec->type == FSI_INT && *number != floor(*number))
        return FSI_REFUSE(ctx, "%s = %s is not a whole number; round it", spec->key, text);
    return FSI_OK;
}

/* Spaces separate the numbers. So do commas, unless the text reads as "0,5 0,25". */
static fsi_status parse_list(fsi_ctx *ctx, const fsi_option_spec *spec, fsi_value *value)
{
    char *copy = fsi_format(ctx, "%s", value->text), *rest = NULL;
    double *list;
    FSI_GOT(copy);
    FSI_NEW(ctx, list, (long)strlen(copy) + 1);
    const bool decimal_commas = strpbrk(copy, " \t") && !strstr(copy, ", ") && !strchr(copy, '.');
    if (!decimal_commas && spec->type == FSI_LIST && spec->least != 1 && !strpbrk(copy, " .") &&
        strchr(copy, ','))
        return FSI_REFUSE(ctx,
                          "the comma in %s = %s may mark decimals or separate values; write a "
                          "decimal point, and spaces between values",
                          spec->key, copy);
    const char *separators = decimal_commas ? " \t" : " \t,";
    for (char *item = strtok_r(copy, separators, &rest); item;
         item = strtok_r(NULL, separators, &rest))
        FSI_TRY(parse_scalar(ctx, spec, item, &list[value->count++]));
    if (value->count == 0 || (spec->type == FSI_PAIR && value->count != 2))
        return FSI_REFUSE(ctx, "%s = '%s' has %ld numbers; give %s", spec->key, value->text,
                          value->count, spec->type == FSI_PAIR ? "two" : "at least one");
    value->list = list;
    value->number = list[0];
    return FSI_OK;
}

static fsi_status parse_value(fsi_ctx *ctx, const fsi_option_spec *spec, fsi_value *value)
{
    value->word = find_word(spec->words, value->text);
    if (value->word >= 0)
        return FSI_OK;
    switch (spec->type) {
    case FSI_FLAG:
        value->number = find_word("yes|true|on|1", value->text) >= 0;
        if (value->number == 0 && find_word("no|false|off|0", value->text) < 0)
            return FSI_REFUSE(ctx, "%s = '%.60s' is not understood; give yes or no", spec->key,
                              value->text);
        return FSI_OK;
    case FSI_CHOICE:
        return FSI_REFUSE(ctx, "%s = '%.60s' is not understood; give one of %s", spec->key,
                          value->text, spec->words);
    case FSI_PAIR:
    case FSI_LIST:
        return parse_list(ctx, spec, value);
    case FSI_TEXT:
        return *value->text ? FSI_OK : FSI_REFUSE(ctx, "%s is empty; give it a value", spec->key);
    default:
        return parse_scalar(ctx, spec, value->text, &value->number);
    }
}

fsi_status fsi_option_set(fsi_ctx *ctx, fsi_options *options, fsi_option id, const char *text,
                          fsi_source source, const char *origin)
{
    fsi_value value = {.source = source};
    FSI_GOT(value.text = fsi_format(ctx, "%s", text));
    FSI_GOT(value.origin = fsi_format(ctx, "%s", origin));
    const fsi_status status = parse_value(ctx, &fsi_option_specs[id], &value);
    if (status != FSI_OK) {
        fsi_locate_message(ctx, origin);
        return status;
    }
    const fsi_value *old = &options->values[id];
    if (source == FSI_BY_CASE && old->source == source && strcmp(old->text, text) != 0)
        return FSI_REFUSE(ctx, "%s: %s has another value at %s; keep one of them", origin,
                          fsi_option_specs[id].key, old->origin);
    value.overridden = source > old->source && old->word < 0 ? old->number : old->overridden;
    if (source >= old->source)
        options->values[id] = value;
    else if (old->overridden == 0)
        options->values[id].overridden = value.number;
    return FSI_OK;
}

fsi_status fsi_options_init(fsi_ctx *ctx, fsi_options *options)
{
    *options = (fsi_options){0};
    for (int id = 0; id < OPT_COUNT; id++) {
        const fsi_option_spec *spec = &fsi_option_specs[id];
        options->values[id] = (fsi_value){.text = spec->fallback, .origin = spec->key, .word = -1};
        if (*spec->fallback)
            FSI_TRY(parse_value(ctx, spec, &options->values[id]));
    }
    return FSI_OK;
}

fsi_status fsi_options_copy(fsi_ctx *ctx, const fsi_options *from, fsi_options *to)
{
    *to = *from;
    for (fsi_expectation **next = &to->expectations; *next; next = &(*next)->next) {
        const fsi_expectation shared = **next;
        FSI_NEW(ctx, *next, 1);
        **next = shared;
    }
    for (fsi_body_section **next = &to->bodies; *next; next = &(*next)->next) {
        const fsi_body_section *shared = *next;
        FSI_NEW(ctx, *next, 1);
        **next = *shared;
    }
    return FSI_OK;
}

/* "most", or "least .. most". */
static fsi_status add_expectation(fsi_ctx *ctx, fsi_options *options, const char *figure,
                                  const char *text, fsi_source source, const char *origin)
{
    const fsi_option_spec bound = {.type = FSI_REAL,
                                   .key = figure,
                                   .least = -FSI_HUGE,
                                   .most = FSI_HUGE,
                                   .words = "LEAST .. MOST"};
    fsi_expectation *added, **end = &options->expectations;
    char *least = fsi_format(ctx, "%s", text);
    FSI_GOT(least);
    FSI_NEW(ctx, added, 1);
    FSI_GOT(added->figure = fsi_format(ctx, "%s", figure));
    FSI_GOT(added->origin = fsi_format(ctx, "%s", origin));
    char *dots = strstr(least, "..");
    added->least = -INFINITY;
    if (dots)
        *dots = '\0';
    if ((dots && parse_scalar(ctx, &bound, fsi_trim(least), &added->least) != FSI_OK) ||
        parse_scalar(ctx, &bound, dots ? fsi_trim(dots + 2) : least, &added->most) != FSI_OK) {
        fsi_locate_message(ctx, origin);
        return FSI_BAD_INPUT;
    }
    while (*end && strcasecmp((*end)->figure, figure) != 0)
        end = &(*end)->next;
    if (*end && source != FSI_BY_USER) /* --set, which is read first, wins */
        return FSI_OK;
    added->next = *end ? (*end)->next : NULL;
    *end = added;
    return FSI_OK;
}

/* Flags are spelt with hyphens and keys with underscores; either will do. */
static bool same_key(const char *key, const char *typed)
{
    for (; *key && *typed; key++, typed++)
        if (strncasecmp(key, typed, 1) != 0 && !(*key == '_' && *typed == '-'))
            return false;
    return *key == *typed;
}

static fsi_status refuse_key(fsi_ctx *ctx, const char *section, const char *key, const char *origin)
{
    const bool is_of_body = strcmp(section, "body") == 0;
    const fsi_option_spec *nearest = NULL;
    long least = 3;
    for (const fsi_option_spec *spec = fsi_option_specs; spec < fsi_option_specs + OPT_COUNT;
         spec++) {
        const bool is_its_start = strlen(key) > 3 && strncasecmp(spec->key, key, strlen(key)) == 0;
        const long distance = is_of_body && is_its_start ? 1 : fsi_edit_distance(spec->key, key);
        if (spec->section != FSI_IN_COMMAND && (!is_of_body || spec->section == FSI_IN_BODY) &&
            distance < least) {
            least = distance;
            nearest = spec;
        }
    }
    if (nearest)
        return FSI_REFUSE(ctx, "%s: unknown key '%.60s' in [%s]; did you mean %s in [%s]?", origin,
                          key, section, nearest->key, fsi_section_name(nearest->section));
    return FSI_REFUSE(ctx, "%s: unknown key '%.60s' in [%s]; `fsirom help keys` lists the keys",
                      origin, key, section);
}

/* OPT_COUNT if there is none. */
static fsi_option find_key(const char *section, const char *key)
{
    fsi_option id = 0;
    while (id < OPT_COUNT &&
           !(strcasecmp(fsi_section_name(fsi_option_specs[id].section), section) == 0 &&
             same_key(fsi_option_specs[id].key, key)))
        id++;
    return id;
}

/* --set is read first, so a body moves to the end of the list when case.ini first names it. */
static fsi_status find_body(fsi_ctx *ctx, fsi_options *options, const char *name, fsi_source source,
                            const char *origin, fsi_body_section **out)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    fsi_body_section **link = &options->bodies;
    if (!*name || name[strspn(name, plain)] || *name == '-' || strlen(name) > LONGEST_BODY_NAME)
        return FSI_REFUSE(ctx,
                          "%s: '%.60s' is no name for a body; write [body NAME], with up to %d "
                          "letters, digits and underscores",
                          origin, name, LONGEST_BODY_NAME);
    while (*link && strcasecmp((*link)->name, name) != 0)
        link = &(*link)->next;
    fsi_body_section *body = *out = *link;
    if (body && (body->is_in_case || source != FSI_BY_CASE))
        return FSI_OK;
    if (body) {
        *link = body->next;
    } else {
        FSI_NEW(ctx, body, 1);
        FSI_TRY(fsi_options_init(ctx, &body->keys));
    }
    FSI_GOT(body->name = fsi_format(ctx, "%s", name));
    FSI_GOT(body->origin = fsi_format(ctx, "%s", origin));
    body->is_in_case = source == FSI_BY_CASE;
    body->next = NULL;
    while (*link)
        link = &(*link)->next;
    *link = *out = body;
    return FSI_OK;
}

static fsi_status set_body_key(fsi_ctx *ctx, fsi_options *options, const char *name,
                               const char *key, const char *text, fsi_source source,
                               const char *origin)
{
    fsi_body_section *body;
    const char *dot = strchr(key, '.');
    if (!*name && dot) {
        FSI_GOT(name = fsi_format(ctx, "%.*s", (int)(dot - key), key));
        key = dot + 1;
    }
    FSI_TRY(find_body(ctx, options, name, source, origin, &body));
    const fsi_option id = find_key("body", key);
    if (id == OPT_COUNT)
        return refuse_key(ctx, "body", key, origin);
    return fsi_option_set(ctx, &body->keys, id, text, source, origin);
}

fsi_status fsi_option_set_key(fsi_ctx *ctx, fsi_options *options, const char *section,
                              const char *key, const char *text, fsi_source source,
                              const char *origin)
{
    const size_t word = strcspn(section, " \t.");
    if (strcasecmp(section, "expect") == 0)
        return add_expectation(ctx, options, key, text, source, origin);
    if (word == strlen("body") && strncasecmp(section, "body", word) == 0)
        return set_body_key(ctx, options, section + word + strspn(section + word, " \t."), key,
                            text, source, origin);
    if (find_word("case|fom|rom|paper", section) < 0)
        return FSI_REFUSE(ctx,
                          "%s: '%.60s' is in the unknown section [%.40s]; use [case], [fom], "
                          "[body NAME], [rom], [paper] or [expect]",
                          origin, key, section);
    const fsi_option id = find_key(section, key);
    if (id == OPT_COUNT)
        return refuse_key(ctx, section, key, origin);
    options->has_rom = options->has_rom || fsi_option_specs[id].section == FSI_IN_ROM;
    return fsi_option_set(ctx, options, id, text, source, origin);
}

fsi_status fsi_option_assign(fsi_ctx *ctx, fsi_options *options, const char *assignment)
{
    char *section = fsi_format(ctx, "%s", assignment);
    FSI_GOT(section);
    char *dot = strchr(section, '.'), *equals = strchr(section, '=');
    if (!dot || !equals || dot > equals)
        return FSI_REFUSE(
            ctx, "--set: '%s' is not understood; write section.key=value, such as fom.mu=0.02",
            assignment);
    *dot = *equals = '\0';
    return fsi_option_set_key(ctx, options, fsi_trim(section), fsi_trim(dot + 1),
                              fsi_unquote(equals + 1), FSI_BY_USER, "--set");
}

static void put_record(FILE *out, const fsi_options *options, const char *section)
{
    for (int id = 0; id < OPT_COUNT; id++) {
        const fsi_option_spec *spec = &fsi_option_specs[id];
        if (strcmp(fsi_section_name(spec->section), section) == 0 && *options->values[id].text)
            fprintf(out, "%s.%s = %s\n", section, spec->key, options->values[id].text);
    }
    FSI_EACH_BODY_SECTION (body, options)
        for (fsi_option id = 0; strcmp(section, "fom") == 0 && id < OPT_COUNT; id++)
            if (fsi_given(&body->keys, id))
                fprintf(out, "body.%s.%s = %s\n", body->name, fsi_option_specs[id].key,
                        fsi_string(&body->keys, id));
}

fsi_status fsi_options_record(fsi_ctx *ctx, const fsi_options *options, const char *section,
                              const char **record)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (out)
        put_record(out, options, section);
    if (!out || fclose(out) != 0 || !text)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY, "out of memory; make the job smaller");
    *record = fsi_to_utf8(ctx, text);
    free(text);
    return *record ? FSI_OK : FSI_FAILED;
}

fsi_status fsi_require(fsi_ctx *ctx, const fsi_options *options, fsi_option id, const char *where)
{
    const fsi_option_spec *spec = &fsi_option_specs[id];
    if (fsi_given(options, id))
        return FSI_OK;
    if (spec->section == FSI_IN_COMMAND)
        return FSI_REFUSE(ctx, "%s: --%s is missing; add it (see --help)", where, spec->key);
    return FSI_REFUSE(ctx, "%s: the key %s is missing; set it in %s[%s] of case.ini", where,
                      spec->key, spec->section == FSI_IN_IB2D ? "input2d or in " : "",
                      fsi_section_name(spec->section));
}
