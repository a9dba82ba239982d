/* The paper's bending energy. Made shapes have it; IB2d has no file for it. */
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

enum { STIFFNESS = 3, REST_ANGLE };

/* The strain is ω − ω⁰, with the moment σ sin(ω − ω⁰). Its own second derivative is left out. */
static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    for (long i = 0; i < part->table.rows; i++) {
        const double *record = fsi_row(part->table, i);
        double A[2], B[2];
        fsi_edges_of(about, record, A, B);
        const double sigma = record[STIFFNESS], a = A[0] * A[0] + A[1] * A[1],
                     b = B[0] * B[0] + B[1] * B[1];
        const double angle = atan2(A[0] * B[1] - A[1] * B[0], A[0] * B[0] + A[1] * B[1]);
        rows[i] = fsi_element_row(about, record, 3, sigma, sigma * sin(angle - record[REST_ANGLE]));
        fsi_set_edge_slopes(&rows[i], (double[]){A[1] / a, -A[0] / a},
                            (double[]){-B[1] / b, B[0] / b});
    }
    return part->table.rows;
}

const fsi_part_kind fsi_bending = {
    .name = "bending",
    .is_local = true,
    .indices = 3,
    .columns = FSI_COLUMNS("p", "q", "r", "sigma", "angle"),
    .law = &fsi_bending_law,
    .force = fsi_elastic_force,
    .most_rows = fsi_one_row_each,
    .linearise = linearise,
};
