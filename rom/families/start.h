/* Data-driven starts: models that nearly fit the data before any iteration. Each may fail with
 * FSI_FAILED where the data do not suit it. docs/training.md explains them. */
#ifndef FSI_START_H
#define FSI_START_H

#include "rom/fit/hankel.h"
#include "rom/fit/refine.h"

/* A linear system y' = A y with A + Aᵀ ≤ 0, whose first l states are root · (x − rest). */
typedef struct {
    fsi_mat A, root;
    double *rest;
    fsi_mat starts; /* series × states */
} fsi_dissipative;

/* From series that start at rest, with E = ½|x − rest|². */
fsi_status fsi_passive_system(fsi_ctx *ctx, const fsi_hankel *hankel, long order,
                              fsi_dissipative *out);
/* From any series, with the energy shared among the modes. */
fsi_status fsi_modal_system(fsi_ctx *ctx, const fsi_hankel *hankel, long order,
                            fsi_dissipative *out);
/* Put such a system in the model's form, with the energy ½|root (x − rest)|². The model has no term
 * that leads from x straight to x'. With `fast` > 0, l more latent variables of that rate stand in
 * for it; otherwise it is dropped. */
fsi_status fsi_realise(fsi_ctx *ctx, const fsi_dissipative *system, double fast, fsi_fitted *out);

/* Models without any energy, in which z oscillates by itself and x follows. W is block diagonal. */
fsi_status fsi_start_free_modes(fsi_ctx *ctx, const fsi_hankel *hankel, long order,
                                fsi_fitted *out);
/* The same with harmonics of one frequency, or only its odd ones, for one series. */
fsi_status fsi_start_periodic(fsi_ctx *ctx, const fsi_hankel *hankel, long harmonics, bool odd,
                              fsi_fitted *out);

/* For a known energy: z is the velocity in its leading modes. `model` has its size, energy and
 * coupling kind; R is made of the rows of `directions`. */
fsi_status fsi_start_from_velocity(fsi_ctx *ctx, const fsi_dataset *data, fsi_mat directions,
                                   bool at_rest, fsi_fitted *fitted);
/* Stream functions whose fields are orthonormal on the data; also sets the model's flow_length. */
fsi_status fsi_flow_directions(fsi_ctx *ctx, const fsi_dataset *data, fsi_model *model,
                               fsi_mat *directions);

typedef struct {
    double area_change; /* the largest in the data, relative; 0 without a closed outline */
    double gamma;
} fsi_leak;

fsi_status fsi_estimate_leak(fsi_ctx *ctx, const fsi_dataset *data, const fsi_energy *energy,
                             bool at_rest, fsi_leak *out);

#endif
