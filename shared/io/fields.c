#include "shared/io/fields.h"

#include <string.h>

/* Leave out quoted stretches when looking for a separator. */
static bool has_unquoted(const char *line, char wanted)
{
    bool quoted = false;
    for (; *line; line++) {
        quoted = quoted != (*line == '"');
        if (!quoted && *line == wanted)
            return true;
    }
    return false;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* A comma separates unless it sits between digits on a line that white space divides already, as
 * in "0,5 0,25". The space in a time stamp divides nothing. */
static bool commas_separate(const char *line)
{
    if (!has_unquoted(line, ','))
        return false;
    line += strspn(line, " \t");
    const char *gap = line + strcspn(line, " \t");
    if (!gap[strspn(gap, " \t")] || strchr(line, '.') || strchr(line, ':'))
        return true;
    for (const char *c = strchr(line, ','); c; c = strchr(c + 1, ','))
        if (c == line || !is_digit(c[-1]) || !is_digit(c[1]))
            return true;
    return false;
}

/* The lines that start like numbers vote, so that titles and headers do not mislead. */
static char detect_separator(const fsi_text *text)
{
    static const char candidates[] = ";|,\t ";
    long votes[sizeof candidates] = {0}, voters = 0, best = 4;
    for (long i = 0; i < text->count && voters < 200; i++) {
        const char *line = text->lines[i];
        const char first = line[strspn(line, " \t\"+-.,;|")];
        if (!is_digit(first))
            continue;
        voters++;
        long k = 0;
        while (candidates[k] &&
               !(candidates[k] == ',' ? commas_separate(line) : has_unquoted(line, candidates[k])))
            k++;
        votes[k]++;
    }
    for (long k = 3; k >= 0; k--)
        if (votes[k] > 0 && 2 * votes[k] >= votes[best])
            best = k;
    return candidates[best];
}

/* Cut the next field off *cursor, which becomes NULL after the last one. */
static char *next_field(char **cursor, char separator)
{
    const char ends[] = {separator, separator == ' ' ? '\t' : '\0', '\0'};
    char *start = *cursor + strspn(*cursor, separator == '\t' ? " " : " \t"), *in = start,
         *out = start;
    if (*in == '"') {
        for (in++; *in && !(*in == '"' && *++in != '"');)
            *out++ = *in++;
    }
    const size_t length = strcspn(in, ends);
    if (out != in)
        memmove(out, in, length);
    in += length;
    out += length;
    *cursor = *in ? in + 1 : NULL;
    *out = '\0';
    return fsi_trim(start);
}

static long most_fields(const fsi_text *text, char separator)
{
    long count = 0;
    for (long i = 0; i < text->count; i++) {
        const char *line = text->lines[i];
        const size_t length = strlen(line);
        unsigned separators = 0;
        for (size_t k = 0; k < length; k++)
            separators += line[k] == separator || line[k] == '\t';
        count += 1 + (long)separators;
    }
    return count;
}

/* A decimal comma needs one number that cannot be a grouping of thousands. */
static fsi_status detect_mark(fsi_ctx *ctx, fsi_sheet *sheet)
{
    const char *doubtful = NULL;
    long line = 0;
    sheet->mark = '.';
    for (long i = 0; i < sheet->count; i++) {
        for (long j = 0; j < sheet->rows[i].count; j++) {
            const char *field = sheet->rows[i].fields[j];
            double value;
            if (!strchr(field, ',') || !fsi_parse_number(field, ',', &value))
                continue;
            if (!fsi_comma_is_ambiguous(field)) {
                sheet->mark = ',';
                return FSI_OK;
            }
            line = doubtful ? line : sheet->rows[i].line;
            doubtful = doubtful ? doubtful : field;
        }
    }
    if (doubtful)
        return FSI_REFUSE(ctx,
                          "%s:%ld: the comma in '%s' may mark decimals or thousands; write a "
                          "decimal point and no grouping, or give a CSV file --decimal comma",
                          sheet->path, line, doubtful);
    return FSI_OK;
}

fsi_status fsi_sheet_split(fsi_ctx *ctx, const fsi_text *text, fsi_dialect dialect,
                           fsi_sheet *sheet)
{
    const char separator = (char)(dialect.separator ? dialect.separator : detect_separator(text));
    char **fields;
    *sheet = (fsi_sheet){.path = text->path, .separator = separator, .mark = dialect.mark};
    FSI_NEW(ctx, sheet->rows, text->count);
    FSI_NEW(ctx, fields, most_fields(text, separator));
    for (long i = 0; i < text->count; i++) {
        fsi_fields row = {.fields = fields, .line = text->skipped + i + 1};
        if (strncmp(text->lines[i], "sep=", 4) == 0) /* a spreadsheet's hint */
            continue;
        for (char *cursor = text->lines[i]; cursor;)
            row.fields[row.count++] = next_field(&cursor, separator);
        row.written = row.count;
        while (row.count > 0 && !*row.fields[row.count - 1])
            row.count--;
        fields += row.count;
        if (row.count > 0)
            sheet->rows[sheet->count++] = row;
    }
    return sheet->mark ? FSI_OK : detect_mark(ctx, sheet);
}

bool fsi_row_is_data(const fsi_sheet *sheet, const fsi_fields *row)
{
    double value, fraction;
    long first = 0;
    while (!*row->fields[first]) /* the last field is never empty */
        first++;
    return fsi_parse_number(row->fields[first], sheet->mark, &value) ||
           fsi_parse_timestamp(row->fields[first], &value, &fraction);
}
