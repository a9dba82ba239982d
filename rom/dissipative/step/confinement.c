#include "rom/dissipative/step/confinement.h"

#include "shared/energy/learned.h"
#include "shared/numerics/decompose.h"

enum { STIFFNESS = 2, REST_LENGTH, EXPONENT }; /* columns of a spring */
/* Of the coupling's singular values, and of the stiffness along it, relative to the largest. */
static const double rank_tolerance = 1e-14, min_stiffness = 1e-11;

/* Add to `far` a quadratic term that grows in the same directions as this one does far from rest.
 * Bending, torsional beams and all that takes periodic images cannot be shown to grow in any. */
static fsi_status far_field_of(fsi_ctx *ctx, const fsi_term *term, fsi_energy *far)
{
    const fsi_law *law = term->law;
    if (term->box[0] > 0 || law == &fsi_bending_law || law == &fsi_beam_law)
        return FSI_OK;
    fsi_term *copy = &far->terms[far->n_terms++];
    *copy = *term;
    if (law != &fsi_spring_law && law != &fsi_learned_law)
        return FSI_OK;
    FSI_CLONE_MAT(ctx, copy->table, term->table);
    if (law == &fsi_learned_law)
        fsi_mat_zero(fsi_learned_parts(copy).coefficients);
    for (long i = 0; law == &fsi_spring_law && i < copy->table.rows; i++) {
        double *row = fsi_row(copy->table, i);
        row[STIFFNESS] = row[STIFFNESS] > 0 && row[EXPONENT] > -1;
        row[REST_LENGTH] = 0;
        row[EXPONENT] = 1;
    }
    return FSI_OK;
}

/* x stays in x(0) + range(Rᵀ). Each column is in its own unit, which is its size in R. */
static fsi_status confine_along(fsi_ctx *ctx, fsi_mat R, const fsi_energy *far,
                                fsi_confinement *out)
{
    fsi_mat scaled, directions, pulled, K;
    fsi_svd svd;
    fsi_spectrum spectrum;
    double *unit, *origin;
    FSI_CLONE_MAT(ctx, scaled, fsi_t(R));
    FSI_NEW(ctx, unit, R.cols);
    FSI_NEW(ctx, origin, R.cols);
    for (long j = 0; j < R.cols; j++) {
        unit[j] =
            far->terms->law == &fsi_learned_law ? fsi_mat_norm(fsi_rows(scaled, j, 1)) + 1e-300 : 1;
        fsi_scale(R.rows, 1 / unit[j], fsi_row(scaled, j));
    }
    FSI_TRY(fsi_svd_of(ctx, scaled, &svd));
    FSI_CLONE_MAT(ctx, directions,
                  fsi_cols(svd.U, 0, fsi_max(1, fsi_svd_rank(&svd, rank_tolerance))));
    for (long j = 0; j < R.cols; j++)
        fsi_scale(directions.cols, unit[j], fsi_row(directions, j));
    FSI_CLONE_MAT(ctx, pulled, directions);
    fsi_energy_hessian(far, origin, directions, pulled);
    FSI_TRY(fsi_product(ctx, fsi_t(directions), pulled, &K));
    FSI_TRY(fsi_symmetric_spectrum(ctx, K, &spectrum)); /* of J, which is negative */
    *out = spectrum.re[spectrum.count - 1] < min_stiffness * spectrum.re[0] ? FSI_CONFINED
                                                                            : FSI_UNCONFINED;
    return FSI_OK;
}

static long root_of(long *parent, long a)
{
    while (parent[a] != a)
        a = parent[a] = parent[parent[a]];
    return a;
}

/* Flow coupling can take the points anywhere, so springs must tie them all together, and targets
 * to the ground, which counts as one more point. */
static fsi_status confine_anywhere(fsi_ctx *ctx, const fsi_energy *far, fsi_confinement *out)
{
    const long ground = far->n_dof / 2;
    long *parent, pieces = ground + 1;
    FSI_NEW(ctx, parent, pieces);
    for (long a = 0; a <= ground; a++)
        parent[a] = a;
    for (const fsi_term *term = far->terms; term < far->terms + far->n_terms; term++) {
        const bool is_spring = term->law == &fsi_spring_law;
        for (long i = 0; (is_spring || term->law == &fsi_target_law) && i < term->table.rows; i++) {
            const double *row = fsi_row(term->table, i);
            const long a = root_of(parent, (long)row[0]),
                       b = root_of(parent, is_spring ? (long)row[1] : ground);
            if (row[term->law->indices] > 0 && a != b) {
                parent[fsi_min(a, b)] = fsi_max(a, b);
                pieces--;
            }
        }
    }
    const bool is_one_free_body = pieces == 2 && root_of(parent, 0) == ground - 1 &&
                                  fsi_energy_is(far, FSI_TRANSLATION_INVARIANT);
    *out = pieces == 1 || far->terms->law == &fsi_identity_law ? FSI_CONFINED
           : is_one_free_body                                  ? FSI_SHAPE_CONFINED
                                                               : FSI_UNCONFINED;
    return FSI_OK;
}

fsi_status fsi_confinement_of(fsi_ctx *ctx, const fsi_dissipative *model, fsi_confinement *out)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_energy far = {.n_dof = model->l};
    for (long k = 0; k < model->energy.n_terms; k++)
        FSI_TRY(far_field_of(ctx, &model->energy.terms[k], &far));
    *out = FSI_UNCONFINED;
    if (far.n_terms > 0)
        FSI_TRY(model->flow_degree ? confine_anywhere(ctx, &far, out)
                                   : confine_along(ctx, model->R, &far, out));
    fsi_release(ctx, mark);
    return FSI_OK;
}
