/* The least size of a classic netCDF file; declared in formats.h. The library reads the lost end of
 * one as zeros, and does not say where it should end, so the sum follows the format's
 * specification. */
#include "shared/io/formats.h"

#include <math.h>
#include <netcdf.h>

typedef struct {
    int id;
    double count, offset; /* bytes of a count, and of a place in the file */
    double bytes;
    bool failed;
} tally;

static double padded(double bytes)
{
    return 4 * ceil(bytes / 4);
}

static double size_of_type(tally *t, nc_type type)
{
    size_t size = 0;
    t->failed |= nc_inq_type(t->id, type, NULL, &size) != NC_NOERR;
    return (double)size;
}

static void add_attributes(tally *t, int variable)
{
    int count = 0;
    t->failed |= nc_inq_varnatts(t->id, variable, &count) != NC_NOERR;
    t->bytes += 4 + t->count;
    for (int k = 0; k < count; k++) {
        char name[NC_MAX_NAME + 1] = "";
        nc_type type = NC_CHAR;
        size_t length = 0;
        t->failed |= nc_inq_attname(t->id, variable, k, name) != NC_NOERR ||
                     nc_inq_att(t->id, variable, name, &type, &length) != NC_NOERR;
        t->bytes += 4 + 2 * t->count + padded((double)strlen(name)) +
                    padded((double)length * size_of_type(t, type));
    }
}

/* A record is padded unless its variable is the only one with records. */
static void add_variable(tally *t, int variable, int unlimited, int *n_with_records,
                         double *padding)
{
    char name[NC_MAX_NAME + 1] = "";
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    nc_type type = NC_CHAR;
    t->failed |= nc_inq_varndims(t->id, variable, &rank) != NC_NOERR || rank > NC_MAX_VAR_DIMS ||
                 nc_inq_var(t->id, variable, name, &type, NULL, dimensions, NULL) != NC_NOERR;
    if (t->failed)
        return;
    double size = size_of_type(t, type), records = 1;
    for (int d = 0; d < rank; d++) {
        size_t length = 0;
        t->failed |= nc_inq_dimlen(t->id, dimensions[d], &length) != NC_NOERR;
        *(dimensions[d] == unlimited ? &records : &size) *= (double)length;
    }
    const bool has_records = rank > 0 && dimensions[0] == unlimited;
    *n_with_records += has_records;
    *padding += has_records ? records * (padded(size) - size) : 0;
    t->bytes += 4 + (3 + rank) * t->count + t->offset + padded((double)strlen(name)) +
                (has_records ? records * size : padded(size));
    add_attributes(t, variable);
}

double fsi_netcdf_least_size(int id, int format)
{
    tally t = {id, format == NC_FORMAT_64BIT_DATA ? 8 : 4, format == NC_FORMAT_CLASSIC ? 4 : 8, 0,
               false};
    int n_dimensions = 0, n_variables = 0, unlimited = -1, n_with_records = 0;
    double padding = 0;
    t.failed = nc_inq(id, &n_dimensions, &n_variables, NULL, &unlimited) != NC_NOERR;
    /* The file's signature and number of records, and the heads of two lists. */
    t.bytes = 3 * (4 + t.count);
    for (int d = 0; d < n_dimensions; d++) {
        char name[NC_MAX_NAME + 1] = "";
        t.failed |= nc_inq_dimname(id, d, name) != NC_NOERR;
        t.bytes += 2 * t.count + padded((double)strlen(name));
    }
    add_attributes(&t, NC_GLOBAL);
    for (int v = 0; v < n_variables; v++)
        add_variable(&t, v, unlimited, &n_with_records, &padding);
    return t.failed ? INFINITY : t.bytes + (n_with_records > 1 ? padding : 0);
}
