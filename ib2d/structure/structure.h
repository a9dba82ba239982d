/* A structure: its points, the parts that act on them, and the bodies that they make up. */
#ifndef FSI_IB2D_STRUCTURE_STRUCTURE_H
#define FSI_IB2D_STRUCTURE_STRUCTURE_H

#include "ib2d/geometry/polygon.h"
#include "ib2d/structure/part.h"

/* The points at which a body meets the fluid, in their order along its outline. */
typedef struct {
    long first, count;
    bool is_closed;
    bool slips;         /* see slip.h */
    long first_inner;   /* the first inner point (slip.h), or 0 if there are none */
    double overhang[2]; /* by which an open outline reaches past its first and its last marker */
    bool is_loose[2];   /* the first or the last marker is past the part that meets the fluid */
} fsi_markers;

/* A [body NAME]. */
typedef struct {
    const char *name;
    const char *summary; /* what was chosen for it */
    long first, count;   /* the points that results hold */
    fsi_markers
        markers; /* the same points, or hidden ones; none if it only names points of files */
    long parent; /* the body to which it is attached, or −1 */
    long frame;  /* that it is part of, or that holds its pivot; or FSI_NO_FRAME */
    bool is_rigid, has_pivot;

    bool is_prescribed;         /* no force changes its motion */
    double pivot[2], centre[2]; /* as offsets in that frame, or without one as places */
    double angle;               /* at t = 0, in radians */
    double fluid_mass;          /* within its outline at t = 0 */
    double fluid_inertia;       /* of that fluid, about its centroid */
    double core_mass;           /* of that fluid which is sure to move with a rigid body */
    double virtual_mass;        /* its mass, with a rough value for the fluid that moves with it */
    double size[2];             /* along x and y */
} fsi_body;

enum { FSI_MAX_PARTS = 24 };

typedef struct {
    long n_points, n_parts;
    long n_given; /* the first points, from files or `shape`; bodies add the rest */
    long n_shown; /* the first points, which results hold; the rest are markers of rigid bodies */
    fsi_body *bodies;
    long n_bodies;
    /* Bodies that are attached to each other make up an assembly. These are counted from 1, and
     * each point has the number of its own, or 0. */
    long *assembly;
    long n_assemblies;
    long *marker_of;       /* the marker that takes each point's force; usually the point itself */
    bool counts_from_zero; /* in its files */
    double *points;        /* at t = 0, interleaved */
    fsi_part parts[FSI_MAX_PARTS];
} fsi_structure;

// NOLINTBEGIN(bugprone-macro-parentheses): `name` is declared
#define FSI_EACH_PART(name, structure) \
    for (fsi_part *name = (fsi_part *)(structure)->parts; \
         (name) < (structure)->parts + (structure)->n_parts; (name)++)
// NOLINTEND(bugprone-macro-parentheses)

static inline fsi_polygon fsi_outline_at(const fsi_body *body, const double *x)
{
    return (fsi_polygon){(double *)x + 2 * body->markers.first, body->markers.count,
                         body->markers.is_closed};
}

static inline long fsi_assembly_of(const fsi_structure *structure, long point)
{
    return structure->assembly ? structure->assembly[point] : 0;
}

static inline long fsi_marker_of(const fsi_structure *structure, long point)
{
    return structure->marker_of ? structure->marker_of[point] : point;
}

/* False for a point that a frame only carries along. */
static inline bool fsi_is_marker(const fsi_structure *structure, long point)
{
    return fsi_marker_of(structure, point) == point;
}

/* The first part of this kind, or NULL. */
fsi_part *fsi_find_part(const fsi_structure *structure, const fsi_part_kind *kind);
/* Append a part with a zeroed table; `width` 0 takes that of its named columns. */
fsi_status fsi_add_part(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                        long rows, long width, fsi_part **out);

/* Zeroed rows at the end of the bodies' part of this kind, which is made if need be. */
fsi_status fsi_append_records(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                              long count, fsi_mat *rows);

/* The weight by which the force of each point is spread, when the points are at x. */
void fsi_weigh_points(const fsi_structure *structure, const fsi_step_points *now, const double *x,
                      double *weights);
void fsi_list_parts(const fsi_structure *structure, fsi_state_list *list);
/* The first part whose restored state makes no sense, or NULL. */
const fsi_part *fsi_find_unsound_part(const fsi_structure *structure);

#endif
