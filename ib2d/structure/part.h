/* A structure: its points, and the fibre models that act on them. */
#ifndef FSI_IB2D_STRUCTURE_PART_H
#define FSI_IB2D_STRUCTURE_PART_H

#include "ib2d/fluid/solver.h"
#include "ib2d/structure/moment.h"
#include "shared/io/table.h"
#include "shared/options/options.h"

struct fsi_part;

/* The laws that a case's script gives. */
typedef struct {
    void *script;
    /* F_m of one record; for a three-element muscle, z, c_P and A too. */
    fsi_status (*muscle)(fsi_ctx *ctx, void *script, const struct fsi_part *part, long record,
                         double speed, double length, double *results);
    /* Adds to F. */
    fsi_status (*user_force)(fsi_ctx *ctx, void *script, double *F);
} fsi_scripted_laws;

/* What a model may read, once, when a simulation starts. */
typedef struct {
    const fsi_options *options;
    const fsi_fluid *fluid;
    const fsi_scripted_laws *scripted;
} fsi_surroundings;

/* A fibre model. To add one, write a file here and list it in fibres.h and models.c. */
typedef struct {
    const char *name;       /* in messages and checkpoints */
    const char *extension;  /* of its file */
    fsi_option enabled_by;  /* its switch; OPT_COUNT if the file's presence is enough */
    bool uncounted;         /* the file has no count on line 1 */
    bool count_is_honoured; /* lines past the count are not used */
    bool never_changes;     /* so checkpoints leave its table out */
    bool is_local;    /* `force` takes each record alone, loads only its points, and cannot fail */
    int indices;      /* leading columns that are point numbers */
    int indexed_rows; /* if positive, only so many rows have them */
    int required;     /* columns that every line has */
    int optional;     /* further ones that it may have; 1 if absent */
    /* The table's columns as hooks see them, ending in NULL: the file's, then any state. Without
     * them the table is as wide as the file. */
    const char *const *columns;
    const fsi_law *law;     /* the energy whose stiffness limits the time step, if any */
    const char *beyond_rom; /* what a reduced model cannot represent; NULL if `law` is all of it */

    /* Each may be NULL. */
    fsi_status (*prepare)(fsi_ctx *ctx, const double *points, long n_points, struct fsi_part *part);
    fsi_status (*start)(fsi_ctx *ctx, const fsi_surroundings *around, struct fsi_part *part);
    /* Stage 3. It writes to the loads alone, so it may be asked again, or its step be dropped. */
    fsi_status (*force)(fsi_ctx *ctx, const struct fsi_part *part, const fsi_moment *now,
                        const fsi_loads *loads);
    /* Stage 8: advance the model's own state, once the step is accepted. */
    void (*commit)(struct fsi_part *part, const fsi_moment *now);
} fsi_part_kind;

#define FSI_COLUMNS(...) \
    (const char *const[]) \
    { \
        __VA_ARGS__, NULL \
    }

struct fsi_part {
    const fsi_part_kind *kind;
    fsi_mat table;    /* point numbers count from 0; checkpoints hold it whole */
    long room;        /* for rows that are appended */
    fsi_table file;   /* as read, for line numbers; empty for a made shape */
    const void *data; /* the model's own, which does not change in time */
};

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

/* NULL if the structure has no such model. */
struct fsi_part *fsi_find_part(const fsi_structure *structure, const fsi_part_kind *kind);
/* Append a model with a zeroed table; `width` 0 takes that of its named columns. */
fsi_status fsi_add_part(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                        long rows, long width, struct fsi_part **out);

/* Zeroed rows at the end of a model's table, which is made if need be. */
fsi_status fsi_append_rows(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                           long count, fsi_mat *rows);

/* Helpers for writing a model. */
fsi_term fsi_part_term(const struct fsi_part *part, const fsi_moment *now);
/* The `force` of a model that is the gradient of its `law`. */
fsi_status fsi_elastic_force(fsi_ctx *ctx, const struct fsi_part *part, const fsi_moment *now,
                             const fsi_loads *loads);
/* The `prepare` of a model whose columns 2 and 3 start at the position of its point. */
fsi_status fsi_anchor_at_points(fsi_ctx *ctx, const double *points, long n_points,
                                struct fsi_part *part);
/* The `start` of a model whose law is a script's: its data become the fsi_scripted_laws. */
fsi_status fsi_start_scripted(fsi_ctx *ctx, const fsi_surroundings *around, struct fsi_part *part);

typedef struct {
    double length, direction[2];
    double results[4]; /* of its script */
} fsi_muscle_state;

/* Set its length and direction. Returns the speed at which the length changes. */
double fsi_muscle_motion(const struct fsi_part *part, long record, const fsi_moment *now,
                         fsi_muscle_state *out);
fsi_status fsi_activate_muscle(fsi_ctx *ctx, const struct fsi_part *part, long record,
                               const fsi_moment *now, fsi_muscle_state *out);

#endif
