/* The values of a netCDF variable, decoded by the CF conventions. */
#ifndef FSI_NETCDF_VALUES_H
#define FSI_NETCDF_VALUES_H

#include "shared/io/arrays.h"

/* Fill the array, which has its shape. Missing values become NaN, and packed ones are scaled and
 * offset. Returns netCDF's code. */
int fsi_decode_variable(int group, int variable, const char *path, fsi_array *array);
/* The first number of an attribute. */
double fsi_number_attribute(int group, int variable, const char *name, double fallback);

#endif
