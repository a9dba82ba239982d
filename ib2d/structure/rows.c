#include "ib2d/structure/rows.h"

#include "ib2d/structure/parts/kinds.h"

static const double least_stiffness = 1e-200; /* so that a slack row has a compliance */
static const double least_transverse = 1e-9;  /* of a spring's own stiffness */

/* An element is record `index` of its table. */
typedef struct {
    const fsi_moment *now;
    const double *x, *record;
    long index;
    const double *tensions, *ghosts; /* the former from this element's first row on */
} element;

static fsi_element_row row_of(const element *e, int points, double stiffness, double tension)
{
    const double weight = e->now->spacing;
    return (fsi_element_row){
        .point = {e->record[0], points > 1 ? e->record[1] : -1, points > 2 ? e->record[2] : -1},
        .frame = -1,
        .stiffness = fmax(least_stiffness, fabs(weight * stiffness)),
        .tension = weight * tension};
}

/* Along it, T = ½(α + 1) k s^α. Across it, a tension T gives the stiffness T/ℓ. That must be the
 * solved tension: the stretch at a guess of the points is far too noisy in a stiff spring. */
static void spring(const element *e, fsi_element_row *rows)
{
    const double k = e->record[FSI_SPRING_STIFFNESS], rest = e->record[FSI_SPRING_REST_LENGTH],
                 alpha = e->record[FSI_SPRING_EXPONENT];
    double along[2];
    const double length = fsi_pair_length(e->now, e->x, e->record, along), s = length - rest,
                 secant = alpha == 1 ? k
                          : s == 0   ? 0
                                     : (alpha + 1) / 2 * k * pow(s, alpha - 1),
                 pull = e->tensions ? *e->tensions / e->now->spacing : secant * s;
    along[0] = length > 0 ? along[0] : 1;
    rows[0] = row_of(e, 2, alpha * secant, secant * s);
    rows[1] = row_of(
        e, 2,
        rest == 0 ? secant : fmax(least_transverse * fabs(secant), length > 0 ? pull / length : 0),
        0);
    for (int c = 0; c < 2; c++) {
        rows[0].slope[0][c] = -(rows[0].slope[1][c] = along[c]);
        rows[1].slope[0][c] = -(rows[1].slope[1][c] = c ? along[0] : -along[1]);
    }
}

static void edges_of(const element *e, double A[2], double B[2])
{
    fsi_separation(e->now, e->x, e->record[0], e->record[1], A);
    fsi_separation(e->now, e->x, e->record[1], e->record[2], B);
}

/* From the gradients in the two edges. */
static void set_slopes(fsi_element_row *row, const double in_A[2], const double in_B[2])
{
    for (int c = 0; c < 2; c++) {
        row->slope[0][c] = -in_A[c];
        row->slope[1][c] = in_A[c] - in_B[c];
        row->slope[2][c] = in_B[c];
    }
}

enum { BEAM_STIFFNESS = 3, BEAM_REST };

/* c = B × A − C. Its own curvature is left out, as is that of the angle below. */
static void beam(const element *e, fsi_element_row *rows)
{
    const double k = e->record[BEAM_STIFFNESS];
    double A[2], B[2];
    edges_of(e, A, B);
    *rows = row_of(e, 3, k, k * (B[0] * A[1] - B[1] * A[0] - e->record[BEAM_REST]));
    set_slopes(rows, (double[]){-B[1], B[0]}, (double[]){A[1], -A[0]});
}

/* c = ω − ω⁰, with the moment σ sin c. */
static void corner(const element *e, fsi_element_row *rows)
{
    double A[2], B[2];
    edges_of(e, A, B);
    const double sigma = e->record[BEAM_STIFFNESS], a = A[0] * A[0] + A[1] * A[1],
                 b = B[0] * B[0] + B[1] * B[1],
                 angle = atan2(A[0] * B[1] - A[1] * B[0], A[0] * B[0] + A[1] * B[1]);
    *rows = row_of(e, 3, sigma, sigma * sin(angle - e->record[BEAM_REST]));
    set_slopes(rows, (double[]){A[1] / a, -A[0] / a}, (double[]){-B[1] / b, B[0] / b});
}

/* c = B − A − C, along x and y. */
static void noninvariant_beam(const element *e, fsi_element_row *rows)
{
    const double k = e->record[BEAM_STIFFNESS];
    double A[2], B[2];
    edges_of(e, A, B);
    for (int c = 0; c < 2; c++) {
        rows[c] = row_of(e, 3, k, k * (B[c] - A[c] - e->record[BEAM_REST + c]));
        set_slopes(rows + c, (double[]){c - 1, -c}, (double[]){1 - c, c});
    }
}

static void anchor_at(const element *e, const double anchor[2], fsi_element_row *rows)
{
    const double k = e->record[1];
    for (int c = 0; c < 2; c++) {
        rows[c] = row_of(
            e, 1, k,
            k * fsi_nearest_image(e->x[2 * (long)e->record[0] + c] - anchor[c], e->now->box[c]));
        rows[c].slope[0][c] = 1;
    }
}

static void target(const element *e, fsi_element_row *rows)
{
    anchor_at(e, e->record + FSI_TARGET_ANCHOR, rows);
}

static void mass(const element *e, fsi_element_row *rows)
{
    anchor_at(e, e->ghosts ? e->ghosts + 2 * e->index : e->record + FSI_GHOST_POSITION, rows);
    rows[0].lightness = rows[1].lightness = 1 / (e->now->spacing * e->record[FSI_GHOST_MASS]);
}

typedef struct {
    const fsi_part_kind *kind;
    long rows;
    void (*linearise)(const element *e, fsi_element_row *rows);
} rule;

static const rule rules[] = {{&fsi_springs, 2, spring},
                             {&fsi_damped_springs, 2, spring},
                             {&fsi_beams, 1, beam},
                             {&fsi_bending, 1, corner},
                             {&fsi_noninvariant_beams, 2, noninvariant_beam},
                             {&fsi_targets, 2, target},
                             {&fsi_masses, 2, mass}};

static const rule *kind_of(const struct fsi_part *part)
{
    for (const rule *k = rules; k < rules + FSI_COUNT(rules); k++)
        if (k->kind == part->kind)
            return k;
    return NULL;
}

bool fsi_has_rows(const struct fsi_part *part)
{
    return part->kind == &fsi_frames || kind_of(part);
}

bool fsi_is_all_in_rows(const struct fsi_part *part)
{
    const bool is_as_published = part->kind == &fsi_beams && *(const bool *)part->data;
    return fsi_has_rows(part) && part->kind != &fsi_damped_springs && !is_as_published;
}

fsi_status fsi_elements_new(fsi_ctx *ctx, const fsi_structure *structure,
                            bool (*takes)(const struct fsi_part *part), fsi_elements *out)
{
    *out = (fsi_elements){.structure = structure, .takes = takes};
    FSI_EACH_PART (part, structure) {
        if (!takes(part))
            continue;
        out->first_ghost = part->kind == &fsi_masses ? out->count : out->first_ghost;
        if (part->kind == &fsi_beams && !fsi_is_all_in_rows(part)) {
            out->first_published = out->count;
            out->n_published = part->table.rows;
        }
        if (part->kind != &fsi_frames)
            out->count += kind_of(part)->rows * part->table.rows;
        for (; part->kind == &fsi_frames && out->n_frames < part->table.rows; out->n_frames++)
            out->count += 2 * fsi_frame_at(part, out->n_frames)->n_ties;
    }
    FSI_NEW(ctx, out->systems, out->n_frames);
    FSI_NEW(ctx, out->rows, out->count);
    return FSI_OK;
}

/* Along the frame's own axes, so that the rows' coupling through the fluid stays as it turns. */
static fsi_element_row *linearise_ties(const struct fsi_part *frames, long index,
                                       const double *pose, fsi_tied_points points,
                                       fsi_element_row *rows)
{
    const fsi_rigid *frame = fsi_frame_at(frames, index);
    const fsi_dashpots dashpots = fsi_dashpots_of(frame, fsi_frame_state(frames, index), points);
    const double cosine = cos(pose[FSI_TURN_OF_POSE]), sine = sin(pose[FSI_TURN_OF_POSE]),
                 axes[2][2] = {{cosine, sine}, {-sine, cosine}};
    for (const fsi_tie *tie = frame->ties; tie < frame->ties + frame->n_ties; tie++) {
        double arm[2], point[2];
        const double stiffness = fsi_tied_point(&dashpots, tie, point) +
                                 (points.earlier ? 0 : FSI_DAMPED_TIE_EXTRA * tie->damped);
        fsi_turn_offset(tie->offset, cosine, sine, arm);
        const double apart[2] = {point[0] - pose[0] - arm[0], point[1] - pose[1] - arm[1]};
        for (int d = 0; d < 2; d++) {
            const double *e = axes[d];
            *rows++ =
                (fsi_element_row){.point = {(double)tie->point, -1, -1},
                                  .slope = {{e[0], e[1]}},
                                  .frame = fsi_is_free(frame) ? (double)index : -1,
                                  .lever = {-e[0] * frame->is_free[0], -e[1] * frame->is_free[1],
                                            (e[0] * arm[1] - e[1] * arm[0]) * frame->is_free[2]},
                                  .stiffness = stiffness,
                                  .tension = stiffness * (e[0] * apart[0] + e[1] * apart[1])};
        }
    }
    return rows;
}

void fsi_linearise(fsi_elements *elements, const fsi_moment *now, const double *x,
                   const double *tensions, const double *ghosts)
{
    fsi_element_row *rows = elements->rows;
    FSI_EACH_PART (part, elements->structure) {
        const rule *k = kind_of(part);
        for (long i = 0; i < part->table.rows && (i > 0 || elements->takes(part)); i++) {
            if (!k) {
                rows = linearise_ties(part, i, elements->systems[i].pose,
                                      (fsi_tied_points){x, ghosts ? now->X : NULL, now->force_time},
                                      rows);
                continue;
            }
            k->linearise(&(element){now, x, fsi_row(part->table, i), i,
                                    tensions ? tensions + (rows - elements->rows) : NULL, ghosts},
                         rows);
            rows += k->rows;
        }
    }
}

void fsi_add_tensions(const fsi_elements *elements, const double *lambda, double scale, double *F)
{
    for (long r = 0; r < elements->count; r++) {
        const fsi_element_row *row = &elements->rows[r];
        for (int k = 0, points = fsi_row_points(row); k < points; k++)
            for (int c = 0; c < 2; c++)
                F[2 * (long)row->point[k] + c] += scale * lambda[r] * row->slope[k][c];
    }
}

void fsi_add_strains(const fsi_elements *elements, const double *v, double scale, double *out)
{
    for (long r = 0; r < elements->count; r++) {
        const fsi_element_row *row = &elements->rows[r];
        double strain = 0;
        for (int k = 0, points = fsi_row_points(row); k < points; k++)
            strain += row->slope[k][0] * v[2 * (long)row->point[k]] +
                      row->slope[k][1] * v[2 * (long)row->point[k] + 1];
        out[r] += scale * strain;
    }
}
