/* The dissipative model z' = (D + S) z + R f(x), x' = Rᵀ z, with time measured in steps.
 * docs/method.md has the mathematics. */
#ifndef FSI_ROM_DISSIPATIVE_MODEL_MODEL_H
#define FSI_ROM_DISSIPATIVE_MODEL_MODEL_H

#include "rom/dissipative/model/weight_table.h"
#include "shared/energy/energy.h"

enum { FSI_DAMPING_TERMS = 3, FSI_MAX_FLOW_DEGREE = 8 };

#define FSI_WEIGHT_ID(field, ...) FSI_W_##field,
#define FSI_WEIGHT_FIELD(field, ...) fsi_mat field;

/* The coefficients of a learned energy are fitted like a weight, but belong to the energy. */
typedef enum {
    FSI_WEIGHTS(FSI_WEIGHT_ID) FSI_W_energy,
    FSI_TABLED_WEIGHTS = FSI_W_energy
} fsi_weight;

typedef struct {
    long p, l; /* sizes of z and x */
    fsi_energy energy;
    long flow_degree;             /* of the stream functions; 0 for constant coupling */
    double flow_length;           /* their unit of length */
    double damping_energy;        /* the unit of V in the laws of damping */
    FSI_WEIGHTS(FSI_WEIGHT_FIELD) /* contiguous, and without data where the model lacks them */
} fsi_dissipative;

typedef struct {
    const char *name;
    size_t offset;
    fsi_extent rows, cols;
    fsi_constraint constraint;
    fsi_unit unit;
    bool required;
} fsi_weight_spec;

extern const fsi_weight_spec fsi_weight_specs[FSI_W_energy + 1];

static inline fsi_mat *fsi_weight_slot(const fsi_dissipative *model, fsi_weight id)
{
    return (fsi_mat *)((char *)model + fsi_weight_specs[id].offset);
}

/* Of the stream functions ξᵃ ηᵇ with 1 ≤ a + b ≤ degree. */
static inline long fsi_flow_field_count(long degree)
{
    return (degree + 1) * (degree + 2) / 2 - 1;
}

long fsi_extent_of(const fsi_dissipative *model, fsi_extent extent);
fsi_mat fsi_weight_of(const fsi_dissipative *model, fsi_weight id);
/* Whether it meets its constraint exactly. */
bool fsi_weight_is_sound(const fsi_dissipative *model, fsi_weight id);
bool fsi_has_learned_energy(const fsi_dissipative *model);

/* With the required weights and the coupling, R or B, all zero. */
fsi_status fsi_dissipative_new(fsi_ctx *ctx, long p, long l, fsi_dissipative *out);
fsi_status fsi_flow_coupled_new(fsi_ctx *ctx, long p, long l, long degree, fsi_dissipative *out);
/* Give the model one more weight, all zero. */
fsi_status fsi_add_weight(fsi_ctx *ctx, fsi_dissipative *model, fsi_weight id);
/* A copy with its own weights. */
fsi_status fsi_dissipative_clone(fsi_ctx *ctx, const fsi_dissipative *model, fsi_dissipative *out);
/* Copy the weights between a model and its clone. */
void fsi_dissipative_assign(const fsi_dissipative *from, const fsi_dissipative *to);
/* Grow z to size p with variables that decay and couple to nothing. */
fsi_status fsi_dissipative_pad(fsi_ctx *ctx, fsi_dissipative *model, long p);

/* W = D + S */
void fsi_dissipative_operator(const fsi_dissipative *model, fsi_mat W);
/* Give the model the system z' = W z + L f in canonical form, by the orthogonal change of variables
 * that diagonalises W's symmetric part; any positive part of it is dropped. Rows of `states` (which
 * may have none) are latent states, and change with it. */
fsi_status fsi_dissipative_set_system(fsi_ctx *ctx, fsi_dissipative *model, fsi_mat W, fsi_mat L,
                                      fsi_mat states);

#endif
