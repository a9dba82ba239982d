/* Rows of the log of a simulation's bodies, whose times may be uneven. */
#ifndef FSI_POSTPROC_METRICS_BODY_LOG_H
#define FSI_POSTPROC_METRICS_BODY_LOG_H

#include "shared/data/history.h"

typedef struct {
    double mean, least, most; /* the mean is over time */
} fsi_summary;

static inline double fsi_time_of_row(fsi_mat rows, long k)
{
    return FSI_AT(rows, k, FSI_TIME);
}

static inline double fsi_span_of_rows(fsi_mat rows)
{
    return fsi_time_of_row(rows, rows.rows - 1) - fsi_time_of_row(rows, 0);
}

static inline double fsi_half_range(fsi_summary s)
{
    return (s.most - s.least) / 2;
}

fsi_summary fsi_summarise_column(fsi_mat rows, long column);
/* The mean and the swing together, for the body whose columns start at `first`. */
double fsi_size_of_force(fsi_mat rows, long first);

#endif
