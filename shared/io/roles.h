/* Which array is the time, and which are no states. This is the one place that reads meaning into
 * names. */
#ifndef FSI_ROLES_H
#define FSI_ROLES_H

#include "shared/io/arrays.h"
#include "shared/options/options.h"

/* How surely a name alone means the time: 0 for not at all. */
int fsi_time_rank(const fsi_options *options, const char *name);
/* Whether a time of that name needs no remark. */
bool fsi_is_plainly_time(const fsi_options *options, const char *name);
/* The array that is the time, judged by its name, its units or its time stamps; NULL if none is. */
const fsi_array *fsi_find_time(const fsi_options *options, const fsi_array *const *arrays,
                               long count);
/* Whether the name is that of a coordinate, such as X, y2 or "tip x". */
bool fsi_names_a_coordinate(const char *name);
/* Whether an axis of this name runs over series, as "series" and "member" do. */
bool fsi_names_series(const char *name);
/* The unit in a name such as "time (ms)" or "t_us"; NULL if it has none, or without memory. */
const char *fsi_unit_in_name(fsi_ctx *ctx, const char *name);
/* Why an array is not a state, such as "a counter"; NULL if it is one. `time` may be NULL. */
const char *fsi_why_no_state(const fsi_options *options, const fsi_array *array,
                             const fsi_array *time);

#endif
