/* The matrix of iteration.h, with a model of the mobility in place of the fluid. Its unknowns are
 * three for each free frame, and then one for each row. */
#ifndef FSI_IB2D_MULTIPLIERS_MATRIX_H
#define FSI_IB2D_MULTIPLIERS_MATRIX_H

#include "ib2d/multipliers/point_mobility.h"

#include <suitesparse/cholmod.h>

/* A row of which a point is part. */
typedef struct {
    long row;
    const double *slope;
} fsi_membership;

/* The answers of all points to an impulse on one of them. */
typedef struct {
    long point, count; /* the former is −1 while it is empty */
    long *others;
    double (*mobility)[2][2];
} fsi_answers;

enum { FSI_KEPT_ANSWERS = 4 };

typedef struct {
    /* What the matrix is made from. */
    fsi_point_mobility model;
    fsi_constraint_row *rows;
    fsi_frame_equations *frames;
    long n_rows, n_frames;

    double *own;        /* B M Bᵀ of each row, with its own mass */
    long *first_member; /* of each point */
    fsi_membership *members;
    fsi_answers answers[FSI_KEPT_ANSWERS];
    double *column; /* that is being formed */
    long *touched, n_touched, *touched_by;
} fsi_model_matrix;

fsi_status fsi_model_matrix_new(fsi_ctx *ctx, const fsi_fluid *fluid, const fsi_row_set *set,
                                fsi_model_matrix *out);
/* Form the upper triangle in `out`, which has room for all rows. The columns of the first
 * `kept_rows` rows are there already. False without memory. */
bool fsi_assemble_matrix(fsi_model_matrix *matrix, long kept_rows, cholmod_sparse *out,
                         cholmod_common *common);
/* Whether a row in place r is so soft that its multiplier is as good as known. The matrix has only
 * the diagonal of such a row. */
bool fsi_is_soft_row(const fsi_model_matrix *matrix, long r, const fsi_constraint_row *row);

#endif
