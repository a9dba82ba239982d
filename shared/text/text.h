/* The text layer under every reader: encodings, line ends and numbers as people write them. */
#ifndef FSI_SHARED_TEXT_TEXT_H
#define FSI_SHARED_TEXT_TEXT_H

#include "shared/context.h"

/* Lines in UTF-8 without their ends; lines[i] is line skipped + i + 1 of the file. */
typedef struct {
    const char *path;
    char **lines;
    long count;
    long skipped, end; /* of a piece: the lines before it, and the byte after it */
    bool has_more;
} fsi_text;

/* Reads UTF-8, UTF-16, UTF-32 and Windows-1252 with any line ends. Typographic minus signs, quotes
 * and spaces become their ASCII forms. */
fsi_status fsi_text_read(fsi_ctx *ctx, const char *path, fsi_text *text);
/* The same for the next few megabytes. `text` is the last piece, or zeros; its lines may be gone.
 */
fsi_status fsi_text_read_piece(fsi_ctx *ctx, const char *path, fsi_text *text);
/* The bytes of a file, followed by a zero. */
fsi_status fsi_read_bytes(fsi_ctx *ctx, const char *path, char **bytes, long *size);
/* A UTF-8 copy of a string from a file name or a binary file; NULL without memory. */
char *fsi_to_utf8(fsi_ctx *ctx, const char *string);

/* Strip white space, in place. */
char *fsi_trim(char *string);
/* Strip white space and one pair of quotes, in place. */
char *fsi_unquote(char *string);
/* The length of the spreadsheet's error, such as #N/A or #DIV/0!, that starts the string; or 0. */
int fsi_spreadsheet_error_length(const char *string);
/* End the string at the first of `markers` that is outside double quotes. */
void fsi_cut_comment(char *line, const char *markers);
/* A list as one string with a line for each, and back (in place; missing lines are left alone). */
char *fsi_join_lines(fsi_ctx *ctx, const char *const *lines, long count);
void fsi_split_lines(char *text, const char **lines, long count);
/* Edit distance, ignoring letter case, for suggestions. */
long fsi_edit_distance(const char *a, const char *b);

/* A whole string as a decimal number whose decimal mark is `mark`, in any locale. Fortran's 1.0D-3
 * is accepted, and so are nan and inf, which callers refuse as they see fit. */
bool fsi_parse_number(const char *string, char mark, double *value);
/* Whether digits around a comma could be thousands as well as decimals, as in 25,000. */
bool fsi_comma_is_ambiguous(const char *string);
/* An ISO 8601 date, date and time, or clock time, as whole seconds and a fraction. */
bool fsi_parse_timestamp(const char *string, double *seconds, double *fraction);

#endif
