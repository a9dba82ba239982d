/* The grid, and the two discretisations on it. */
#ifndef FSI_GRID_H
#define FSI_GRID_H

#include "shared/numerics/matrix.h"

#include <math.h>

/* The 4 × 4 nodes that a point touches start at (i, j); their weights are wx ⊗ wy. */
typedef struct {
    double wx[4], wy[4];
    long i, j;
} fsi_stencil;

/* Rows j − 1, j and j + 1 of both velocity components. */
typedef struct {
    const double *u[3], *v[3];
} fsi_velocity_rows;

typedef struct fsi_grid fsi_grid;

/* All that differs between the schemes. On the staggered grid u lies at (i, j + ½), v at
 * (i + ½, j) and pressure at (i + ½, j + ½); vorticity and scalars always lie at (i, j). */
typedef struct {
    bool staggered;
    /* Half the mean distance between two points drawn from the kernel, in cells. */
    double slip_length;
    /* For each of `count` points, a stencil for u and, if staggered, one for v. */
    void (*locate)(const fsi_grid *grid, long count, const double *points, fsi_stencil *stencils);
    /* r += factor N(u), along one row. */
    void (*advect)(const fsi_grid *grid, const fsi_velocity_rows *rows, double factor, double *rx,
                   double *ry);
} fsi_scheme;

extern const fsi_scheme fsi_collocated_scheme, fsi_staggered_scheme;

/* FSI_INFLOW enters at x = 0 and leaves at x = Lx. */
typedef enum { FSI_PERIODIC, FSI_WALL, FSI_INFLOW, FSI_SLIP } fsi_boundary;

/* A field has ny rows of `stride` values. Entries −1 and nx of a row are its periodic images, so
 * that stencil loops need no edge cases and vectorise. Along an axis that is bounded, these
 * entries, or rows −1 and ny, hold the far boundary's values and the ghosts beyond the boundaries.
 */
struct fsi_grid {
    long nx, ny, stride;
    double lx, ly, dx, dy;
    const fsi_scheme *scheme;
    fsi_boundary boundary[2]; /* along x and y */
};

enum { FSI_ROW_PADDING = 4 };

static inline fsi_grid fsi_grid_of(long nx, long ny, double lx, double ly, const fsi_scheme *scheme)
{
    const long with_images = nx + 2,
               stride = (with_images + FSI_ROW_PADDING - 1) / FSI_ROW_PADDING * FSI_ROW_PADDING;
    return (fsi_grid){.nx = nx,
                      .ny = ny,
                      .stride = stride,
                      .lx = lx,
                      .ly = ly,
                      .dx = lx / (double)nx,
                      .dy = ly / (double)ny,
                      .scheme = scheme};
}

static inline double *fsi_new_rows(fsi_ctx *ctx, const fsi_grid *grid, long rows)
{
    double *block = fsi_alloc(ctx, rows * grid->stride + FSI_ROW_PADDING, sizeof *block);
    return block ? block + FSI_ROW_PADDING : NULL;
}

static inline double *fsi_new_field(fsi_ctx *ctx, const fsi_grid *grid)
{
    double *rows = fsi_new_rows(ctx, grid, grid->ny + 2);
    return rows ? rows + grid->stride : NULL;
}

#define FSI_NEW_FIELD(ctx, grid, field) FSI_GOT((field) = fsi_new_field(ctx, grid))

static inline bool fsi_is_bounded(const fsi_grid *grid, int axis)
{
    return grid->boundary[axis] != FSI_PERIODIC;
}

static inline bool fsi_has_boundaries(const fsi_grid *grid)
{
    return fsi_is_bounded(grid, 0) || fsi_is_bounded(grid, 1);
}

/* Whether nothing passes the two sides at the ends of an axis. */
static inline bool fsi_has_walls(const fsi_grid *grid, int axis)
{
    return grid->boundary[axis] == FSI_WALL || grid->boundary[axis] == FSI_SLIP;
}

static inline double fsi_box_length(const fsi_grid *grid, int axis)
{
    return axis ? grid->ly : grid->lx;
}

/* 0 along an axis that is bounded. */
static inline double fsi_period(const fsi_grid *grid, int axis)
{
    return fsi_is_bounded(grid, axis) ? 0 : fsi_box_length(grid, axis);
}

/* Of the cells in which a structure lies. Code outside this folder knows cells only by these three.
 */
static inline double fsi_cell_width(const fsi_grid *grid, int axis)
{
    return axis ? grid->dy : grid->dx;
}

static inline double fsi_shorter_cell_side(const fsi_grid *grid)
{
    return fmin(grid->dx, grid->dy);
}

static inline double fsi_longer_cell_side(const fsi_grid *grid)
{
    return fmax(grid->dx, grid->dy);
}

/* The cells that a velocity crosses in unit time: |u|/Δx + |v|/Δy. Times Δt, it is the CFL number.
 */
static inline double fsi_crossing_rate(const fsi_grid *grid, const double velocity[2])
{
    return fabs(velocity[0]) / grid->dx + fabs(velocity[1]) / grid->dy;
}

/* For an index at most one period out of range. */
static inline long fsi_wrap(long i, long n)
{
    return i < 0 ? i + n : i >= n ? i - n : i;
}

/* Where an index along an axis is stored. */
static inline long fsi_index(const fsi_grid *grid, int axis, long i)
{
    return fsi_is_bounded(grid, axis) ? i : fsi_wrap(i, axis ? grid->ny : grid->nx);
}

static inline double *fsi_field_row(const fsi_grid *grid, const double *field, long j)
{
    return (double *)field + fsi_index(grid, 1, j) * grid->stride;
}

static inline fsi_mat fsi_field_view(const fsi_grid *grid, double *field)
{
    return (fsi_mat){field, grid->ny, grid->nx, grid->stride, false};
}

/* With its images and ghosts. */
static inline fsi_mat fsi_whole_field(const fsi_grid *grid, double *field)
{
    return (fsi_mat){field - grid->stride - 1, grid->ny + 2, grid->nx + 2, grid->stride, false};
}

/* The same as one run of numbers, padding included. */
static inline double *fsi_field_start(const fsi_grid *grid, double *field)
{
    return field - grid->stride - 1;
}

static inline long fsi_field_size(const fsi_grid *grid)
{
    return (grid->ny + 2) * grid->stride;
}

static inline void fsi_clear_vector_field(const fsi_grid *grid, double *const field[2])
{
    for (int c = 0; c < 2; c++)
        fsi_zero(fsi_field_size(grid), fsi_field_start(grid, field[c]));
}

static inline void fsi_copy_vector_field(const fsi_grid *grid, double *const from[2],
                                         double *const to[2])
{
    for (int c = 0; c < 2; c++)
        fsi_copy(fsi_field_size(grid), fsi_field_start(grid, from[c]),
                 fsi_field_start(grid, to[c]));
}

/* to += factor · from */
static inline void fsi_add_vector_field(const fsi_grid *grid, double factor, double *const from[2],
                                        double *const to[2])
{
    for (int c = 0; c < 2; c++)
        fsi_axpy(fsi_field_size(grid), factor, fsi_field_start(grid, from[c]),
                 fsi_field_start(grid, to[c]));
}

static inline fsi_status fsi_new_vector_field(fsi_ctx *ctx, const fsi_grid *grid, double *field[2])
{
    for (int c = 0; c < 2; c++)
        FSI_NEW_FIELD(ctx, grid, field[c]);
    return FSI_OK;
}

/* Give the nodes on the far boundaries the values of their neighbours. */
static inline void fsi_extend_field(const fsi_grid *grid, double *field)
{
    for (long j = 0; fsi_is_bounded(grid, 0) && j < grid->ny; j++)
        field[j * grid->stride + grid->nx] = field[j * grid->stride + grid->nx - 1];
    if (fsi_is_bounded(grid, 1))
        fsi_copy(grid->nx + 1, field + (grid->ny - 1) * grid->stride,
                 field + grid->ny * grid->stride);
}

static inline void fsi_wrap_row(const fsi_grid *grid, double *row)
{
    row[-1] = row[grid->nx - 1];
    row[grid->nx] = row[0];
}

static inline void fsi_wrap_field(const fsi_grid *grid, double *field)
{
    for (long j = 0; j < grid->ny; j++)
        fsi_wrap_row(grid, fsi_field_row(grid, field, j));
}

/* Coordinate `axis` of node number `index` of velocity component `component`. */
static inline double fsi_node(const fsi_grid *grid, int component, int axis, long index)
{
    const double shift = grid->scheme->staggered && component != axis ? 0.5 : 0;
    return ((double)index + shift) * (axis ? grid->dy : grid->dx);
}

/* Move a field between the scalar nodes and the nodes of a velocity component, by averaging on the
 * staggered grid. `toward` is +1 for the value at the velocity node (i, j), −1 for the reverse. */
static inline double fsi_shifted(const fsi_grid *grid, const double *field, int component,
                                 long toward, long i, long j)
{
    const double here = fsi_field_row(grid, field, j)[i];
    if (!grid->scheme->staggered)
        return here;
    const long next_i = component == 1 ? fsi_index(grid, 0, i + toward) : i,
               next_j = component == 0 ? j + toward : j;
    return (here + fsi_field_row(grid, field, next_j)[next_i]) / 2;
}

/* A period of 0 leaves x alone. */
static inline double fsi_fold(double x, double period)
{
    return period > 0 ? x - period * floor(x / period) : x;
}

/* Split a position, in cells, into the node below it (in [0, n)) and the fraction beyond that. A
 * position that has blown up gives node 0, so that nothing is written out of bounds. */
static inline long fsi_node_below(double cells, long n, double *fraction)
{
    const double whole = floor(cells);
    *fraction = cells - whole;
    if (whole >= 0 && whole < (double)n)
        return (long)whole;
    return fabs(whole) < 1e15 ? fsi_wrap((long)whole % n, n) : 0;
}

#endif
