/* Units of time, such as "ms" or "days since 2000-01-01". */
#ifndef FSI_TIME_UNITS_H
#define FSI_TIME_UNITS_H

#include "shared/data/trajectory.h"

/* The seconds in one unit; 0 if the text, which may be NULL, names no unit that is known. */
double fsi_seconds_in(const char *units);
/* Restate the times of `t` in the units, and from the date, of `like`. Times without a unit are
 * taken to be alike. */
fsi_status fsi_match_time_units(fsi_ctx *ctx, const fsi_trajectory *like, fsi_trajectory *t);

#endif
