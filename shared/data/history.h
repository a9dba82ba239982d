/* What a simulation records for its report. */
#ifndef FSI_HISTORY_H
#define FSI_HISTORY_H

#include "shared/numerics/matrix.h"

/* Columns of the diagnostics; NaN where one does not apply. */
typedef enum {
    FSI_STEP,
    FSI_TIME,
    FSI_KINETIC,
    FSI_ELASTIC, /* energies, per unit depth */
    FSI_CFL,
    FSI_MAX_SPEED,
    FSI_MEAN_U,
    FSI_DIVERGENCE,
    FSI_DRAG,
    FSI_LIFT,          /* force of the fluid on the target points */
    FSI_PRESSURE_JUMP, /* from the point of the box farthest from the centroid to the centroid */
    FSI_VORTEX_ERROR,  /* largest difference from the exact Taylor-Green velocity */
    FSI_AREA,
    FSI_CENTRE_X,
    FSI_CENTRE_Y,
    FSI_TURN,        /* clockwise, in radians, folded into (−π, π] */
    FSI_DEFORMATION, /* largest distance from the rigidly moved first shape */
    FSI_WAVE,        /* amplitude of the first sine mode of y along the points */
    FSI_DIAGNOSTIC_COUNT
} fsi_diagnostic;

/* Rows taken every `stride` steps. When it is full, every second row goes and the stride doubles,
 * so memory is bounded and a run that is extended keeps what an unbroken one would. */
typedef struct {
    fsi_mat rows; /* all the room; column 0 is the step */
    long count, stride;
} fsi_log;

/* `steps` is the expected length of the run. */
fsi_status fsi_log_new(fsi_ctx *ctx, long capacity, long width, long steps, fsi_log *out);
/* The row to fill for this step, or NULL if none is due. */
double *fsi_log_row(fsi_log *log, long step);

static inline fsi_mat fsi_logged(const fsi_log *log)
{
    return fsi_rows(log->rows, 0, log->count);
}

/* The columns of each body in a history; its angle is in degrees, anticlockwise. A probe has u, v
 * and p. */
enum {
    FSI_BODY_X,
    FSI_BODY_Y,
    FSI_BODY_ANGLE,
    FSI_BODY_FX,
    FSI_BODY_FY,
    FSI_BODY_TORQUE,
    FSI_BODY_COLUMNS
};
enum { FSI_PROBE_COLUMNS = 3 };
/* A row of the bodies' log has the step, the time, the step's length, and then those columns. */
enum { FSI_STEP_LENGTH = 2, FSI_FIRST_BODY };

typedef struct {
    const char *name, *summary; /* the summary may be NULL */
    double size[2];             /* along x and y */
} fsi_body_facts;

typedef struct {
    fsi_log diagnostics;
    fsi_log bodies;
    fsi_body_facts *facts;
    long n_bodies;
    bool step_varies;
    /* A row of the film is: step, time, the shown points, the shown tracers, and the vorticity. */
    fsi_log film;
    long n_points, point_stride, n_tracers, tracer_stride; /* shown, and how many each stands for */
    long width, height, block; /* of the picture, and the cells along the side of a pixel */
    double box[2], cell[2];
} fsi_history;

/* The entries of the array `film_layout` in a checkpoint. */
enum {
    FSI_FILM_POINTS,
    FSI_FILM_TRACERS,
    FSI_FILM_WIDTH,
    FSI_FILM_HEIGHT,
    FSI_FILM_BLOCK,
    FSI_FILM_CELL,
    FSI_FILM_BOX = FSI_FILM_CELL + 2,
    FSI_FILM_LAYOUT = FSI_FILM_BOX + 2
};

/* A body that runs along most of the box is taken for a wall. */
static inline bool fsi_is_a_wall(const fsi_history *history, long body)
{
    return history->facts[body].size[0] > 0.75 * history->box[0];
}

/* The reference length of a body: its height, or its length if it is a line along the flow. */
static inline double fsi_body_length(const fsi_body_facts *body)
{
    return body->size[1] > 1e-2 * body->size[0] ? body->size[1] : body->size[0];
}

#endif
