/* Where the data of a text table start, and what its columns are called. */
#ifndef FSI_CSV_HEADER_H
#define FSI_CSV_HEADER_H

#include "shared/io/fields.h"
#include "shared/options/options.h"

typedef struct {
    long first_row, width;
    long required;      /* columns that every row has */
    const char **names; /* "" where a column has none; NULL if none has */
    const char **units; /* from a row under the names; or NULL */
    bool is_commented;  /* as solvers write it */
} fsi_csv_header;

bool fsi_is_comment(const fsi_fields *row);
/* Refuses a sheet without data. `has_vectors`: values were in brackets, which one name may cover.
 */
fsi_status fsi_find_header(fsi_ctx *ctx, const fsi_sheet *sheet, const fsi_options *options,
                           bool has_vectors, fsi_csv_header *out);

#endif
