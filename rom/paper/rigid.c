#include "rom/paper/rigid.h"

#include "shared/data/outline.h"

/* Shares of the largest motion about the centroid. */
static const double max_deformation = 0.1, max_wander = 0.02;

typedef struct {
    double motion, deformation, wander; /* the largest of each, as lengths */
    double turn, steps;                 /* in all; the former in radians */
} extents;

static extents measure(const fsi_dataset *data, const double *drift)
{
    const long n = data->l / 2;
    extents most = {0};
    FSI_EACH_SERIES (series, data)
        for (long k = 1; k < series->x.rows; k++) {
            const double *first = series->x.a, *x = fsi_row(series->x, k);
            double from[2], to[2], deformation;
            fsi_centroid(n, first, from);
            fsi_centroid(n, x, to);
            fsi_best_fit_rotation(n, first, x, &deformation);
            const double turn = fabs(fsi_best_fit_rotation(n, fsi_row(series->x, k - 1), x, NULL));
            most.turn += isnan(turn) ? 0 : turn;
            most.steps += isnan(turn) ? 0 : series->at[k] - series->at[k - 1];
            const double dx = to[0] - from[0], dy = to[1] - from[1], at = series->at[k];
            most.deformation = fmax(most.deformation, deformation);
            most.wander = fmax(most.wander, drift ? hypot(dx - at * drift[0], dy - at * drift[1])
                                                  : hypot(dx, dy));
            for (long i = 0; i < 2 * n; i += 2)
                most.motion =
                    fmax(most.motion, hypot(x[i] - first[i] - dx, x[i + 1] - first[i + 1] - dy));
        }
    return most;
}

bool fsi_moves_rigidly(const fsi_dataset *data)
{
    const extents most = measure(data, NULL);
    return most.deformation < max_deformation * most.motion;
}

double fsi_turn_per_step(const fsi_dataset *data)
{
    const extents all = measure(data, NULL);
    return all.turn / all.steps;
}

bool fsi_centroid_follows(const fsi_dataset *data, const double *drift)
{
    const extents most = measure(data, drift);
    return most.wander < max_wander * most.motion;
}
