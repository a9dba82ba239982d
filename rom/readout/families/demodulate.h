/* The complex amplitude w of the main oscillation of some data, from which an oscillator starts. */
#ifndef FSI_ROM_READOUT_FAMILIES_DEMODULATE_H
#define FSI_ROM_READOUT_FAMILIES_DEMODULATE_H

#include "rom/data/dataset.h"

#include <complex.h>

/* w at the whole steps from `first` to before `end`, which are a period inside a series. */
typedef struct {
    double complex *w;
    long first, end;
    double omega; /* radians a step, roughly */
} fsi_envelope;

/* One for each series, scaled so that the largest |w| of all is 1. FSI_FAILED if no series
 * oscillates. */
fsi_status fsi_demodulate(fsi_ctx *ctx, const fsi_dataset *data, fsi_envelope **out);
/* The mean |w| between two shares of an envelope's length. */
double fsi_mean_amplitude(const fsi_envelope *envelope, double from, double to);

#endif
