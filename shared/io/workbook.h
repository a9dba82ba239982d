/* The parts of an .xlsx file that its cells refer to. */
#ifndef FSI_WORKBOOK_H
#define FSI_WORKBOOK_H

#include "shared/io/zip_file.h"

typedef struct {
    const char *path;
    const fsi_zip_member *sheet; /* the one that was asked for, or the first that is not hidden */
    const char **strings;
    long n_strings;
    bool *is_date; /* of each style */
    long n_styles;
} fsi_workbook;

/* `sheet` is a name, or "". A notice names the sheet if it was chosen among several. */
fsi_status fsi_open_workbook(fsi_ctx *ctx, const char *path, const char *sheet, fsi_workbook *out);

#endif
