/* A text table is read a piece at a time, so that only its numbers stay in memory. */
#include "shared/io/csv_read.h"

#include "shared/io/assemble.h"
#include "shared/io/csv_header.h"
#include "shared/io/formats.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { SHOWN_LENGTH = 41, LINES_SEARCHED = 200 };

typedef struct {
    long numbers, stamps, texts;
    double epoch[2];         /* the first time stamp: seconds and fraction */
    long bad_line, nan_line; /* the first line with a bad value, and with NaN; or 0 */
    char bad[SHOWN_LENGTH];
} column_tally;

typedef struct {
    const char *path;
    fsi_dialect dialect;
    bool has_vectors;
    fsi_csv_header header;
    column_tally *columns;
    double *values;
    long *lines, rows, room;
} table;

static void free_table(void *data)
{
    const table *t = data;
    free(t->values);
    free(t->lines);
}

static fsi_status make_room(fsi_ctx *ctx, table *t, long more)
{
    const size_t rows = (size_t)(t->rows + more + t->rows / 4);
    if (t->rows + more <= t->room)
        return FSI_OK;
    FSI_TRY(
        fsi_check_memory(ctx, 16 * (double)(t->rows + more) * (double)t->header.width, t->path));
    double *values = realloc(t->values, rows * (size_t)t->header.width * sizeof *values);
    t->values = values ? values : t->values;
    long *lines = realloc(t->lines, rows * sizeof *lines);
    t->lines = lines ? lines : t->lines;
    if (!values || !lines)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY, "%s: out of memory; make the file smaller",
                           t->path);
    t->room = (long)rows;
    return FSI_OK;
}

static bool means_missing(const char *field)
{
    return !*field || strcasecmp(field, "NA") == 0 || strcasecmp(field, "N/A") == 0 ||
           strcasecmp(field, "#N/A") == 0 || strcasecmp(field, "null") == 0;
}

/* Time stamps become seconds since the first one. */
static double parse_field(const char *field, char mark, long line, column_tally *column)
{
    double value, stamp[2];
    const bool is_number = fsi_parse_number(field, mark, &value);
    if (is_number && !isinf(value)) {
        column->numbers++;
        column->nan_line = isnan(value) && !column->nan_line ? line : column->nan_line;
        return value;
    }
    if (!is_number && means_missing(field))
        return NAN;
    if (!is_number && column->numbers == 0 && fsi_parse_timestamp(field, &stamp[0], &stamp[1])) {
        if (column->stamps++ == 0)
            fsi_copy(2, stamp, column->epoch);
        return (stamp[0] - column->epoch[0]) + (stamp[1] - column->epoch[1]);
    }
    column->texts += !is_number;
    if (!column->bad_line) {
        column->bad_line = line;
        snprintf(column->bad, sizeof column->bad, "%s", field);
    }
    return NAN;
}

/* A job that is still running has written only a part of its last line. */
static bool is_cut(const table *t, const fsi_fields *row)
{
    const char *last = row->fields[row->count - 1];
    const size_t length = strlen(last);
    const bool is_half_a_number = strspn(last, "0123456789.eE+-") == length &&
                                  strchr("eE+-", last[length - 1]) &&
                                  t->columns[fsi_min(row->count, t->header.width) - 1].numbers > 0;
    return t->rows > 0 && (row->written < t->header.required || is_half_a_number);
}

static fsi_status add_rows(fsi_ctx *ctx, table *t, const fsi_sheet *sheet, long first, bool is_last)
{
    const long width = t->header.width;
    FSI_TRY(make_room(ctx, t, sheet->count - first));
    for (const fsi_fields *row = sheet->rows + first; row < sheet->rows + sheet->count; row++) {
        if (fsi_is_comment(row))
            continue;
        if (is_last && row + 1 == sheet->rows + sheet->count && is_cut(t, row)) {
            fsi_notice(ctx,
                       "%s:%ld: the last line is cut short, as by a job that is still running; it "
                       "is left out",
                       t->path, row->line);
            break;
        }
        if (row->count > width || row->written < t->header.required)
            return FSI_REFUSE(ctx,
                              "%s:%ld: has %ld fields where %ld are expected; correct the row, or "
                              "set --separator",
                              t->path, row->line, row->count, width);
        for (long j = 0; j < width; j++)
            t->values[t->rows * width + j] = parse_field(j < row->count ? row->fields[j] : "",
                                                         sheet->mark, row->line, &t->columns[j]);
        t->lines[t->rows++] = row->line;
    }
    return FSI_OK;
}

static fsi_status begin_table(fsi_ctx *ctx, table *t, const fsi_sheet *sheet,
                              const fsi_options *options, bool is_last)
{
    t->dialect = (fsi_dialect){sheet->separator, sheet->mark};
    FSI_TRY(fsi_find_header(ctx, sheet, options, t->has_vectors, &t->header));
    FSI_NEW(ctx, t->columns, t->header.width);
    FSI_TRY(fsi_defer(ctx, free_table, t));
    return add_rows(ctx, t, sheet, t->header.first_row, is_last);
}

/* A column with neither name nor values is an indent; a nameless first one is a row index. */
static fsi_status add_column(fsi_ctx *ctx, const table *t, long j, fsi_contents *contents)
{
    const column_tally *c = &t->columns[j];
    const char *name = t->header.names ? t->header.names[j] : "",
               *unit = t->header.units ? t->header.units[j] : "";
    const bool is_empty = c->numbers + c->stamps + c->texts == 0 && !c->bad_line;
    fsi_array *array;
    if (is_empty && !*name)
        return FSI_OK;
    FSI_TRY(fsi_add_array(ctx, contents, &array));
    *array = (fsi_array){.name = name,
                         .units = *unit ? unit : NULL,
                         .rank = 1,
                         .shape = {t->rows},
                         .stride = {t->header.width},
                         .data = t->values + j,
                         .unfit = is_empty                            ? "empty"
                                  : c->texts > c->numbers + c->stamps ? "text"
                                                                      : NULL,
                         .has_stamps = c->stamps > 0,
                         .is_bookkeeping = (j == 0 && t->header.names && !*name) ||
                                           (is_empty && j >= t->header.required)};
    if (c->nan_line)
        FSI_GOT(array->first_nan = fsi_format(ctx, "%s:%ld", t->path, c->nan_line));
    if (c->stamps > 0 && c->numbers > 0)
        FSI_GOT(array->fault =
                    fsi_format(ctx, "%s: column %ld mixes dates and numbers", t->path, j + 1));
    if (c->bad_line)
        FSI_GOT(array->fault = fsi_to_utf8(ctx, c->bad));
    if (c->bad_line)
        FSI_GOT(array->fault =
                    fsi_format(ctx, "%s:%ld: '%s' in column %.40s is not a finite number", t->path,
                               c->bad_line, array->fault, *name ? name : "without a name"));
    return FSI_OK;
}

static fsi_status finish_table(fsi_ctx *ctx, table *t, const fsi_options *options,
                               fsi_trajectory *out)
{
    fsi_contents contents = {.path = t->path,
                             .is_table = true,
                             .lacks_names = !t->header.names,
                             .lines = t->lines,
                             .may_restart = t->header.is_commented || t->has_vectors};
    for (long j = 0; j < t->header.width; j++)
        FSI_TRY(add_column(ctx, t, j, &contents));
    FSI_TRY(fsi_assemble_trajectory(ctx, &contents, options, out));
    free_table(t);
    *t = (table){0};
    return FSI_OK;
}

fsi_status fsi_trajectory_from_sheet(fsi_ctx *ctx, const fsi_sheet *sheet,
                                     const fsi_options *options, fsi_trajectory *out)
{
    table *t;
    FSI_NEW(ctx, t, 1);
    t->path = sheet->path;
    FSI_TRY(begin_table(ctx, t, sheet, options, false));
    return finish_table(ctx, t, options, out);
}

/* This function and the next give 0 if the reader is to detect the character from the file. */
static char separator_of(const fsi_options *options)
{
    static const struct {
        const char *word;
        char separator;
    } choices[] = {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"space", ' '}};
    for (long k = 0; k < FSI_COUNT(choices); k++)
        if (fsi_is(options, OPT_SEPARATOR, choices[k].word))
            return choices[k].separator;
    return 0;
}

static char decimal_mark_of(const fsi_options *options)
{
    if (fsi_is(options, OPT_DECIMAL, "auto"))
        return 0;
    return fsi_is(options, OPT_DECIMAL, "comma") ? ',' : '.';
}

/* Whether a line has numbers of which some are in brackets, such as 0.1 (1 0 0). */
static bool shows_vectors(const fsi_text *text)
{
    for (long i = 0; i < fsi_min(text->count, LINES_SEARCHED); i++) {
        const char *line = text->lines[i], *bracket = strchr(line, '(');
        if (bracket && strpbrk(line, "0123456789") && strpbrk(line, "0123456789") < bracket &&
            !line[strspn(line, "0123456789.eE+-() \t")])
            return true;
    }
    return false;
}

/* Blank out the brackets around vectors, and those around a whole header of quoted names. */
static void blank_brackets(const fsi_text *text, bool has_vectors)
{
    for (long i = 0; i < text->count; i++) {
        char *line = text->lines[i];
        if (!has_vectors && strncmp(line, "(\"", 2) == 0 && strrchr(line, ')'))
            *line = *strrchr(line, ')') = ' ';
        for (char *c = has_vectors ? strpbrk(line, "()") : NULL; c; c = strpbrk(c, "()"))
            *c = ' ';
    }
}

fsi_status fsi_csv_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                        fsi_trajectory *out)
{
    fsi_text text = {0};
    fsi_sheet sheet;
    table *t;
    FSI_NEW(ctx, t, 1);
    FSI_TRY(fsi_text_read_piece(ctx, path, &text));
    *t = (table){.path = path,
                 .dialect = {separator_of(options), decimal_mark_of(options)},
                 .has_vectors = shows_vectors(&text)};
    if (t->has_vectors)
        t->dialect.separator = ' ';
    blank_brackets(&text, t->has_vectors);
    FSI_TRY(fsi_sheet_split(ctx, &text, t->dialect, &sheet));
    FSI_TRY(begin_table(ctx, t, &sheet, options, !text.has_more));
    for (fsi_block *mark = fsi_mark(ctx); text.has_more; fsi_release(ctx, mark)) {
        FSI_TRY(fsi_text_read_piece(ctx, path, &text));
        blank_brackets(&text, t->has_vectors);
        FSI_TRY(fsi_sheet_split(ctx, &text, t->dialect, &sheet));
        FSI_TRY(add_rows(ctx, t, &sheet, 0, !text.has_more));
    }
    return finish_table(ctx, t, options, out);
}
