#include "shared/io/columns.h"
#include "shared/io/csv.h"
#include "shared/io/fields.h"
#include "shared/io/formats.h"

#include <math.h>
#include <strings.h>

typedef struct {
    fsi_sheet sheet;
    const fsi_fields *header; /* NULL if there is none */
    long first_row, width;
    long time_column, step_column; /* the latter −1 if there is none */
    long *columns, n_columns;      /* of the values that are wanted */
    const char **names;
    bool has_stamps;
    double epoch[2]; /* the first time stamp: seconds and fraction */
} csv;

static const char *field_at(const fsi_fields *row, long column)
{
    return column < row->count ? row->fields[column] : "";
}

/* A spreadsheet's #N/A or #DIV/0! starts no comment. */
static bool is_comment(const fsi_fields *row)
{
    const char *first = row->fields[0];
    const size_t length = strlen(first);
    const bool is_error = length > 3 &&
                          strspn(first, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") == length &&
                          strpbrk(first, "/!?");
    return (*first == '#' && !is_error) || *first == '%';
}

/* NumPy and MATLAB write the header as a comment. */
static void uncomment(fsi_fields *row)
{
    if (!is_comment(row))
        return;
    row->fields[0] = fsi_trim(row->fields[0] + strspn(row->fields[0], "#%"));
    if (!*row->fields[0] && row->count > 1) {
        row->fields++;
        row->count--;
    }
}

/* Of the rows above the data, the header is as wide as they are. One that names the time is
 * preferred, then one that is no comment; a row of units comes after it and so loses. */
static void find_header(csv *c, const fsi_options *options)
{
    const fsi_fields *data = &c->sheet.rows[c->first_row];
    int best = 0;
    for (long i = 0; i < c->first_row; i++) {
        fsi_fields *row = &c->sheet.rows[i];
        int score = is_comment(row) ? 1 : 2;
        uncomment(row);
        bool names_time = false;
        for (long j = 0; j < row->count; j++)
            names_time = names_time || fsi_is_time_name(options, row->fields[j]);
        const bool fits = row->count >= data->count && row->count <= data->written;
        score = (fits ? score + 3 : 0) + (names_time && row->count > 1 ? 3 : 0);
        if (score > best) {
            best = score;
            c->header = row;
        }
    }
    c->width = c->header ? c->header->count : 0;
    for (long i = c->first_row; !c->header && i < c->sheet.count; i++)
        if (!is_comment(&c->sheet.rows[i]))
            c->width = fsi_max(c->width, c->sheet.rows[i].count);
}

/* A column with neither name nor values is an indent; a nameless first one is a row index. */
static bool is_blank_column(const csv *c, long j)
{
    if (c->header && (*c->header->fields[j] || j == 0))
        return !*c->header->fields[j];
    for (long i = c->first_row; i < c->sheet.count; i++)
        if (*field_at(&c->sheet.rows[i], j))
            return false;
    return true;
}

static fsi_status find_time(fsi_ctx *ctx, csv *c, const fsi_options *options)
{
    c->time_column = c->step_column = -1;
    for (long j = c->header ? c->width - 1 : -1; j >= 0; j--) {
        const char *name = c->header->fields[j];
        const bool weaker = c->time_column >= 0 && strcasecmp(name, "t") == 0 &&
                            strcasecmp(c->header->fields[c->time_column], "time") == 0;
        if (fsi_is_time_name(options, name) && !weaker) /* T beside time is a temperature */
            c->time_column = j;
        if (strcasecmp(name, "step") == 0)
            c->step_column = j;
    }
    if (c->time_column < 0 && fsi_given(options, OPT_TIME_COLUMN))
        return FSI_REFUSE(ctx, "%s: has no column '%s'; correct --time-column", c->sheet.path,
                          fsi_string(options, OPT_TIME_COLUMN));
    for (long j = 0; c->time_column < 0; j++)
        if (j == c->width - 1 || !is_blank_column(c, j) ||
            (c->header && j == 0 && *field_at(&c->sheet.rows[c->first_row], 0)))
            c->time_column = j;
    return FSI_OK;
}

static fsi_status choose_columns(fsi_ctx *ctx, csv *c, const fsi_options *options)
{
    long *place, count = 0;
    const char **names;
    FSI_TRY(find_time(ctx, c, options));
    FSI_NEW(ctx, place, c->width);
    FSI_TRY(fsi_default_names(ctx, c->width, false, &names));
    for (long j = 0; j < c->width; j++) {
        if (j == c->time_column || j == c->step_column || is_blank_column(c, j))
            continue;
        if (c->header && *c->header->fields[j])
            names[count] = fsi_csv_plain(c->header->fields[j]);
        place[count++] = j;
    }
    FSI_TRY(
        fsi_pick_columns(ctx, c->sheet.path, options, names, count, &c->columns, &c->n_columns));
    FSI_NEW(ctx, c->names, c->n_columns);
    for (long j = 0; j < c->n_columns; j++) {
        c->names[j] = names[c->columns[j]];
        c->columns[j] = place[c->columns[j]];
    }
    return FSI_OK;
}

/* Time stamps become seconds since the first one. */
static fsi_status parse_time(fsi_ctx *ctx, csv *c, const fsi_fields *row, long k, double *time)
{
    const char *field = field_at(row, c->time_column);
    double stamp[2];
    if (fsi_parse_timestamp(field, &stamp[0], &stamp[1])) {
        if (k == 0)
            fsi_copy(2, stamp, c->epoch);
        c->has_stamps = true;
        time[k] = (stamp[0] - c->epoch[0]) + (stamp[1] - c->epoch[1]);
    } else if (!fsi_parse_number(field, c->sheet.mark, &time[k]) || !isfinite(time[k])) {
        return FSI_REFUSE(ctx,
                          "%s:%ld: the time '%.40s' is neither a number nor an ISO date or clock "
                          "time; correct it, or name another column with --time-column",
                          c->sheet.path, row->line, field);
    }
    if (k > 0 && time[k] <= time[k - 1])
        return FSI_REFUSE(
            ctx, "%s:%ld: the time %s %s; times must increase, with one series to a file",
            c->sheet.path, row->line, field, time[k] == time[k - 1] ? "repeats" : "goes backwards");
    return FSI_OK;
}

static bool means_missing(const char *field)
{
    return !*field || strcasecmp(field, "NA") == 0 || strcasecmp(field, "N/A") == 0 ||
           strcasecmp(field, "#N/A") == 0 || strcasecmp(field, "null") == 0;
}

static fsi_status parse_row(fsi_ctx *ctx, csv *c, const fsi_fields *row, long k,
                            fsi_trajectory *out)
{
    const char *path = c->sheet.path;
    if (row->count > c->width || row->written < c->width)
        return FSI_REFUSE(
            ctx,
            "%s:%ld: has %ld fields where %ld are expected; correct the row, or set --separator",
            path, row->line, row->count, c->width);
    FSI_TRY(parse_time(ctx, c, row, k, out->time));
    double step, *x = fsi_sample(out, 0, k);
    if (c->step_column >= 0 &&
        fsi_parse_number(field_at(row, c->step_column), c->sheet.mark, &step) && isfinite(step))
        out->step[k] = step;
    for (long j = 0; j < c->n_columns; j++) {
        const char *field = field_at(row, c->columns[j]);
        const bool number = fsi_parse_number(field, c->sheet.mark, &x[j]);
        if (!number && means_missing(field))
            x[j] = NAN;
        else if (!number || isinf(x[j]))
            return FSI_REFUSE(ctx,
                              "%s:%ld: '%.40s' in column %.40s is not a finite number; correct it, "
                              "empty it, or leave the column out with --columns",
                              path, row->line, field, c->names[j]);
        else if (isnan(x[j]) && !out->first_nan)
            FSI_GOT(out->first_nan = fsi_format(ctx, "%s:%ld", path, row->line));
    }
    return FSI_OK;
}

static long count_numbers(const fsi_sheet *sheet, const fsi_fields *row)
{
    double value;
    long numbers = 0;
    for (long j = 0; j < row->count; j++)
        numbers += fsi_parse_number(row->fields[j], sheet->mark, &value);
    return numbers;
}

/* The time need not be the first column, which may then hold labels. */
static bool starts_data(const fsi_sheet *sheet, const fsi_fields *row)
{
    const long numbers = count_numbers(sheet, row);
    if (is_comment(row) || row->written < 2)
        return false;
    return fsi_row_is_data(sheet, row) ? 3 * numbers >= row->count - 1 || row->count <= 2
                                       : numbers >= 2 && 2 * numbers > row->count;
}

/* These two give 0 where the file is to show it. */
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

fsi_status fsi_csv_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                        fsi_trajectory *out)
{
    const fsi_dialect dialect = {separator_of(options), decimal_mark_of(options)};
    fsi_text text;
    csv c = {0};
    FSI_TRY(fsi_text_read(ctx, path, &text));
    FSI_TRY(fsi_sheet_split(ctx, &text, dialect, &c.sheet));
    while (c.first_row < c.sheet.count && !starts_data(&c.sheet, &c.sheet.rows[c.first_row]))
        c.first_row++;
    if (c.first_row == c.sheet.count)
        return FSI_REFUSE(ctx,
                          "%s: has no row with a time and a value; check the file, or set "
                          "--separator and --decimal",
                          path);
    find_header(&c, options);
    /* A first row whose time is spoilt must be refused, not passed over as a title. */
    while (c.header && &c.sheet.rows[c.first_row - 1] > c.header &&
           count_numbers(&c.sheet, &c.sheet.rows[c.first_row - 1]) == c.width - 1)
        c.first_row--;
    FSI_TRY(choose_columns(ctx, &c, options));
    FSI_TRY(fsi_trajectory_new(ctx, 1, c.sheet.count - c.first_row, c.n_columns, false, out));
    long k = 0;
    for (long i = c.first_row; i < c.sheet.count; i++)
        if (!is_comment(&c.sheet.rows[i]))
            FSI_TRY(parse_row(ctx, &c, &c.sheet.rows[i], k++, out));
    out->n_times = k;
    out->last_line = c.sheet.rows[c.sheet.count - 1].line;
    out->names = c.names;
    out->time_units = c.has_stamps ? "s" : NULL;
    out->is_points =
        c.header ? fsi_names_are_points(c.names, c.n_columns) : fsi_looks_like_points(out);
    if (!c.header && !fsi_given(options, OPT_COLUMNS))
        FSI_TRY(fsi_default_names(ctx, out->n_dof, out->is_points, &out->names));
    return FSI_OK;
}
