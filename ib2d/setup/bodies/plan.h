/* What is worked out about a [body] on the way from its keys to its points and forces. */
#ifndef FSI_IB2D_SETUP_BODIES_PLAN_H
#define FSI_IB2D_SETUP_BODIES_PLAN_H

#include "ib2d/fluid/grid.h"
#include "ib2d/geometry/edge_tree.h"
#include "shared/options/options.h"

/* In the order of the words of `mount`. */
typedef enum { FSI_FREE, FSI_FIXED, FSI_PINNED, FSI_ON_SPRINGS } fsi_mount;

typedef struct fsi_body_plan fsi_body_plan;
struct fsi_body_plan {
    const char *name, *origin;
    const fsi_options *keys;
    fsi_mount mount;
    bool is_elastic;
    bool is_only_named;     /* a range, whose forces are those of the structure files */
    fsi_body_plan *parent;  /* to which it is attached, or NULL */
    fsi_polygon outline;    /* as asked for; anticlockwise if it is a closed shape */
    fsi_edge_tree edges;    /* of that outline */
    fsi_lump region, curve; /* the first is empty for a line */
    fsi_polygon points;     /* that results hold */
    fsi_polygon markers;    /* at which it meets the fluid: the same points, or hidden ones */
    fsi_polygon inner;      /* see slip.h; it may be empty */
    fsi_polygon samples;    /* of the outline, finer than the grid, for the checks of the set-up */
    bool hides_markers;
    bool starts_moved;                     /* from where its keys put it at rest */
    long joint;                            /* its point that is nearest to its parent */
    long first, first_marker, first_inner; /* in the structure */
    bool has_free_edge[2];                 /* at its start and its end */
    double overhang[2];                    /* see fsi_markers */
    double gap;                            /* between its points */
    double retraction;                     /* of its points, in cells */
    bool slips;                            /* which a retraction replaces */
    double penalty;    /* force per length and displacement in place of rigidity; or 0 */
    double stretching; /* EA; infinite if it does not stretch */
    long carrier;      /* the rigid frame that it starts out with, or FSI_NO_FRAME */
};

typedef struct {
    const fsi_options *options;
    const char *folder;
    fsi_grid grid;
    double cell; /* min(Δx, Δy) */
    double rho;
    fsi_body_plan *bodies;
    long count;
} fsi_scene_plan;

static inline bool fsi_is_prescribed(const fsi_options *keys)
{
    return fsi_given(keys, OPT_BODY_SURGE) || fsi_given(keys, OPT_BODY_HEAVE) ||
           fsi_given(keys, OPT_BODY_PITCH) || fsi_given(keys, OPT_BODY_SPIN);
}

static inline bool fsi_is_rigid(const fsi_body_plan *body)
{
    return !body->is_elastic && !body->is_only_named;
}

/* Its mass, and that of a disc of fluid with the same perimeter. */
static inline double fsi_virtual_mass(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    return fsi_real_or(body->keys, OPT_BODY_DENSITY, scene->rho) * body->region.mass +
           fsi_real(body->keys, OPT_BODY_MASS_PER_LENGTH) * body->curve.mass +
           scene->rho * pow(body->curve.mass, 2) / (4 * FSI_PI);
}

static inline double fsi_radians(double degrees)
{
    return degrees * FSI_PI / 180;
}

/* Set the message, as "where: [body NAME] ...". `id` is the key at fault, or OPT_COUNT. */
#define FSI_REFUSE_BODY(ctx, body, id, format, ...) \
    FSI_REFUSE(ctx, "%s: [body %s] " format, fsi_place_of_key(body, id), (body)->name, __VA_ARGS__)

static inline const char *fsi_place_of_key(const fsi_body_plan *body, fsi_option id)
{
    return id != OPT_COUNT && fsi_given(body->keys, id) ? fsi_origin(body->keys, id) : body->origin;
}

#endif
