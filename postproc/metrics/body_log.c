#include "postproc/metrics/body_log.h"

#include <math.h>

fsi_summary fsi_summarise_column(fsi_mat rows, long column)
{
    fsi_summary s = {0, FSI_AT(rows, 0, column), FSI_AT(rows, 0, column)};
    for (long k = 1; k < rows.rows; k++) {
        const double value = FSI_AT(rows, k, column);
        s.mean += (value + FSI_AT(rows, k - 1, column)) / 2 *
                  (fsi_time_of_row(rows, k) - fsi_time_of_row(rows, k - 1)) /
                  fsi_span_of_rows(rows);
        s.least = fmin(s.least, value);
        s.most = fmax(s.most, value);
    }
    return s;
}

double fsi_size_of_force(fsi_mat rows, long first)
{
    const fsi_summary x = fsi_summarise_column(rows, first + FSI_BODY_FX),
                      y = fsi_summarise_column(rows, first + FSI_BODY_FY);
    return hypot(x.mean, y.mean) + hypot(fsi_half_range(x), fsi_half_range(y));
}
