/* Beams that hold the second difference of the points at (Cx, Cy). */
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

enum { STIFFNESS = 3, REST };

/* The strains are the two components of B − A − C. */
static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    for (long i = 0; i < part->table.rows; i++) {
        const double *record = fsi_row(part->table, i);
        double A[2], B[2];
        fsi_edges_of(about, record, A, B);
        for (int c = 0; c < 2; c++) {
            const double k = record[STIFFNESS];
            rows[2 * i + c] =
                fsi_element_row(about, record, 3, k, k * (B[c] - A[c] - record[REST + c]));
            fsi_set_edge_slopes(&rows[2 * i + c], (double[]){c - 1, -c}, (double[]){1 - c, c});
        }
    }
    return 2 * part->table.rows;
}

const fsi_part_kind fsi_noninvariant_beams = {
    .name = "noninvariant_beams",
    .extension = "nonInv_beam",
    .enabled_by = OPT_NONINVARIANT_BEAMS,
    .is_local = true,
    .indices = 3,
    .required = 6,
    .columns = FSI_COLUMNS("p", "q", "r", "k", "Cx", "Cy"),
    .law = &fsi_noninvariant_beam_law,
    .force = fsi_elastic_force,
    .most_rows = fsi_two_rows_each,
    .linearise = linearise,
};
