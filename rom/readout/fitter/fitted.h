/* A latent model while it is being built and fitted. */
#ifndef FSI_ROM_READOUT_FITTER_FITTED_H
#define FSI_ROM_READOUT_FITTER_FITTED_H

#include "rom/data/dataset.h"
#include "rom/readout/model/model.h"

typedef struct {
    fsi_latent model; /* without its readout's weights, which are never searched for */
    bool is_fixed[FSI_MOST_RATES];
    bool is_on_cycle;  /* each start has |w| = 1, and only its phase is open */
    bool is_full;      /* something did not fit into its list */
    bool shares_start; /* every series starts at model.start, and not at its own row of `starts` */
    fsi_mat starts;    /* a row for each series: its z */
    /* One column. A series turns exp(detuning) times as fast as the model says. So it stays in
     * phase while the readout is fitted, though no law of the parameters hits every run's
     * frequency. */
    fsi_mat detunings;
    fsi_mat losses; /* one row */
} fsi_sketch;

/* With p states, the constant law and feature, both numbered 0, and no rates. */
fsi_status fsi_sketch_new(fsi_ctx *ctx, const fsi_dataset *data, int p, fsi_sketch **out);
fsi_status fsi_sketch_clone(fsi_ctx *ctx, const fsi_sketch *sketch, fsi_sketch **out);
/* The number of the product of an entry and an atom, which is added unless it is there. */
int fsi_add_law(fsi_sketch *sketch, int parent, fsi_atom atom, int index);
int fsi_add_feature(fsi_sketch *sketch, int parent, fsi_atom atom, int index);
fsi_rate *fsi_add_rate(fsi_sketch *sketch, fsi_rate_kind kind, int i, int j, int law,
                       double weight);
/* Give a copy of the model the frequencies of series s. */
void fsi_detune(const fsi_sketch *sketch, long s, fsi_latent *copy);
/* Begin a run at the start of series s. */
void fsi_sketch_begin(const fsi_sketch *sketch, const fsi_dataset *data, long s,
                      fsi_latent_run *run);
/* The largest length that `count` states from `first` on reach in the data's series. */
double fsi_sketch_reach(const fsi_sketch *sketch, const fsi_dataset *data, int first, int count);

/* A row for each series. */
fsi_status fsi_trends_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_latent *model,
                         fsi_mat *out);

#endif
