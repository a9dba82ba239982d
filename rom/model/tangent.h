/* Forward sensitivities of the discrete-gradient step: the exact Jacobian that Gauss-Newton needs.
 */
#ifndef FSI_TANGENT_H
#define FSI_TANGENT_H

#include "rom/model/step.h"

typedef enum {
    FSI_FIT_D, /* D[i] */
    FSI_FIT_S, /* S[i][j] = −S[j][i] */
    FSI_FIT_R, /* row i of R, along row j of the directions */
    FSI_FIT_LEAK,
    FSI_FIT_DAMPING, /* damping[i][j] */
    FSI_FIT_ENERGY   /* parameter j of a learned energy */
} fsi_parameter_kind;

typedef struct {
    fsi_parameter_kind kind;
    long i, j;
} fsi_parameter;

typedef struct {
    fsi_parameter *list;
    long count;
    fsi_mat directions; /* in which rows of R may move */
} fsi_parameters;

/* Move parameter k of the model. */
void fsi_parameter_add(const fsi_parameters *parameters, long k, double change, fsi_model *model);

typedef struct fsi_tangent fsi_tangent;

/* `columns` counts the parameters and, after them, any perturbations of the start. */
fsi_status fsi_tangent_new(fsi_ctx *ctx, const fsi_model *model, const fsi_parameters *parameters,
                           long columns, fsi_tangent **out);
/* Carry Y = ∂(z, x)/∂θ, of p + l rows, through the whole step that the stepper has just taken. */
bool fsi_tangent_step(fsi_tangent *t, const fsi_stepper *s, fsi_mat Y);

#endif
