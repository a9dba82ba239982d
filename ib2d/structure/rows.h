/* The rows of several parts, gathered into one linear system. B is the matrix of their slopes. */
#ifndef FSI_IB2D_STRUCTURE_ROWS_H
#define FSI_IB2D_STRUCTURE_ROWS_H

#include "ib2d/structure/structure.h"

typedef bool fsi_part_filter(const fsi_part *part);

static inline bool fsi_has_rows(const fsi_part *part)
{
    return part->kind->linearise != NULL;
}

/* Whether they are all of its force, so that it can be stepped implicitly. */
static inline bool fsi_is_all_in_rows(const fsi_part *part)
{
    return fsi_has_rows(part) && !part->stays_explicit;
}

static inline bool fsi_has_rows_of_files(const fsi_part *part)
{
    return fsi_has_rows(part) && !part->is_of_bodies;
}

static inline bool fsi_is_of_bodies(const fsi_part *part)
{
    return fsi_has_rows(part) && part->is_of_bodies;
}

typedef struct {
    const fsi_structure *structure;
    bool takes[FSI_MAX_PARTS];
    long first_row[FSI_MAX_PARTS], first_frame[FSI_MAX_PARTS]; /* of each part that it takes */
    fsi_constraint_row *rows; /* their frames are counted among all */
    long count, room;
    fsi_frame_equations *frames;
    long n_frames;
} fsi_row_set;

fsi_status fsi_row_set_new(fsi_ctx *ctx, const fsi_structure *structure, fsi_part_filter *takes,
                           fsi_row_set *out);
/* The multipliers of `about` are those of all the rows, as they were last gathered. */
void fsi_gather_rows(fsi_row_set *rows, fsi_linearisation about);

/* The share of part k in a solution for all the rows. */
fsi_solved_rows fsi_share_of_part(const fsi_row_set *set, long k, fsi_solved_rows all);

/* F += scale Bᵀλ */
void fsi_add_row_forces(const fsi_row_set *rows, const double *lambda, double scale, double *F);
/* out += scale B v */
void fsi_add_row_strains(const fsi_row_set *rows, const double *v, double scale, double *out);

#endif
