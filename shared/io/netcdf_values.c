#include "shared/io/netcdf_values.h"

#include <math.h>
#include <netcdf.h>
#include <strings.h>

enum { MOST_LISTED = 32 };

typedef struct {
    int group, id;
    nc_type type;
    double wrap; /* added to a negative value of a variable that is _Unsigned; else 0 */
} variable_of;

static size_t numbers_of(int group, int variable, const char *name, double values[MOST_LISTED])
{
    size_t count = 0;
    return nc_inq_attlen(group, variable, name, &count) == NC_NOERR && count <= MOST_LISTED &&
                   nc_get_att_double(group, variable, name, values) == NC_NOERR
               ? count
               : 0;
}

double fsi_number_attribute(int group, int variable, const char *name, double fallback)
{
    double values[MOST_LISTED];
    return numbers_of(group, variable, name, values) == 1 ? *values : fallback;
}

/* An attribute may be a double where the variable is a float. */
static double as_stored(const variable_of *v, double value)
{
    const bool is_float = v->type == NC_FLOAT && fabs(value) < 3e38;
    return is_float ? (float)value : value < 0 ? value + v->wrap : value;
}

/* What unwritten values read as. Every value of a byte may be meant. */
static double default_fill(nc_type type)
{
    static const double fills[] = {[NC_BYTE] = NAN,
                                   [NC_UBYTE] = NAN,
                                   [NC_SHORT] = NC_FILL_SHORT,
                                   [NC_USHORT] = NC_FILL_USHORT,
                                   [NC_INT] = NC_FILL_INT,
                                   [NC_UINT] = NC_FILL_UINT,
                                   [NC_INT64] = (double)NC_FILL_INT64,
                                   [NC_UINT64] = (double)NC_FILL_UINT64,
                                   [NC_FLOAT] = NC_FILL_FLOAT,
                                   [NC_DOUBLE] = NC_FILL_DOUBLE};
    return fills[type];
}

static double wrap_of(const variable_of *v)
{
    char text[8] = "";
    size_t length = 0, bytes = 0;
    const bool is_signed =
        v->type == NC_BYTE || v->type == NC_SHORT || v->type == NC_INT || v->type == NC_INT64;
    if (!is_signed || nc_inq_attlen(v->group, v->id, "_Unsigned", &length) != NC_NOERR ||
        length >= sizeof text || nc_get_att_text(v->group, v->id, "_Unsigned", text) != NC_NOERR ||
        nc_inq_type(v->group, v->type, NULL, &bytes) != NC_NOERR)
        return 0;
    return strcasecmp(text, "true") == 0 ? ldexp(1, 8 * (int)bytes) : 0;
}

static void valid_range(const variable_of *v, double range[MOST_LISTED])
{
    if (numbers_of(v->group, v->id, "valid_range", range) != 2) {
        range[0] = fsi_number_attribute(v->group, v->id, "valid_min", NAN);
        range[1] = fsi_number_attribute(v->group, v->id, "valid_max", NAN);
    }
    range[0] = as_stored(v, range[0]);
    range[1] = as_stored(v, range[1]);
}

int fsi_decode_variable(int group, int variable, const char *path, fsi_array *array)
{
    variable_of v = {.group = group, .id = variable};
    double missing[MOST_LISTED + 1], range[MOST_LISTED];
    int code = nc_inq_vartype(group, variable, &v.type);
    if (code != NC_NOERR || (code = nc_get_var_double(group, variable, array->data)) != NC_NOERR)
        return code;
    v.wrap = wrap_of(&v);
    size_t count = numbers_of(group, variable, "missing_value", missing);
    missing[count++] = fsi_number_attribute(group, variable, "_FillValue", default_fill(v.type));
    for (size_t k = 0; k < count; k++)
        missing[k] = as_stored(&v, missing[k]);
    valid_range(&v, range);
    const double scale = fsi_number_attribute(group, variable, "scale_factor", 1),
                 offset = fsi_number_attribute(group, variable, "add_offset", 0);
    for (double *x = array->data, *end = x + fsi_array_size(array); x < end; x++) {
        array->first_nan = isnan(*x) ? path : array->first_nan;
        *x = *x < 0 ? *x + v.wrap : *x;
        bool is_missing = *x < range[0] || *x > range[1];
        for (size_t k = 0; k < count; k++)
            is_missing = is_missing || *x == missing[k];
        *x = is_missing ? NAN : scale != 1 || offset != 0 ? scale * *x + offset : *x;
    }
    return NC_NOERR;
}
