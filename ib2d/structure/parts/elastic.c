#include "ib2d/structure/parts/elastic.h"

static const double least_stiffness = 1e-200; /* so that a slack row has a compliance */

fsi_term fsi_part_term(const fsi_part *part, const fsi_step_points *now)
{
    return (fsi_term){part->kind->law, part->table, 2 * now->n, {now->box[0], now->box[1]}};
}

fsi_status fsi_elastic_force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                             const fsi_loads *loads)
{
    (void)ctx;
    const fsi_term term = fsi_part_term(part, now);
    term.law->force(&term, now->H, loads->F);
    return FSI_OK;
}

fsi_status fsi_anchor_at_points(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part)
{
    (void)ctx;
    (void)n_points;
    for (long i = 0; i < part->table.rows; i++) {
        double *row = fsi_row(part->table, i);
        fsi_copy(2, points + 2 * (long)row[0], row + 2);
    }
    return FSI_OK;
}

long fsi_one_row_each(const fsi_part *part)
{
    return part->table.rows;
}

long fsi_two_rows_each(const fsi_part *part)
{
    return 2 * part->table.rows;
}

fsi_constraint_row fsi_element_row(const fsi_linearisation *about, const double *record,
                                   int n_points, double stiffness, double tension)
{
    const double weight = about->now->spacing,
                 compliance = 1 / fmax(least_stiffness, fabs(weight * stiffness));
    fsi_constraint_row row = {.n_points = n_points,
                              .frame = FSI_NO_FRAME,
                              .strain = compliance * weight * tension,
                              .compliance = compliance};
    for (int k = 0; k < n_points; k++)
        row.point[k] = (long)record[k];
    return row;
}

void fsi_set_pair_slopes(fsi_constraint_row rows[2], const double along[2])
{
    const double across[2] = {-along[1], along[0]};
    for (int c = 0; c < 2; c++) {
        rows[0].slope[0][c] = -(rows[0].slope[1][c] = along[c]);
        rows[1].slope[0][c] = -(rows[1].slope[1][c] = across[c]);
    }
}

double fsi_least_compliance(double inertia, double mu, double gamma)
{
    const double share = 1e-6, stokes_drag = 10; /* the latter over μU, roughly */
    return share * gamma * gamma / (inertia + stokes_drag * mu * gamma);
}

void fsi_edges_of(const fsi_linearisation *about, const double *record, double A[2], double B[2])
{
    fsi_separation(about->now, about->x, record[0], record[1], A);
    fsi_separation(about->now, about->x, record[1], record[2], B);
}

void fsi_set_edge_slopes(fsi_constraint_row *row, const double in_A[2], const double in_B[2])
{
    for (int c = 0; c < 2; c++) {
        row->slope[0][c] = -in_A[c];
        row->slope[1][c] = in_A[c] - in_B[c];
        row->slope[2][c] = in_B[c];
    }
}

void fsi_anchor_rows(const fsi_linearisation *about, const double *record, const double anchor[2],
                     fsi_constraint_row rows[2])
{
    const double k = record[1], *x = about->x + 2 * (long)record[0];
    for (int c = 0; c < 2; c++) {
        rows[c] = fsi_element_row(about, record, 1, k,
                                  k * fsi_nearest_image(x[c] - anchor[c], about->now->box[c]));
        rows[c].slope[0][c] = 1;
    }
}
