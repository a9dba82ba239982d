/* A readout model while it is being built and fitted. */
#ifndef FSI_ROM_READOUT_FITTER_FITTED_H
#define FSI_ROM_READOUT_FITTER_FITTED_H

#include "rom/data/dataset.h"
#include "rom/readout/model/model.h"

typedef struct {
    fsi_readout model;            /* without C, which linear regression gives */
    bool is_fixed[FSI_MAX_RATES]; /* a rate that the fit leaves alone */
    bool is_on_cycle;             /* each start has |w| = 1, and only its phase is open */
    bool is_full;                 /* a list overflowed, so the model is incomplete */
    bool shares_start; /* every series starts at model.start, and not at its own row of `starts` */
    fsi_mat starts;    /* a row for each series: its z */
    /* One column. A series turns exp(detuning) times as fast as the model says. So it stays in
     * phase while the readout is fitted, though no law of the parameters hits every run's
     * frequency. */
    fsi_mat detunings;
    fsi_mat losses; /* one row */
} fsi_readout_fit;

/* With p states, the constant law and feature, both numbered 0, and no rates. */
fsi_status fsi_readout_fit_new(fsi_ctx *ctx, const fsi_dataset *data, int p, fsi_readout_fit **out);
fsi_status fsi_readout_fit_clone(fsi_ctx *ctx, const fsi_readout_fit *fitted,
                                 fsi_readout_fit **out);
/* Add the product of an entry and a factor to its list, unless it is there. Returns its number. */
int fsi_add_law(fsi_readout_fit *fitted, int parent, fsi_factor factor, int index);
int fsi_add_feature(fsi_readout_fit *fitted, int parent, fsi_factor factor, int index);
fsi_rate *fsi_add_rate(fsi_readout_fit *fitted, fsi_rate_kind kind, int i, int j, int law,
                       double weight);
/* Give a copy of the model the frequencies of series s. */
void fsi_detune(const fsi_readout_fit *fitted, long s, fsi_readout *copy);
/* Begin a run at the start of series s. */
void fsi_begin_series(const fsi_readout_fit *fitted, const fsi_dataset *data, long s,
                      fsi_readout_run *run);
/* The largest norm of `count` entries of z, from `first` on, in a run through each series. */
double fsi_largest_amplitude(const fsi_readout_fit *fitted, const fsi_dataset *data, int first,
                             int count);

/* The values of the trends, with a row for each series. */
fsi_status fsi_trends_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_readout *model,
                         fsi_mat *out);

#endif
