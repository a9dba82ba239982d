/* One series among the arrays of a file: its time, and its columns wherever they lie. */
#ifndef FSI_SERIES_VIEW_H
#define FSI_SERIES_VIEW_H

#include "shared/io/arrays.h"
#include "shared/options/options.h"

typedef struct {
    const fsi_array *array;
    const char *name;
    const char *unfit; /* why it is left out unless --columns asks for it; or NULL */
    const double *first;
    long time_stride, series_stride;
} fsi_column_view;

typedef struct {
    const fsi_array *time, *step; /* either may be NULL */
    bool time_is_a_guess;
    long n_times, n_series;
    fsi_column_view *columns;
    long n_columns;
    const char *passed_over; /* "name (reason), ..." of arrays that give no column; or "" */
    bool lacks_names;
} fsi_series_view;

/* Find the time and the columns among the arrays of one series. */
fsi_status fsi_view_series(fsi_ctx *ctx, const fsi_contents *contents, const fsi_options *options,
                           const fsi_array **arrays, long count, fsi_series_view *out);
/* Append "name (reason)" to such a list, which stays short. */
fsi_status fsi_list_reason(fsi_ctx *ctx, const char **list, const char *name, const char *reason);

#endif
