/* What the parts of a structure see of a step, and what they give it. */
#ifndef FSI_IB2D_STRUCTURE_STEP_POINTS_H
#define FSI_IB2D_STRUCTURE_STEP_POINTS_H

#include "shared/energy/energy.h"

/* The points during a step. Arrays are interleaved, and never folded into the box. */
typedef struct {
    long n;
    double box[2];  /* the periods; 0 along an axis on which no images are taken */
    double spacing; /* Δs = min(Δx, Δy)/2, the usual weight of a point */
    long step;      /* those finished */
    double time;    /* at its start; summed step by step, as in IB2d */
    double dt;
    double hook_time;  /* the time that hooks and drives are given */
    double force_time; /* the time at which the forces are taken */
    double lag;        /* since the forces of the step before */
    double *X;         /* positions at its start */
    double *X_old;     /* those a step earlier */
    double *X_new;     /* those at its end, until the step is accepted */
    double *X_guess;   /* a guess of those, about which rows are linearised */
    double *H;         /* those at which its forces are taken */
    double *H_old;     /* the same of the step before */
} fsi_step_points;

typedef struct {
    double *F;       /* force densities at H */
    double *seepage; /* poroelastic velocity */
    double *porous_velocity;
    double *weight; /* by which each point's force is spread */
} fsi_loads;

static inline bool fsi_is_point(double number, long n_points)
{
    return number >= 0 && number < (double)n_points;
}

/* The nearest image of x_b − x_a. Point numbers come as they stand in tables. */
static inline void fsi_separation(const fsi_step_points *now, const double *x, double a, double b,
                                  double d[2])
{
    for (long c = 0; c < 2; c++)
        d[c] = fsi_nearest_image(x[2 * (long)b + c] - x[2 * (long)a + c], now->box[c]);
}

/* The length at x of the pair that a record starts with, and its direction, which is zero if the
 * points coincide. */
static inline double fsi_pair_length(const fsi_step_points *now, const double *x,
                                     const double *record, double e[2])
{
    fsi_separation(now, x, record[0], record[1], e);
    const double length = sqrt(e[0] * e[0] + e[1] * e[1]);
    for (long c = 0; length > 0 && c < 2; c++)
        e[c] /= length;
    return length;
}

/* F_a += T and F_b −= T, for that pair. */
static inline void fsi_pull(const fsi_loads *loads, const double *record, const double T[2])
{
    for (long c = 0; c < 2; c++) {
        loads->F[2 * (long)record[0] + c] += T[c];
        loads->F[2 * (long)record[1] + c] -= T[c];
    }
}

/* Component c of the velocity of point a, from its last two half steps. */
static inline double fsi_point_velocity(const fsi_step_points *now, double a, long c)
{
    return (now->H[2 * (long)a + c] - now->H_old[2 * (long)a + c]) / now->lag;
}

#endif
