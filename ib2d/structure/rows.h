/* The elastic elements of a structure as rows of a linear system. A row has a strain c(X) with the
 * gradient B, and a tension λ = λ₀ + K B δX, which gives the points the force −Bᵀλ. Forces are true
 * ones, per unit depth. */
#ifndef FSI_IB2D_STRUCTURE_ROWS_H
#define FSI_IB2D_STRUCTURE_ROWS_H

#include "ib2d/structure/parts/frames.h"

enum { FSI_ROW_POINTS = 3 };

/* All doubles, so that a list of them is a table. */
typedef struct {
    double point[FSI_ROW_POINTS];    /* −1 after the last */
    double slope[FSI_ROW_POINTS][2]; /* B */
    double frame, lever[FSI_POSE]; /* the frame of a tie that can move, or −1; and B for its pose */
    double stiffness, tension;     /* K and λ₀ */
    double lightness;              /* 1 / the mass of a ghost at its other end; or 0 */
} fsi_element_row;

typedef struct {
    const fsi_structure *structure;
    bool (*takes)(const struct fsi_part *part);
    fsi_element_row *rows;
    long count;
    long first_ghost;                  /* the first of the two rows of each mass */
    long first_published, n_published; /* rows of beams that follow IB2d's law */
    fsi_rigid_system *systems;         /* for each frame; the ties are taken about its pose */
    long n_frames;
} fsi_elements;

/* Whether the fibre's stiffness can be put in rows. */
bool fsi_has_rows(const struct fsi_part *part);
/* Whether they are all of its force, so that it can be stepped implicitly. */
bool fsi_is_all_in_rows(const struct fsi_part *part);
fsi_status fsi_elements_new(fsi_ctx *ctx, const fsi_structure *structure,
                            bool (*takes)(const struct fsi_part *part), fsi_elements *out);
/* About the points x. `tensions` are those last solved for, and `ghosts` where the masses would
 * drift to; either may be NULL. Without the latter, the rows are those that limit an explicit step.
 */
void fsi_linearise(fsi_elements *elements, const fsi_moment *now, const double *x,
                   const double *tensions, const double *ghosts);
/* F += scale Bᵀλ */
void fsi_add_tensions(const fsi_elements *elements, const double *lambda, double scale, double *F);
/* out += scale B v */
void fsi_add_strains(const fsi_elements *elements, const double *v, double scale, double *out);

static inline int fsi_row_points(const fsi_element_row *row)
{
    return row->point[1] < 0 ? 1 : row->point[2] < 0 ? 2 : FSI_ROW_POINTS;
}

#endif
