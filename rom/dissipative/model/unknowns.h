/* The entries of the weights that a fit may move. */
#ifndef FSI_ROM_DISSIPATIVE_MODEL_UNKNOWNS_H
#define FSI_ROM_DISSIPATIVE_MODEL_UNKNOWNS_H

#include "rom/dissipative/model/model.h"

/* Entry (i, j). A directed weight moves its row i along row j of the directions, and a skew one
 * moves entry (j, i) too. */
typedef struct {
    fsi_weight weight;
    long i, j;
} fsi_unknown;

typedef struct {
    fsi_unknown *list;
    long count;
    fsi_mat directions;
} fsi_unknowns;

/* An empty list, with room for every entry of the model. */
fsi_status fsi_unknowns_new(fsi_ctx *ctx, const fsi_dissipative *model, fsi_mat directions,
                            fsi_unknowns *out);
void fsi_add_unknown(fsi_unknowns *unknowns, fsi_weight weight, long i, long j);
/* Add all the independent entries in row i of a weight, if the model has it. */
void fsi_add_unknown_row(fsi_unknowns *unknowns, const fsi_dissipative *model, fsi_weight weight,
                         long i);
/* Move unknown k of the model. */
void fsi_move_unknown(const fsi_unknowns *unknowns, long k, double change,
                      const fsi_dissipative *model);
/* The least and the greatest change that keep it within its constraint. */
void fsi_unknown_bounds(const fsi_unknowns *unknowns, long k, const fsi_dissipative *model,
                        double *low, double *high);

#endif
