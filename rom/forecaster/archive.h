/* Arrays and attributes in a model's HDF5 file. docs/files.md lists them. The members of an
 * ensemble repeat the arrays under a prefix. */
#ifndef FSI_ROM_FORECASTER_ARCHIVE_H
#define FSI_ROM_FORECASTER_ARCHIVE_H

#include "shared/io/store.h"

/* While reading, the first failure stays and later calls do nothing. */
typedef struct {
    fsi_ctx *ctx;
    const char *path;
    fsi_store *store;
    char prefix[32], name[128];
    fsi_status status;
} fsi_archive;

/* What is absent is not written. */
void fsi_archive_vector(fsi_archive *file, const char *name, long count, const double *values);
void fsi_archive_matrix(fsi_archive *file, const char *name, fsi_mat values);
/* An attribute of the whole file. */
void fsi_archive_lines(fsi_archive *file, const char *name, const char *const *lines, long count);

/* A size of −1 accepts any; a vector is one row. An optional array may come without data. */
fsi_mat fsi_restore_array(fsi_archive *file, const char *name, long rows, long cols, bool required);
/* Attributes: 0 and "" if absent. */
long fsi_restore_count(fsi_archive *file, const char *name, double most);
char *fsi_restore_text(fsi_archive *file, const char *name);
/* Call the file damaged unless its `what` is sound. */
void fsi_refuse_unless(fsi_archive *file, bool sound, const char *what);

#endif
