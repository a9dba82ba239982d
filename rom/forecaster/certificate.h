/* What can be proved of a model, from its stored numbers alone. */
#ifndef FSI_ROM_FORECASTER_CERTIFICATE_H
#define FSI_ROM_FORECASTER_CERTIFICATE_H

#include "shared/numerics/decompose.h"

typedef enum { FSI_UNCERTIFIED, FSI_LOCALLY_STABLE, FSI_GLOBALLY_STABLE } fsi_guarantee;

enum { FSI_LARGEST_ANALYSED = 512 }; /* latent size; the spectrum of a larger one takes too long */

typedef struct {
    fsi_guarantee guarantee;
    const char *statement; /* what is proved, in plain words */
    bool bounds_x;         /* a bound on V is one on x too */
    double level;          /* that V cannot pass, where a source feeds it; else NaN */
    bool is_passive;       /* inputs raise V by no more than the work that they do */
    double margin;         /* −max D; NaN where there is no D */
    /* Of the model linearised at the equilibrium, in the data's time; without the directions of x
     * that it never moves. */
    fsi_spectrum continuous;
    double spectral_radius; /* of one step; NaN if the model is too large to analyse */
    double *equilibrium;    /* that x_initial relaxes to along the coupling */
    double residual;        /* |R f| there, relative to its value at x_initial */
} fsi_certificate;

#endif
