/* Lines of separated fields: the separator and decimal mark of a file, and its rows. */
#ifndef FSI_FIELDS_H
#define FSI_FIELDS_H

#include "shared/text/text.h"

typedef struct {
    char separator; /* ',', ';', '\t', '|', or ' ' for any run of white space; 0 detects it */
    char mark;      /* decimal mark; 0 detects it */
} fsi_dialect;

typedef struct {
    char **fields; /* unquoted and trimmed; trailing empty ones are dropped */
    long count;
    long written; /* with the trailing empty ones */
    long line;
} fsi_fields;

/* The rows that have any content. */
typedef struct {
    const char *path;
    fsi_fields *rows;
    long count;
    char separator, mark;
} fsi_sheet;

/* Split the lines of `text`, in place. */
fsi_status fsi_sheet_split(fsi_ctx *ctx, const fsi_text *text, fsi_dialect dialect,
                           fsi_sheet *sheet);
/* Whether a row starts with a number or a time stamp, unlike a title, a header or a comment. */
bool fsi_row_is_data(const fsi_sheet *sheet, const fsi_fields *row);

#endif
