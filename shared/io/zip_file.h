/* ZIP archives, as .npz and .xlsx files are, through libzip. */
#ifndef FSI_ZIP_FILE_H
#define FSI_ZIP_FILE_H

#include "shared/context.h"

#include <stdio.h>

typedef struct {
    const char *name;
    char *bytes; /* followed by a zero */
    long size;
} fsi_zip_member;

/* Unpack the members whose names end in `ending` or in .rels. An archive that unpacks to more than
 * the memory limit is refused first. */
fsi_status fsi_unzip(fsi_ctx *ctx, const char *path, const char *ending, fsi_zip_member **members,
                     long *count);
/* Equal members give equal bytes. False on any failure. */
bool fsi_zip(const fsi_zip_member *members, long count, FILE *stream);

#endif
