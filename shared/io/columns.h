/* What the columns of a file mean: which are wanted, which match those of another, and whether they
 * are points. */
#ifndef FSI_COLUMNS_H
#define FSI_COLUMNS_H

#include "shared/data/trajectory.h"
#include "shared/options/options.h"

/* The positions in `names` of the columns that --columns lists, or of all of them. */
fsi_status fsi_pick_columns(fsi_ctx *ctx, const char *path, const fsi_options *options,
                            const char *const *names, long n_names, long **picked, long *count);
/* Whether the first sample of data without names traces a curve, as points of a structure do. */
bool fsi_looks_like_points(const fsi_trajectory *trajectory);
/* Whether a column is called `name`, in any letter case, alone or with a unit as in "time (s)". */
bool fsi_has_name(const char *column, const char *name);
/* If the trajectory has columns of all these names, keep just those, in this order. Otherwise it
 * is left as it is, to be matched by position. */
fsi_status fsi_match_columns(fsi_ctx *ctx, const char *const *names, long count, fsi_trajectory *t);
/* Apply --as-points. */
fsi_status fsi_judge_points(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t);

#endif
