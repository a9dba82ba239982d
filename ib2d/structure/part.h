/* A part of a structure: all its springs, or all its masses, or its rigid frames. Each kind of part
 * owns its force, its linearisation and its state, in one file of parts/. */
#ifndef FSI_IB2D_STRUCTURE_PART_H
#define FSI_IB2D_STRUCTURE_PART_H

#include "ib2d/fluid/solver.h"
#include "ib2d/structure/constraint.h"
#include "ib2d/structure/state_list.h"
#include "shared/data/snapshot.h"
#include "shared/io/table.h"
#include "shared/options/options.h"

typedef struct fsi_part fsi_part;

/* The laws that a case's script gives. */
typedef struct {
    void *script;
    /* F_m of one record; for a three-element muscle, z, c_P and A too. */
    fsi_status (*muscle)(fsi_ctx *ctx, void *script, const fsi_part *part, long record,
                         double speed, double length, double *results);
    /* Adds to F. */
    fsi_status (*user_force)(fsi_ctx *ctx, void *script, double *F);
} fsi_scripted_laws;

/* What a part may read, once, when a simulation starts. */
typedef struct {
    const fsi_options *options;
    const fsi_fluid *fluid;
    const fsi_scripted_laws *scripted;
} fsi_surroundings;

typedef struct {
    const char *name; /* in messages and checkpoints */

    /* Its file, if it has one. Then it is listed in parts/file_kinds.c. */
    const char *extension;
    fsi_option enabled_by;  /* its switch; OPT_COUNT if the file's presence is enough */
    bool uncounted;         /* the file has no count on line 1 */
    bool count_is_honoured; /* lines past the count are not used */
    int indices;            /* leading columns that are point numbers */
    int indexed_records;    /* if positive, only so many rows have them */
    int required;           /* columns that every line has */
    int optional;           /* further ones that it may have; 1 if absent */
    /* The table's columns as hooks see them, ending in NULL: the file's, then any state. Without
     * them the table is as wide as the file. */
    const char *const *columns;

    const fsi_law *law; /* its elastic energy, if it has one */
    const char
        *missing_in_rom; /* what a reduced model cannot represent; NULL if `law` is all of it */
    const char *why_not_implicit; /* why the implicit step cannot be taken with it; or NULL */
    bool is_local; /* `force` takes each record alone, loads only its points, and cannot fail */

    /* Each function may be NULL. These two follow the reading of its file, and the start of a run.
     */
    fsi_status (*prepare)(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part);
    fsi_status (*start)(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part);

    /* Its force at H. It writes to the loads alone, so its step may be repeated or dropped. */
    fsi_status (*force)(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads);
    /* Set the weights of the points when they are at x, in place of the usual Δs. */
    void (*weigh)(const fsi_part *part, const fsi_step_points *now, const double *x,
                  double *weights);

    /* The same force as rows, for the implicit step and for the choice of a step. `linearise` fills
     * in the equations of its frames too, and returns the number of rows, which may vary. */
    long (*most_rows)(const fsi_part *part);
    long (*count_frames)(const fsi_part *part);
    long (*linearise)(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames);

    /* Before `linearise`: set X_guess of the points that it moves itself, and find what it touches.
     */
    void (*predict)(fsi_part *part, const fsi_step_points *now, fsi_bdf bdf);
    /* After a solve: true if it now wants other rows, and the solve to be repeated. It may not add
     * rows if this is the `last_chance`. */
    bool (*revise)(fsi_part *part, const fsi_solved_rows *solved, bool last_chance);

    /* Advance its own state once a step is accepted, and X holds the new positions. `solved` is
     * NULL if its force was explicit. */
    void (*commit)(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved);
    /* Why the run cannot go on after the last step; a phrase for a message, or NULL. */
    const char *(*why_must_stop)(const fsi_part *part);
    /* What changes in time; without this function, its table. */
    void (*list_state)(const fsi_part *part, fsi_state_list *list);
    /* Whether a restored state names only points that exist. Without this function, the columns of
     * `indices` are checked. */
    bool (*is_sound)(const fsi_part *part, long n_points);
    /* Add what pictures and field files show of it. */
    void (*show)(const fsi_part *part, fsi_snapshot *snapshot);
} fsi_part_kind;

#define FSI_COLUMNS(...) \
    (const char *const[]) \
    { \
        __VA_ARGS__, NULL \
    }

struct fsi_part {
    const fsi_part_kind *kind;
    const char *name;    /* in checkpoints */
    fsi_mat table;       /* a row for each record; point numbers count from 0 */
    long room;           /* for rows that are appended */
    fsi_table file;      /* as read, for line numbers; empty for a made shape */
    void *data;          /* the kind's own */
    bool stays_explicit; /* its rows are not all of its force, so they only limit the step */
    bool is_of_bodies;   /* from [body] sections, so its rows are solved for under either stepper */
    double frequency;    /* the highest that it imposes on the motion, in cycles; or 0 */
};

#endif
