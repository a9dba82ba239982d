/* The highest peak of the spectrum of a record at even steps, summed over its columns. */
#ifndef FSI_PEAK_H
#define FSI_PEAK_H

#include "shared/numerics/matrix.h"

typedef struct {
    double omega; /* radians a step; 0 if there is no peak with two periods in the record */
    double power;
} fsi_peak;

/* Search between two frequencies, in radians a step. The record must have no missing values. */
fsi_status fsi_highest_peak(fsi_ctx *ctx, fsi_mat x, double lowest, double highest, fsi_peak *out);

#endif
