/* Values of the options in option_table.h. */
#ifndef FSI_OPTIONS_H
#define FSI_OPTIONS_H

#include "shared/options/option_table.h"

#define FSI_OPTION_ID(id, ...) OPT_##id,
typedef enum { FSI_OPTIONS(FSI_OPTION_ID) OPT_COUNT } fsi_option;

typedef enum {
    FSI_IN_CASE,
    FSI_IN_FOM,
    FSI_IN_IB2D,
    FSI_IN_BODY,
    FSI_IN_ROM,
    FSI_IN_PAPER,
    FSI_IN_COMMAND
} fsi_section;
typedef enum {
    FSI_FLAG,
    FSI_INT,
    FSI_REAL,
    FSI_PAIR,
    FSI_LIST,
    FSI_CHOICE,
    FSI_TEXT
} fsi_option_type;
/* A later source overrides an earlier one, in whatever order they are read. */
typedef enum { FSI_BY_DEFAULT, FSI_BY_INPUT2D, FSI_BY_CASE, FSI_BY_USER } fsi_source;

typedef struct {
    fsi_section section;
    fsi_option_type type;
    const char *key, *fallback;
    double least, most;
    const char *words, *help;
} fsi_option_spec;

extern const fsi_option_spec fsi_option_specs[OPT_COUNT];

typedef struct {
    const char *text;
    const char *origin; /* "file:line" or the flag, for messages */
    const double *list; /* PAIR and LIST */
    long count;
    double number; /* 0 for a word */
    int word;      /* position in `words`, or −1 */
    fsi_source source;
    double overridden; /* the number of an earlier source, which this one hides; or 0 */
} fsi_value;

/* A line of [expect]: a figure of metrics.json and its bounds. */
typedef struct fsi_expectation {
    const char *figure, *origin;
    double least, most;
    struct fsi_expectation *next;
} fsi_expectation;

typedef struct fsi_body_section fsi_body_section;

typedef struct {
    fsi_value values[OPT_COUNT];
    fsi_body_section *bodies; /* a list, in the order of case.ini */
    fsi_expectation *expectations;
    bool has_rom; /* a [rom] section or key was given */
    /* No case can set these; NULL where there are none. */
    const char *made_files; /* a folder with what the case's geometry script has made */
    const char *script_log; /* the file that receives what scripts print */
} fsi_options;

/* A [body NAME]. Of its options only those of the section BODY are used. */
struct fsi_body_section {
    const char *name, *origin;
    bool is_in_case; /* and not only named by --set */
    fsi_options keys;
    fsi_body_section *next;
};

// NOLINTBEGIN(bugprone-macro-parentheses): `name` is declared
#define FSI_EACH_BODY_SECTION(name, options) \
    for (const fsi_body_section *name = (options)->bodies; (name); (name) = (name)->next)
// NOLINTEND(bugprone-macro-parentheses)

fsi_status fsi_options_init(fsi_ctx *ctx, fsi_options *options);
/* A copy that can be changed on its own. */
fsi_status fsi_options_copy(fsi_ctx *ctx, const fsi_options *from, fsi_options *to);
fsi_status fsi_option_set(fsi_ctx *ctx, fsi_options *options, fsi_option id, const char *text,
                          fsi_source source, const char *origin);
/* By section and key in any letter case, [expect] included. An unknown key is refused. The
 * section of a body is "body NAME", or "body" with the key "NAME.key". */
fsi_status fsi_option_set_key(fsi_ctx *ctx, fsi_options *options, const char *section,
                              const char *key, const char *text, fsi_source source,
                              const char *origin);
/* "section.key=value", as --set takes it. */
fsi_status fsi_option_assign(fsi_ctx *ctx, fsi_options *options, const char *assignment);
fsi_status fsi_options_read_ini(fsi_ctx *ctx, fsi_options *options, const char *path);
const char *fsi_section_name(fsi_section section);
/* Lines of "section.key = value" for the options of a section that have a value. Those of
 * "fom" include "body.NAME.key = value" for the keys that are given to bodies. */
fsi_status fsi_options_record(fsi_ctx *ctx, const fsi_options *options, const char *section,
                              const char **record);
/* Refuse an option without a value; `where` starts the message. */
fsi_status fsi_require(fsi_ctx *ctx, const fsi_options *options, fsi_option id, const char *where);

static inline bool fsi_given(const fsi_options *options, fsi_option id)
{
    return options->values[id].source != FSI_BY_DEFAULT;
}

static inline double fsi_real(const fsi_options *options, fsi_option id)
{
    return options->values[id].number;
}

static inline double fsi_real_or(const fsi_options *options, fsi_option id, double fallback)
{
    return fsi_given(options, id) ? fsi_real(options, id) : fallback;
}

static inline long fsi_int(const fsi_options *options, fsi_option id)
{
    return (long)options->values[id].number;
}

static inline long fsi_int_or(const fsi_options *options, fsi_option id, long fallback)
{
    return fsi_given(options, id) ? fsi_int(options, id) : fallback;
}

/* A flag, or one of IB2d's switches, which are on when they equal 1. */
static inline bool fsi_on(const fsi_options *options, fsi_option id)
{
    return options->values[id].number == 1;
}

static inline const char *fsi_string(const fsi_options *options, fsi_option id)
{
    return options->values[id].text;
}

static inline const double *fsi_list(const fsi_options *options, fsi_option id)
{
    return options->values[id].list;
}

static inline const char *fsi_origin(const fsi_options *options, fsi_option id)
{
    return options->values[id].origin;
}

/* Whether the option has one of its `words` as its value. */
bool fsi_is(const fsi_options *options, fsi_option id, const char *word);

#endif
