/* Files of numbers, one record to a line, as IB2d's structure files are. */
#ifndef FSI_TABLE_H
#define FSI_TABLE_H

#include "shared/io/fields.h"

typedef struct {
    double *values;
    long count;
    long line;
} fsi_record;

typedef struct {
    const char *path;
    fsi_record *records;
    long count;
    fsi_fields heading; /* the last line of words before the records; it may have no fields */
    char mark;          /* decimal mark */
} fsi_table;

/* Comments (% or #), empty lines and titles before the first number are passed over. Every value
 * is finite. */
fsi_status fsi_table_read(fsi_ctx *ctx, const char *path, fsi_table *table);

#endif
