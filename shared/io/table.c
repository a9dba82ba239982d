#include "shared/io/table.h"

#include <math.h>
#include <string.h>

static bool has_number(const fsi_sheet *sheet, const fsi_fields *row)
{
    double value;
    for (long j = 0; j < row->count; j++)
        if (fsi_parse_number(row->fields[j], sheet->mark, &value))
            return true;
    return false;
}

static fsi_status parse_record(fsi_ctx *ctx, const fsi_sheet *sheet, const fsi_fields *row,
                               fsi_record *record)
{
    for (long j = 0; j < row->count; j++) {
        if (!*row->fields[j] && record->count == 0)
            continue;
        double *value = &record->values[record->count++];
        if (!fsi_parse_number(row->fields[j], sheet->mark, value) || !isfinite(*value))
            return FSI_REFUSE(ctx,
                              "%s:%ld: '%.40s' in column %ld is not a finite number; correct it",
                              sheet->path, row->line, row->fields[j], j + 1);
    }
    return FSI_OK;
}

/* A spreadsheet's error starts as a comment does, and its row would be dropped in silence. */
static fsi_status refuse_failed_cell(fsi_ctx *ctx, const char *path, long number, const char *line)
{
    const char *mark = line + strcspn(line, "%#");
    const int length = fsi_spreadsheet_error_length(mark);
    if (length > 0 && strchr(",; \t", mark[length]))
        return FSI_REFUSE(
            ctx, "%s:%ld: has a spreadsheet's error, %.*s, in place of a number; correct it", path,
            number, length, mark);
    return FSI_OK;
}

fsi_status fsi_table_read(fsi_ctx *ctx, const char *path, fsi_table *table)
{
    fsi_text text;
    fsi_sheet sheet;
    FSI_TRY(fsi_text_read(ctx, path, &text));
    for (long i = 0; i < text.count; i++) {
        FSI_TRY(refuse_failed_cell(ctx, path, i + 1, text.lines[i]));
        fsi_cut_comment(text.lines[i], "%#");
        for (char *tab = strchr(text.lines[i], '\t'); tab; tab = strchr(tab, '\t'))
            *tab = ' '; /* no field may be empty here, so tabs only align */
    }
    FSI_TRY(fsi_sheet_split(ctx, &text, (fsi_dialect){0}, &sheet));
    long total = 0;
    for (long i = 0; i < sheet.count; i++)
        total += sheet.rows[i].count;
    double *values;
    *table = (fsi_table){.path = path, .mark = sheet.mark};
    FSI_NEW(ctx, values, total);
    FSI_NEW(ctx, table->records, sheet.count);
    for (long i = 0; i < sheet.count; i++) {
        const fsi_fields *row = &sheet.rows[i];
        const bool title = table->count == 0 && !fsi_row_is_data(&sheet, row);
        const bool header = table->count == 1 && table->records[0].count == 1 && row->count > 1 &&
                            !has_number(&sheet, row);
        if (title || header) {
            table->heading = *row;
            continue;
        }
        fsi_record *record = &table->records[table->count++];
        *record = (fsi_record){values, 0, row->line};
        FSI_TRY(parse_record(ctx, &sheet, row, record));
        values += record->count;
    }
    return FSI_OK;
}
