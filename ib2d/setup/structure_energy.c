#include "ib2d/setup/structure_energy.h"

#include "ib2d/setup/load_structure.h"
#include "ib2d/setup/shapes.h"
#include "ib2d/structure/parts/kinds.h"

static fsi_status leave_out(fsi_ctx *ctx, const char *what, const char **list)
{
    FSI_GOT(*list = *list ? fsi_format(ctx, "%s, or %s", *list, what) : what);
    return FSI_OK;
}

static fsi_status leave_out_driving(fsi_ctx *ctx, const fsi_options *options,
                                    const fsi_structure *structure, const char **list)
{
    static const fsi_option switches[] = {
        OPT_UPDATE_SPRINGS,      OPT_UPDATE_TARGET, OPT_UPDATE_BEAMS, OPT_UPDATE_NONINV_BEAMS,
        OPT_UPDATE_DAMP_SPRINGS, OPT_ARB_EXT_FORCE, OPT_BOUSSINESQ,   OPT_ELECTRO_PHYS};
    static const fsi_option keys[] = {OPT_INFLOW_BOX,       OPT_REST_LENGTH_AMPLITUDE,
                                      OPT_TARGET_AMPLITUDE, OPT_BODY_FORCE,
                                      OPT_TOP_VELOCITY,     OPT_BOTTOM_VELOCITY};
    for (long k = 0; k < FSI_COUNT(switches); k++)
        if (fsi_on(options, switches[k]))
            FSI_TRY(leave_out(ctx, fsi_option_specs[switches[k]].key, list));
    for (long k = 0; k < FSI_COUNT(keys); k++)
        if (fsi_given(options, keys[k]))
            FSI_TRY(leave_out(ctx, fsi_option_specs[keys[k]].key, list));
    if (fsi_is(options, OPT_BOUNDARY_X, "inflow"))
        FSI_TRY(leave_out(ctx, "the inflow", list));
    if (fsi_find_part(structure, &fsi_beams) && fsi_beams_are_as_published(options))
        FSI_TRY(
            leave_out(ctx, "IB2d's published beam law (simulate with beam_law = energy)", list));
    return FSI_OK;
}

/* Periodic images are kept only where an element reaches across the edge of the box. */
static void set_box(const fsi_options *options, const double *points, fsi_term *term)
{
    const double box[2] = {
        fsi_is(options, OPT_BOUNDARY_X, "periodic") ? fsi_real(options, OPT_LX) : 0,
        fsi_is(options, OPT_BOUNDARY_Y, "periodic") ? fsi_real(options, OPT_LY) : 0};
    for (long i = 0; i < term->table.rows; i++)
        for (long k = 2; k < 2L * term->law->indices; k++) {
            const double *row = fsi_row(term->table, i);
            if (box[k % 2] > 0 && fabs(points[2 * (long)row[k / 2] + k % 2] -
                                       points[2 * (long)row[k / 2 - 1] + k % 2]) > box[k % 2] / 2)
                fsi_copy(2, box, term->box);
        }
}

/* When only every K-th point is saved, K linear springs in series become one. */
static fsi_status coarsen(fsi_ctx *ctx, const fsi_options *options, fsi_energy *energy)
{
    const long stride = fsi_int(options, OPT_POINT_STRIDE), n = energy->n_dof / 2;
    fsi_term *term = energy->terms;
    const fsi_mat fine = term->table;
    bool is_ring =
        energy->n_terms == 1 && term->law == &fsi_spring_law && fine.rows == n && n % stride == 0;
    for (long i = 0; is_ring && i < n; i++)
        is_ring = FSI_AT(fine, i, 0) == (double)i && FSI_AT(fine, i, 1) == (double)((i + 1) % n) &&
                  FSI_AT(fine, i, FSI_SPRING_STIFFNESS) > 0 &&
                  FSI_AT(fine, i, FSI_SPRING_EXPONENT) == 1;
    if (!is_ring)
        return FSI_REFUSE(
            ctx,
            "%s: with point_stride, force = structure needs one ring of linear springs whose "
            "points divide by it; save every point, or use force = bending or learned",
            fsi_origin(options, OPT_POINT_STRIDE));
    FSI_NEW_MAT(ctx, term->table, n / stride, fine.cols);
    for (long i = 0; i < term->table.rows; i++) {
        double compliance = 0, rest = 0;
        for (long k = i * stride; k < (i + 1) * stride; k++) {
            compliance += 1 / FSI_AT(fine, k, FSI_SPRING_STIFFNESS);
            rest += FSI_AT(fine, k, FSI_SPRING_REST_LENGTH);
        }
        fsi_copy(
            5, (double[]){(double)i, (double)((i + 1) % term->table.rows), 1 / compliance, rest, 1},
            fsi_row(term->table, i));
    }
    energy->n_dof = term->n_dof = 2 * term->table.rows;
    return FSI_OK;
}

static bool is_same_table(fsi_mat a, fsi_mat b)
{
    for (long i = 0; i < a.rows; i++)
        for (long j = 0; j < a.cols; j++)
            if (fabs(FSI_AT(a, i, j) - FSI_AT(b, i, j)) > 1e-9 * fabs(FSI_AT(a, i, j)))
                return false;
    return true;
}

/* Rest lengths, rest angles and tethers may follow each series' own shape. */
static fsi_status require_one_structure(fsi_ctx *ctx, const fsi_options *options,
                                        const char *folder, const fsi_structure *first)
{
    for (long series = 1; series < fsi_shape_count(options); series++) {
        fsi_block *mark = fsi_mark(ctx);
        fsi_structure other;
        FSI_TRY(fsi_structure_load(ctx, options, folder, series, &other));
        bool same = other.n_points == first->n_points;
        FSI_EACH_PART (part, first)
            same = same && is_same_table(part->table, fsi_find_part(&other, part->kind)->table);
        if (!same)
            return FSI_REFUSE(ctx,
                              "%s: series %ld has other springs, beams or tethers than the first, "
                              "and a model has one force; give rest_length as a number, or use "
                              "--force learned",
                              folder, series + 1);
        fsi_release(ctx, mark);
    }
    return FSI_OK;
}

fsi_status fsi_structure_energy(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                fsi_force *force)
{
    fsi_energy *out = &force->structure;
    fsi_structure structure;
    FSI_TRY(fsi_structure_load(ctx, options, folder, 0, &structure));
    FSI_TRY(require_one_structure(ctx, options, folder, &structure));
    *out = (fsi_energy){.n_dof = 2 * structure.n_shown};
    FSI_EACH_PART (part, &structure) {
        const fsi_part_kind *kind = part->kind;
        if (kind->missing_in_rom)
            FSI_TRY(leave_out(ctx, kind->missing_in_rom, &force->left_out));
        if (!kind->law || kind == &fsi_masses || part->table.rows == 0)
            continue;
        fsi_term *term = &out->terms[out->n_terms++];
        *term =
            (fsi_term){kind->law, fsi_cols(part->table, 0, kind->law->columns), out->n_dof, {0}};
        set_box(options, structure.points, term);
    }
    FSI_TRY(leave_out_driving(ctx, options, &structure, &force->left_out));
    if (out->n_terms == 0)
        return FSI_REFUSE(ctx,
                          "%s: has no springs, beams or targets, the forces that a reduced model "
                          "can represent; use --force learned",
                          folder);
    return fsi_int(options, OPT_POINT_STRIDE) > 1 ? coarsen(ctx, options, out) : FSI_OK;
}
