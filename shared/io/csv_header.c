#include "shared/io/csv_header.h"

#include "shared/io/csv.h"
#include "shared/io/roles.h"

#include <strings.h>

enum { MOST_LEVELS = 4, WIDEST_WITH_LEVELS = 4000 };

/* A spreadsheet's #N/A or #DIV/0! starts no comment. */
bool fsi_is_comment(const fsi_fields *row)
{
    const char *first = row->fields[0];
    const int length = fsi_spreadsheet_error_length(first);
    const bool is_error = length > 0 && !first[length];
    return (*first == '#' && !is_error) || *first == '%';
}

/* NumPy and MATLAB write the header as a comment. */
static void uncomment(fsi_fields *row)
{
    if (!fsi_is_comment(row))
        return;
    row->fields[0] = fsi_trim(row->fields[0] + strspn(row->fields[0], "#%"));
    if (!*row->fields[0] && row->count > 1) {
        row->fields++;
        row->count--;
    }
}

static long count_numbers(const fsi_sheet *sheet, const fsi_fields *row)
{
    double value;
    long numbers = 0;
    for (long j = 0; j < row->count; j++)
        numbers += fsi_parse_number(row->fields[j], sheet->mark, &value);
    return numbers;
}

/* Whether the row is one like "t,0,1,2" or ",0,1,2", which pandas writes over columns that have no
 * names. */
static bool numbers_the_columns(const fsi_sheet *sheet, const fsi_fields *row)
{
    long j = 1;
    for (double value; j < row->count && fsi_parse_number(row->fields[j], sheet->mark, &value) &&
                       value == (double)(j - 1);)
        j++;
    return j == row->count && !fsi_row_is_data(sheet, row);
}

/* The time need not be the first column, which may then hold labels. */
static bool starts_data(const fsi_sheet *sheet, const fsi_fields *row)
{
    const long numbers = count_numbers(sheet, row);
    if (fsi_is_comment(row) || row->written < 2 || numbers_the_columns(sheet, row))
        return false;
    return fsi_row_is_data(sheet, row) ? 3 * numbers >= row->count - 1 || row->count <= 2
                                       : numbers >= 2 && 2 * numbers > row->count;
}

/* A row that says where a header ends is believed, since the lines above it may look like data. */
static long end_of_preamble(const fsi_sheet *sheet)
{
    enum { MOST_LINES = 200 };
    long end = 0;
    for (long i = 0; i < fsi_min(sheet->count, MOST_LINES); i++)
        end = strcasestr(sheet->rows[i].fields[0], "end_of_header") ? i + 1 : end;
    return end;
}

/* A last column for remarks need not be written in every row. */
static long count_required(const fsi_fields *header)
{
    const char *last = header->fields[header->count - 1];
    return header->count - (strncasecmp(last, "comment", 7) == 0 ||
                            strncasecmp(last, "remark", 6) == 0 ||
                            strncasecmp(last, "note", 4) == 0);
}

static bool fits(const fsi_fields *row, const fsi_fields *data)
{
    return row->count >= data->count && count_required(row) <= data->written;
}

/* Of the rows above the data, the header is as wide as they are. One that names the time is
 * preferred, then one that is no comment; a row of units comes after it and so loses. Among bare
 * comments the last wins. */
static const fsi_fields *best_header(const fsi_sheet *sheet, const fsi_options *options, long from,
                                     fsi_csv_header *out)
{
    enum { COMMENT = 1, TEXT = 2, FITS = 3, NAMES_TIME = 3 };
    const fsi_fields *header = NULL;
    int best = 0;
    for (fsi_fields *row = sheet->rows + from; row < sheet->rows + out->first_row; row++) {
        const bool was_comment = fsi_is_comment(row);
        bool names_time = false;
        out->is_commented = out->is_commented || *row->fields[0] == '#';
        uncomment(row);
        for (long j = 0; j < row->count; j++)
            names_time = names_time || fsi_is_plainly_time(options, row->fields[j]) ||
                         strcmp(row->fields[j], "T") == 0;
        const int score =
            (fits(row, &sheet->rows[out->first_row]) ? FITS + (was_comment ? COMMENT : TEXT) : 0) +
            (names_time && row->count > 1 ? NAMES_TIME : 0);
        if (score > best || (score == FITS + COMMENT && score == best)) {
            best = score;
            header = row;
        }
    }
    return header;
}

static bool repeats_a_name(const fsi_fields *row)
{
    for (long j = 1; j < fsi_min(row->count, WIDEST_WITH_LEVELS); j++)
        for (long k = 0; k < j; k++)
            if (*row->fields[j] && strcmp(row->fields[j], row->fields[k]) == 0)
                return true;
    return false;
}

static bool is_constant(const fsi_fields *row)
{
    long j = 2;
    while (j < row->count && strcmp(row->fields[j], row->fields[1]) == 0)
        j++;
    return j >= row->count;
}

/* A header whose names repeat goes on in the rows under it, as pandas writes several levels. */
static fsi_status take_names(fsi_ctx *ctx, const fsi_fields *header, const fsi_fields *data,
                             fsi_csv_header *out)
{
    long below = 0;
    while (header + below + 1 < data && below + 1 < MOST_LEVELS &&
           header[below + 1].count <= header->count && header[below + 1].written >= data->count)
        below++;
    long levels = below > 0 && repeats_a_name(header) ? 1 + below : 1;
    for (; levels > 2 && is_constant(header); levels--)
        header++;
    FSI_NEW(ctx, out->names, out->width);
    if (levels == 1 && below > 0)
        FSI_NEW(ctx, out->units, out->width);
    for (long j = 0; j < out->width; j++) {
        const char *name = "";
        for (const fsi_fields *row = header; row < header + levels; row++)
            if (j < row->count && *row->fields[j])
                FSI_GOT(name = fsi_format(ctx, "%s%s%s", name, *name ? " " : "",
                                          fsi_csv_plain(row->fields[j])));
        out->names[j] = name;
        const char *unit = out->units && j < header[1].count ? header[1].fields[j] : "";
        unit += strspn(unit, "([");
        if (out->units)
            FSI_GOT(out->units[j] = fsi_format(ctx, "%.*s", (int)strcspn(unit, ")]"), unit));
    }
    return FSI_OK;
}

/* A row of names, with the name of the time alone in the row below, as over a table of probes. */
static fsi_fields *stacked_header(const fsi_sheet *sheet, const fsi_options *options, long from,
                                  long first_row)
{
    fsi_fields *last = sheet->rows + first_row - 1;
    if (first_row - from < 2 || last->count != 1 || last[-1].count < 2 ||
        !fsi_is_plainly_time(options, last->fields[0]) ||
        (last[1].count - 1) % (last[-1].count - 1) != 0)
        return NULL;
    last[-1].fields[0] = last->fields[0];
    return last - 1;
}

/* Each name after the time's stands for a vector or a tensor. */
static fsi_status name_components(fsi_ctx *ctx, long width, fsi_fields *header)
{
    const long each = (width - 1) / (header->count - 1);
    char **names = header->fields;
    if (each <= 1)
        return FSI_OK;
    FSI_NEW(ctx, header->fields, width);
    header->count = header->written = width;
    header->fields[0] = names[0];
    for (long j = 0; j + 1 < width; j++)
        FSI_GOT(header->fields[j + 1] =
                    each == 3 ? fsi_format(ctx, "%s_%c", names[1 + j / each], "xyz"[j % each])
                              : fsi_format(ctx, "%s_%ld", names[1 + j / each], 1 + j % each));
    return FSI_OK;
}

fsi_status fsi_find_header(fsi_ctx *ctx, const fsi_sheet *sheet, const fsi_options *options,
                           bool has_vectors, fsi_csv_header *out)
{
    const long from = end_of_preamble(sheet);
    const bool may_be_one_column = fsi_given(options, OPT_SAMPLE_TIME);
    *out = (fsi_csv_header){.first_row = from};
    while (out->first_row < sheet->count && !starts_data(sheet, &sheet->rows[out->first_row]))
        out->first_row++;
    if (out->first_row == sheet->count && may_be_one_column)
        for (out->first_row = from; out->first_row < sheet->count &&
                                    !fsi_row_is_data(sheet, &sheet->rows[out->first_row]);)
            out->first_row++;
    if (out->first_row == sheet->count)
        return FSI_REFUSE(ctx,
                          "%s: has no row with a time and a value; check the file, set --separator "
                          "and --decimal, or give --sample-time for a single column",
                          sheet->path);
    const fsi_fields *header = best_header(sheet, options, from, out);
    const fsi_fields *data = &sheet->rows[out->first_row];
    fsi_fields *stacked = stacked_header(sheet, options, from, out->first_row);
    if (stacked) {
        FSI_TRY(name_components(ctx, data->count, stacked));
        header = stacked;
    } else if (header && has_vectors &&
               (header->count != data->count || !fsi_is_plainly_time(options, header->fields[0]))) {
        header = NULL; /* it names the vectors, not their components */
    }
    for (long i = out->first_row; !header && i < sheet->count; i++)
        if (!fsi_is_comment(&sheet->rows[i]))
            out->width = fsi_max(out->width, sheet->rows[i].count);
    out->required = header ? count_required(header) : out->width;
    if (!header)
        return FSI_OK;
    out->width = header->count;
    /* A first row whose time is spoilt must be refused, not passed over as a title. */
    while (&sheet->rows[out->first_row - 1] > header && out->width > 1 &&
           count_numbers(sheet, &sheet->rows[out->first_row - 1]) == out->width - 1)
        out->first_row--;
    return take_names(ctx, header, &sheet->rows[out->first_row], out);
}
