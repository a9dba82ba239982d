/* A structure: its points, the parts that act on them, and the bodies that they make up. */
#ifndef FSI_IB2D_STRUCTURE_STRUCTURE_H
#define FSI_IB2D_STRUCTURE_STRUCTURE_H

#include "ib2d/structure/part.h"

/* A [body NAME]. */
typedef struct {
    const char *name;
    const char *summary;     /* what was chosen for it */
    long first, count;       /* its points */
    long first_fill, n_fill; /* those that fill it */
    long frame;              /* that it is part of, or that holds its pivot; or −1 */
    bool is_rigid, has_pivot;
    double pivot[2], centre[2];       /* as offsets in that frame, or without one as places */
    double angle;                     /* at t = 0, in radians */
    double fluid_mass, fluid_inertia; /* of what a rigid body displaces */
    double size[2];                   /* along x and y */
} fsi_body;

enum { FSI_MAX_PARTS = 24 };

typedef struct {
    long n_points, n_parts;
    long n_given; /* the first points, from files or `shape`; bodies add the rest */
    long n_shown; /* the first points, which results hold; the rest fill rigid bodies */
    fsi_body *bodies;
    long n_bodies;
    bool counts_from_zero; /* in its files */
    double *points;        /* at t = 0, interleaved */
    struct fsi_part parts[FSI_MAX_PARTS];
} fsi_structure;

// NOLINTBEGIN(bugprone-macro-parentheses): `name` is declared
#define FSI_EACH_PART(name, structure) \
    for (struct fsi_part *name = (struct fsi_part *)(structure)->parts; \
         (name) < (structure)->parts + (structure)->n_parts; (name)++)
// NOLINTEND(bugprone-macro-parentheses)

/* NULL if the structure has no such part. */
struct fsi_part *fsi_find_part(const fsi_structure *structure, const fsi_part_kind *kind);
/* Append a part with a zeroed table; `width` 0 takes that of its named columns. */
fsi_status fsi_add_part(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                        long rows, long width, struct fsi_part **out);

/* Zeroed rows at the end of a part's table, which is made if need be. */
fsi_status fsi_append_rows(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                           long count, fsi_mat *rows);

/* The weight by which the force of each point is spread, when the points are at x. */
void fsi_weigh_points(const fsi_structure *structure, const fsi_moment *now, const double *x,
                      double *weights);
void fsi_list_parts(const fsi_structure *structure, fsi_state_list *list);
/* The first part whose restored state makes no sense, or NULL. */
const struct fsi_part *fsi_find_unsound_part(const fsi_structure *structure);

#endif
