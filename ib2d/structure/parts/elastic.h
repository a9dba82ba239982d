/* What the parts share whose records are elastic elements. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_ELASTIC_H
#define FSI_IB2D_STRUCTURE_PARTS_ELASTIC_H

#include "ib2d/structure/part.h"

fsi_term fsi_part_term(const fsi_part *part, const fsi_step_points *now);
/* The `force` of a part that is the gradient of its `law`. */
fsi_status fsi_elastic_force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                             const fsi_loads *loads);
/* The `prepare` of a part whose columns 2 and 3 start at the position of its point. */
fsi_status fsi_anchor_at_points(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part);

/* For `most_rows`. */
long fsi_one_row_each(const fsi_part *part);
long fsi_two_rows_each(const fsi_part *part);

/* A row without slopes on the first points of a record. Its stiffness and tension are given as
 * tables have them, divided by the weight Δs. */
fsi_constraint_row fsi_element_row(const fsi_linearisation *about, const double *record,
                                   int n_points, double stiffness, double tension);
/* Set the slopes of two rows, along the direction of a record's two points and across it. */
void fsi_set_pair_slopes(fsi_constraint_row rows[2], const double along[2]);
/* The compliance that a constraint gets if others may repeat it. It stretches by a millionth of
 * what its force would move a body of this inertia in one step. */
double fsi_least_compliance(double inertia, double mu, double gamma);
/* The edges A and B of a record of three points. */
void fsi_edges_of(const fsi_linearisation *about, const double *record, double A[2], double B[2]);
/* Set the slopes of such a record's row, from the gradients of its strain in those edges. */
void fsi_set_edge_slopes(fsi_constraint_row *row, const double in_A[2], const double in_B[2]);
/* The two rows of a record (a, k) whose point is tied to an anchor. */
void fsi_anchor_rows(const fsi_linearisation *about, const double *record, const double anchor[2],
                     fsi_constraint_row rows[2]);

#endif
