/* Torsional beams, as the gradient of their energy or as IB2d publishes them. */
#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

enum { STIFFNESS = 3, CURVATURE };

bool fsi_beams_are_as_published(const fsi_options *options)
{
    return fsi_given(options, OPT_BEAM_LAW) ? fsi_is(options, OPT_BEAM_LAW, "ib2d")
                                            : !fsi_is_conservative(options);
}

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    bool *as_published;
    FSI_NEW(ctx, as_published, 1);
    *as_published = fsi_beams_are_as_published(around->options);
    part->data = as_published;
    part->stays_explicit = *as_published; /* its matrix would not be symmetric */
    if (*as_published && !fsi_given(around->options, OPT_BEAM_LAW))
        fsi_notice(ctx,
                   "%s: torsional beams follow IB2d's published law, which is not conservative; "
                   "beam_law = energy gives true bending",
                   part->file.path);
    return FSI_OK;
}

/* The published law reverses the forces on both end points. */
static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    const bool *as_published = part->data;
    if (!*as_published)
        return fsi_elastic_force(ctx, part, now, loads);
    fsi_term beam = fsi_part_term(part, now);
    for (long i = 0; i < part->table.rows; i++) {
        const double *row = fsi_row(part->table, i);
        double x[6], f[6] = {0};
        for (long k = 0; k < 3; k++)
            fsi_copy(2, now->H + 2 * (long)row[k], x + 2 * k);
        const double local[] = {0, 1, 2, row[STIFFNESS], row[CURVATURE]};
        beam.table = fsi_view(local, 1, FSI_COUNT(local));
        beam.law->force(&beam, x, f);
        for (long k = 0; k < 6; k++)
            loads->F[2 * (long)row[k / 2] + k % 2] += k / 2 == 1 ? f[k] : -f[k];
    }
    return FSI_OK;
}

/* The strain is B × A − C. Its own second derivative is left out. */
static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    for (long i = 0; i < part->table.rows; i++) {
        const double *record = fsi_row(part->table, i);
        double A[2], B[2];
        fsi_edges_of(about, record, A, B);
        const double k = record[STIFFNESS];
        rows[i] = fsi_element_row(about, record, 3, k,
                                  k * (B[0] * A[1] - B[1] * A[0] - record[CURVATURE]));
        rows[i].reverses_ends = *(const bool *)part->data;
        fsi_set_edge_slopes(&rows[i], (double[]){-B[1], B[0]}, (double[]){A[1], -A[0]});
    }
    return part->table.rows;
}

const fsi_part_kind fsi_beams = {
    .name = "beams",
    .extension = "beam",
    .enabled_by = OPT_BEAMS,
    .is_local = true,
    .indices = 3,
    .required = 5,
    .columns = FSI_COLUMNS("p", "q", "r", "k", "C"),
    .law = &fsi_beam_law,
    .start = start,
    .force = force,
    .most_rows = fsi_one_row_each,
    .linearise = linearise,
};
