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
    FSI_TRY(fsi_append_records(ctx, structure, &fsi_springs, fsi_edges(body->points), &rows));
    for (long k = 0; k < rows.rows; k++) {
        const double length = edge_length(body, k);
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
    FSI_TRY(fsi_append_records(ctx, structure, &fsi_bending, body->points.n - 2 * first, &rows));
    for (long k = first; k < first + rows.rows; k++)
        fsi_copy(rows.cols,
                 (double[]){number_of(body, k - 1), number_of(body, k), number_of(body, k + 1),
                            fsi_real(body->keys, OPT_BODY_BENDING) /
                                (share_of(body, k) * weight_of(scene)),
                            FSI_AT(ring, k, ring.cols - 1)},
                 fsi_row(rows, k - first));
    return FSI_OK;
}

static fsi_status add_inextensible_edges(fsi_ctx *ctx, const fsi_scene_plan *scene,
                                         const fsi_body_plan *body, fsi_structure *structure)
{
    fsi_mat rows;
    FSI_TRY(fsi_append_records(ctx, structure, &fsi_inextensible_edges, fsi_edges(body->points),
                               &rows));
    for (long k = 0; k < rows.rows; k++)
        fsi_copy(rows.cols,
                 (double[]){number_of(body, k), number_of(body, k + 1), edge_length(body, k),
                            fsi_virtual_mass(scene, body)},
                 fsi_row(rows, k));
    return FSI_OK;
}

static fsi_status add_masses(fsi_ctx *ctx, const fsi_body_plan *body, double per_length,
                             fsi_structure *structure)
{
    fsi_mat rows;
    FSI_TRY(fsi_append_records(ctx, structure, &fsi_point_masses, body->points.n, &rows));
    for (long k = 0; k < rows.rows; k++)
        fsi_copy(FSI_POINT_VELOCITY,
                 (double[]){number_of(body, k), number_of(body, fsi_neighbour(body->points, k, -1)),
                            number_of(body, fsi_neighbour(body->points, k, 1)),
                            per_length * share_of(body, k)},
                 fsi_row(rows, k));
    return FSI_OK;
}

fsi_status fsi_make_elastic(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                            fsi_structure *structure)
{
    const double per_length = fsi_real(body->keys, OPT_BODY_MASS_PER_LENGTH) +
                              (fsi_real_or(body->keys, OPT_BODY_DENSITY, scene->rho) - scene->rho) *
                                  body->region.mass / body->curve.mass;
    for (long k = 0; k < fsi_edges(body->points); k++)
        if (!(edge_length(body, k) > 0))
            return FSI_REFUSE_BODY(ctx, body, OPT_BODY_RANGE,
                                   "has point %ld twice in a row; remove one", body->first + k + 1);
    FSI_TRY((isinf(body->stretching) ? add_inextensible_edges : add_springs)(ctx, scene, body,
                                                                             structure));
    if (fsi_given(body->keys, OPT_BODY_BENDING))
        FSI_TRY(add_bending(ctx, scene, body, structure));
    return per_length > 0 ? add_masses(ctx, body, per_length, structure) : FSI_OK;
}
