#include "ib2d/setup/bodies/elastic.h"

#include "ib2d/structure/parts/kinds.h"

static double weight_of(const fsi_scene_plan *scene)
{
    return scene->cell / 2;
}

static double number_of(const fsi_body_plan *body, long k)
{
    return (double)(body->first + (k + body->points.n) % body->points.n);
}

static double edge_length(const fsi_body_plan *body, long k)
{
    const bool exists = body->points.is_closed || (k >= 0 && k < fsi_edges(body->points));
    return exists ? fsi_distance(fsi_corner(body->points, k), fsi_corner(body->points, k + 1)) : 0;
}

/* The length that point k stands for. */
static double share_of(const fsi_body_plan *body, long k)
{
    return (edge_length(body, k - 1) + edge_length(body, k)) / 2;
}

/* The tension is T + (EA + T) times the strain, so without EA the rest length is 0. */
static fsi_status add_springs(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                              fsi_structure *structure)
{
    const double modulus = body->stretching + fsi_real(body->keys, OPT_BODY_TENSION);
    fsi_mat rows;
    FSI_TRY(fsi_append_rows(ctx, structure, &fsi_springs, fsi_edges(body->points), &rows));
    for (long k = 0; k < rows.rows; k++) {
        const double length = edge_length(body, k);
        if (!(length > 0))
            return FSI_REFUSE_BODY(ctx, body, OPT_BODY_RANGE,
                                   "has point %ld twice in a row; remove one", body->first + k + 1);
        fsi_copy(rows.cols,
                 (double[]){number_of(body, k), number_of(body, k + 1),
                            modulus / (length * weight_of(scene)),
                            length * body->stretching / modulus, 1},
                 fsi_row(rows, k));
    }
    return FSI_OK;
}

/* ½ EI κ² ds = ½ (EI/ds) (ω − ω⁰)² */
static fsi_status add_bending(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                              fsi_structure *structure)
{
    const long first = !body->points.is_closed;
    fsi_mat rows, ring;
    FSI_TRY(fsi_ring_bending(ctx, body->points.n, body->points.x, 0, &ring));
    FSI_TRY(fsi_append_rows(ctx, structure, &fsi_bending, body->points.n - 2 * first, &rows));
    for (long k = first; k < first + rows.rows; k++)
        fsi_copy(rows.cols,
                 (double[]){number_of(body, k - 1), number_of(body, k), number_of(body, k + 1),
                            fsi_real(body->keys, OPT_BODY_BENDING) /
                                (share_of(body, k) * weight_of(scene)),
                            FSI_AT(ring, k, ring.cols - 1)},
                 fsi_row(rows, k - first));
    return FSI_OK;
}

/* A ghost that is lighter than a cell of fluid gets a softer spring, and rings no faster. */
static fsi_status add_masses(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                             double per_length, fsi_structure *structure)
{
    const double penalty = body->penalty * fmin(1, per_length / (scene->rho * scene->cell));
    fsi_mat rows;
    FSI_TRY(fsi_append_rows(ctx, structure, &fsi_masses, body->points.n, &rows));
    for (long k = 0; k < rows.rows; k++) {
        const double *x = fsi_corner(body->points, k), share = share_of(body, k) / weight_of(scene);
        fsi_copy(FSI_GHOST_VELOCITY,
                 (double[]){number_of(body, k), penalty * share, x[0], x[1], per_length * share},
                 fsi_row(rows, k));
    }
    return FSI_OK;
}

fsi_status fsi_make_elastic(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                            fsi_structure *structure)
{
    const double per_length = fsi_real(body->keys, OPT_BODY_MASS_PER_LENGTH) +
                              (fsi_real_or(body->keys, OPT_BODY_DENSITY, scene->rho) - scene->rho) *
                                  body->region.mass / body->curve.mass;
    FSI_TRY(add_springs(ctx, scene, body, structure));
    if (fsi_given(body->keys, OPT_BODY_BENDING))
        FSI_TRY(add_bending(ctx, scene, body, structure));
    return per_length > 0 ? add_masses(ctx, scene, body, per_length, structure) : FSI_OK;
}

/* With 4 EI/ds³, the two ties of a clamp yield as the half element between them would bend. */
double fsi_joint_stiffness(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const double stretching =
                     (body->stretching + fsi_real(body->keys, OPT_BODY_TENSION)) / body->gap,
                 bending = 4 * fsi_real(body->keys, OPT_BODY_BENDING) / pow(body->gap, 3);
    return fmax(body->penalty * scene->cell, body->is_only_named ? 0 : fmax(stretching, bending));
}

/* Springs at their rest lengths, to the parent's nearest point and its neighbours. */
fsi_status fsi_join_by_springs(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                               long k, fsi_structure *structure)
{
    const fsi_body_plan *parent = body->parent;
    const long nearest = fsi_nearest_corner(parent->points, fsi_corner(body->points, k)),
               held[] = {k, k + 1 < body->points.n ? k + 1 : k - 1};
    for (long i = 0; i < (body->mount == FSI_FIXED ? 2 : 1); i++)
        for (long j = nearest - 1; j <= nearest + 1; j++) {
            fsi_mat row;
            if (!parent->points.is_closed && (j < 0 || j >= parent->points.n))
                continue;
            FSI_TRY(fsi_append_rows(ctx, structure, &fsi_springs, 1, &row));
            fsi_copy(row.cols,
                     (double[]){number_of(body, held[i]), number_of(parent, j),
                                fsi_joint_stiffness(scene, body) / weight_of(scene),
                                fsi_distance(fsi_corner(body->points, held[i]),
                                             fsi_corner(parent->points, j)),
                                1},
                     row.a);
        }
    return FSI_OK;
}
