/* The entries of the weights that a fit may move. */
#ifndef FSI_ROM_DISSIPATIVE_MODEL_UNKNOWNS_H
#define FSI_ROM_DISSIPATIVE_MODEL_UNKNOWNS_H

#include "rom/dissipative/model/model.h"

/* Entry (i, j). A directed weight moves its row i along row j of the directions, and a skew one
 * moves entry (j, i) too. */
typedef struct {
    fsi_weight weight;
    long i, j;
} fsi_parameter;

typedef struct {
    fsi_parameter *list;
    long count;
    fsi_mat directions;
} fsi_parameters;

/* An empty list, with room for every entry of the model. */
fsi_status fsi_parameters_new(fsi_ctx *ctx, const fsi_model *model, fsi_mat directions,
                              fsi_parameters *out);
void fsi_free_entry(fsi_parameters *parameters, fsi_weight weight, long i, long j);
/* Free all the independent entries in row i of a weight, if the model has it. */
void fsi_free_row(fsi_parameters *parameters, const fsi_model *model, fsi_weight weight, long i);
/* Move parameter k of the model. */
void fsi_parameter_add(const fsi_parameters *parameters, long k, double change,
                       const fsi_model *model);
/* How far it may move within its constraint. */
void fsi_parameter_room(const fsi_parameters *parameters, long k, const fsi_model *model,
                        double *low, double *high);

#endif
