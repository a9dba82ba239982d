/* A sheet of an .xlsx file becomes rows of text, and is then read as any table is. */
#include "shared/io/csv_read.h"
#include "shared/io/formats.h"
#include "shared/io/workbook.h"
#include "shared/io/xml.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_COLUMNS = 16384, SHORTEST_ROW = 12, DAYS_TO_1970 = 25569, LAST_DAY = 2958465 };

typedef struct {
    const fsi_workbook *book;
    fsi_sheet sheet;
    long room, line, column, width;
    char **cells; /* of the row that is open */
    char type;    /* the first letter of the open cell's; s for a shared string */
    bool is_date;
    double bytes;
} sheet_parser;

static long column_of(const char *reference, long otherwise)
{
    long column = 0;
    for (; *reference >= 'A' && *reference <= 'Z' && column <= MOST_COLUMNS; reference++)
        column = 26 * column + (*reference - 'A' + 1);
    return column > 0 ? column - 1 : otherwise;
}

static fsi_status opens(fsi_ctx *ctx, void *data, const char *name, const char **attributes)
{
    sheet_parser *r = data;
    if (strcmp(name, "row") == 0) {
        const long line = strtol(fsi_xml_attribute(attributes, "r"), NULL, 10);
        r->line = line > 0 && line < FSI_MAX_LINE ? line : r->line + 1;
        r->column = -1;
    }
    if (strcmp(name, "c") != 0)
        return FSI_OK;
    const long style = strtol(fsi_xml_attribute(attributes, "s"), NULL, 10);
    const char *type = fsi_xml_attribute(attributes, "t");
    r->column = column_of(fsi_xml_attribute(attributes, "r"), r->column + 1);
    r->type = (char)(strcmp(type, "str") == 0 ? 'i' : *type ? *type : 'n');
    r->is_date =
        r->type == 'n' && style >= 0 && style < r->book->n_styles && r->book->is_date[style];
    return r->column < MOST_COLUMNS
               ? FSI_OK
               : FSI_REFUSE(ctx, "%s:%ld: has a cell past the last column; save it again",
                            r->book->path, r->line);
}

/* A date is stored in days, good to about a microsecond. */
static char *spell_date(fsi_ctx *ctx, double days)
{
    const double microseconds = round(days * 86400e6 / 10) * 10, whole = floor(microseconds / 1e6);
    const time_t seconds = (time_t)whole - (time_t)DAYS_TO_1970 * 86400;
    struct tm moment;
    char text[32];
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &moment));
    return fsi_format(ctx, "%s.%06ld", text, (long)(microseconds - 1e6 * whole));
}

static fsi_status take_cell(fsi_ctx *ctx, sheet_parser *r, const char *text)
{
    const long index = strtol(text, NULL, 10);
    double days;
    if (r->type == 's')
        text = index >= 0 && index < r->book->n_strings ? r->book->strings[index] : "#REF!";
    const bool is_date =
        r->is_date && fsi_parse_number(text, '.', &days) && days >= 0 && days <= LAST_DAY;
    char *cell =
        is_date
            ? spell_date(ctx, days)
            : fsi_format(ctx, "%.1000s%s",
                         r->type == 'i' && r->cells[r->column] ? r->cells[r->column] : "", text);
    FSI_GOT(cell);
    for (char *c = strpbrk(cell, "\r\n"); c; c = strpbrk(c, "\r\n"))
        *c = ' ';
    r->cells[r->column] = fsi_trim(cell);
    r->width = *r->cells[r->column] ? fsi_max(r->width, r->column + 1) : r->width;
    return FSI_OK;
}

static fsi_status end_row(fsi_ctx *ctx, sheet_parser *r)
{
    fsi_fields row = {.count = r->width, .line = r->line};
    FSI_TRY(fsi_check_memory(ctx, r->bytes += 8 * (double)r->width, r->book->path));
    FSI_NEW(ctx, row.fields, row.count);
    for (long j = 0; j < r->width; j++)
        row.fields[j] = r->cells[j] ? r->cells[j] : "";
    memset(r->cells, 0, (size_t)fsi_max(r->width, r->column + 1) * sizeof *r->cells);
    while (row.count > 0 && !*row.fields[row.count - 1])
        row.count--;
    if (row.count > 0 && r->sheet.count < r->room)
        r->sheet.rows[r->sheet.count++] = row;
    r->width = 0;
    return FSI_OK;
}

static fsi_status closes(fsi_ctx *ctx, void *data, const char *name, const char *text)
{
    sheet_parser *r = data;
    if (r->column >= 0 && (strcmp(name, "v") == 0 || strcmp(name, "t") == 0))
        return take_cell(ctx, r, text);
    return strcmp(name, "row") == 0 ? end_row(ctx, r) : FSI_OK;
}

fsi_status fsi_xlsx_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                         fsi_trajectory *out)
{
    fsi_workbook book;
    FSI_TRY(fsi_open_workbook(ctx, path, fsi_string(options, OPT_SHEET), &book));
    sheet_parser r = {.book = &book,
                      .sheet = {.path = path, .mark = '.'},
                      .room = book.sheet->size / SHORTEST_ROW,
                      .column = -1};
    FSI_NEW(ctx, r.sheet.rows, r.room);
    FSI_NEW(ctx, r.cells, MOST_COLUMNS);
    FSI_TRY(fsi_read_xml(ctx, path, book.sheet->bytes, book.sheet->size,
                         &(fsi_xml_reader){&r, opens, closes}));
    long widest = 0; /* an empty cell is not stored, so no row is too short */
    for (long i = 0; i < r.sheet.count; i++)
        widest = fsi_max(widest, r.sheet.rows[i].count);
    for (long i = 0; i < r.sheet.count; i++)
        r.sheet.rows[i].written = widest;
    return fsi_trajectory_from_sheet(ctx, &r.sheet, options, out);
}
