#include "ib2d/setup/bodies/cautions.h"

#include <stdio.h>

/* In cells. A body is as thick as the widest disc that fits inside it, give or take the slack. */
static const double resolved_thickness = 4, thickness_slack = 0.025;
/* Of the roundness 4πA/L², which is 1 for a circle, and 0.4 for an ellipse of about 6 to 1. */
static const double circular = 0.995, slender = 0.4;
static const double straight = 1 - 1e-6; /* the distance between a line's ends, over its length */
static const double crowded_gap = 0.2;   /* between points, in cells */
static const double most_buried = 0.25;  /* of the length of an attached line */

static double roundness(const fsi_body_plan *body)
{
    return 4 * FSI_PI * body->region.mass / pow(body->curve.mass, 2);
}

static bool is_membrane(const fsi_body_plan *body)
{
    return body->is_elastic && body->outline.is_closed;
}

static bool remembers_its_shape(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    (void)scene;
    return is_membrane(body) && fsi_real(body->keys, OPT_BODY_BENDING) > 0 &&
           roundness(body) < circular;
}

/* A drop has a tension and does not resist bending, so nobody takes it for a solid. */
static bool looks_like_a_solid(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const fsi_options *keys = body->keys;
    const bool is_drop = fsi_given(keys, OPT_BODY_TENSION) && !fsi_given(keys, OPT_BODY_BENDING);
    (void)scene;
    return is_membrane(body) && !is_drop &&
           (fsi_given(keys, OPT_BODY_DENSITY) || fsi_is(keys, OPT_BODY_SHAPE, "rectangle") ||
            roundness(body) < slender);
}

static bool is_taut(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    (void)scene;
    return body->is_elastic && fsi_is(body->keys, OPT_BODY_ENDS, "both") &&
           isinf(body->stretching) &&
           fsi_distance(body->outline.x, fsi_corner(body->outline, -1)) >
               straight * body->curve.mass;
}

/* Look for a disc of the resolved thickness that touches the outline from inside. */
static bool is_too_thin(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    if (!fsi_is_rigid(body) || !body->outline.is_closed)
        return false;
    const double cell = fsi_longer_cell_side(&scene->grid), radius = resolved_thickness / 2 * cell,
                 enough = radius - thickness_slack * cell,
                 inwards = copysign(radius, fsi_region_of(body->samples).mass);
    for (long k = 0; k < body->samples.n; k++) {
        const double *x = body->samples.x + 2 * k;
        double normal[2];
        fsi_left_normal(body->samples, k, normal);
        const double centre[2] = {x[0] + inwards * normal[0], x[1] + inwards * normal[1]};
        if (fsi_tree_distance(&body->edges, centre, radius) > enough &&
            fsi_tree_encloses(&body->edges, centre))
            return false;
    }
    return true;
}

static bool is_displaced_in_vain(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const double *displacement = fsi_list(body->keys, OPT_BODY_DISPLACEMENT);
    (void)scene;
    return (displacement[0] != 0 && fsi_is(body->keys, OPT_BODY_DIRECTION, "y")) ||
           (displacement[1] != 0 && fsi_is(body->keys, OPT_BODY_DIRECTION, "x"));
}

/* All the points of an elastic body are solved for together, and close ones are all coupled. */
static bool is_crowded(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    return body->is_elastic && fsi_given(body->keys, OPT_BODY_POINTS) &&
           body->gap < crowded_gap * scene->cell;
}

static bool is_buried(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const fsi_body_plan *parent = body->parent;
    long inside = 0;
    (void)scene;
    if (body->outline.is_closed || !parent || !fsi_is_rigid(parent) || !parent->outline.is_closed)
        return false;
    for (long k = 0; k < body->samples.n; k++)
        inside += fsi_tree_encloses(&parent->edges, fsi_corner(body->samples, k));
    return (double)inside > most_buried * (double)body->samples.n;
}

static const struct {
    bool (*applies)(const fsi_scene_plan *scene, const fsi_body_plan *body);
    const char *text;
} cautions[] = {
    {remembers_its_shape,
     "takes its first shape as its rest shape for bending, so in shear it may tumble where a "
     "vesicle would tank-tread. This version has no key `curvature` to set another; only a body "
     "that starts as a circle has no preferred shape"},
    {looks_like_a_solid,
     "is closed and elastic, so it is a hollow membrane with fluid inside, and not a solid. This "
     "version has no key `youngs_modulus`. For a bar, use shape = line with bending_stiffness and "
     "mass_per_length; for a stiff solid, remove the elastic keys to make it rigid"},
    {is_taut, "is straight, is held at both ends and cannot stretch, so it cannot deflect; give it "
              "a stretching_stiffness or a tension"},
    {is_too_thin, "is less than 4 cells thick, so the forces on it are not resolved; raise Nx and "
                  "Ny, and see how much they change"},
    {is_displaced_in_vain, "has a displacement across its direction, and that part has no effect; "
                           "change its centre instead"},
    {is_crowded, "is elastic and has its points less than a fifth of a cell apart, which makes the "
                 "run slow; lower `points`, or leave it out"},
    {is_buried, "has more than a quarter of its length inside the body to which it is attached, "
                "where the flow does not reach it; put its start on that body's outline"}};

void fsi_caution_about_bodies(const fsi_ctx *ctx, const fsi_scene_plan *scene)
{
    for (long k = 0; k < FSI_COUNT(cautions); k++) {
        const fsi_body_plan *first = NULL;
        long count = 0;
        char others[64] = "";
        for (const fsi_body_plan *body = scene->bodies; body < scene->bodies + scene->count; body++)
            if (cautions[k].applies(scene, body) && count++ == 0)
                first = body;
        if (count > 1)
            snprintf(others, sizeof others, ". This holds for %ld bodies", count);
        if (first)
            fsi_notice(ctx, "%s: [body %s] %s%s", first->origin, first->name, cautions[k].text,
                       others);
    }
}
