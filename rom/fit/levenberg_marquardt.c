#include "rom/fit/levenberg_marquardt.h"

#include <math.h>

static const double first_damping = 1e-3;
enum { SLOW_RISES = 2 };

fsi_status fsi_minimiser_new(fsi_ctx *ctx, const fsi_least_squares_problem *problem, void *data,
                             long n, long blocks, long own, fsi_minimiser *out)
{
    *out = (fsi_minimiser){
        .problem = problem, .data = data, .count = n + blocks * own, .damping = first_damping};
    double **const vectors[] = {&out->size, &out->offset, &out->ridge, &out->step};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], out->count);
    for (long k = 0; k < out->count; k++)
        out->size[k] = 1;
    return fsi_normal_new(ctx, n, blocks, own, &out->normal);
}

/* After this share of the step. */
static double penalty(const fsi_minimiser *m, double share)
{
    double sum = 0;
    for (long k = 0; k < m->count; k++)
        sum += m->ridge[k] * pow(m->offset[k] + share * m->step[k], 2);
    return sum;
}

/* Add the ridge to the equations, and set Marquardt's scaling of the damping. */
static void regularise(const fsi_minimiser *m)
{
    double mean = 1e-300;
    for (long k = 0; k < m->count; k++) {
        double *diagonal = fsi_normal_diagonal(&m->normal, k);
        *diagonal += m->ridge[k];
        *fsi_normal_gradient(&m->normal, k) += m->ridge[k] * m->offset[k];
        m->normal.scaling[k] = *diagonal;
        mean += *diagonal * m->size[k] * m->size[k] / (double)m->count;
    }
    for (long k = 0; k < m->count; k++)
        m->normal.scaling[k] += m->problem->curvature_floor * mean / (m->size[k] * m->size[k]);
}

/* Raise the damping until a step lowers the objective, and update the loss. False if none does. */
static bool find_step(fsi_minimiser *m, double objective, double *loss)
{
    const fsi_least_squares_problem *problem = m->problem;
    for (int attempt = 0; attempt < problem->max_attempts; attempt++) {
        if (fsi_normal_solve(&m->normal, m->damping, problem->bound_rule, m->step)) {
            *loss = problem->try_step(m->data, m->step);
            if (*loss + penalty(m, 1) < objective) {
                m->damping /= attempt == 0 ? problem->fast_fall : problem->slow_fall;
                m->damping = fmax(problem->min_damping, m->damping);
                return true;
            }
            if (problem->reject)
                problem->reject(m->data);
        }
        m->damping *= attempt < SLOW_RISES ? problem->slow_rise : problem->fast_rise;
    }
    return false;
}

void fsi_minimise(const fsi_ctx *ctx, fsi_minimiser *m, long iterations, double tolerance)
{
    int stalls = 0;
    fsi_zero(m->count, m->step); /* a failed step may not have been finite */
    for (long left = iterations; left > 0 && !fsi_stopping(ctx);) {
        double loss = m->problem->linearise(m->data, m);
        if (!isfinite(loss))
            return;
        regularise(m);
        const double before = loss + penalty(m, 0);
        if (!find_step(m, before, &loss))
            return;
        fsi_axpy(m->count, 1, m->step, m->offset);
        stalls = loss + penalty(m, 0) > (1 - tolerance) * before ? stalls + 1 : 0;
        left = stalls == m->problem->max_stalls ? 0 : left - 1;
        if (m->problem->accept && !m->problem->accept(m->data, loss, left))
            return;
    }
}

fsi_status fsi_extend_losses(fsi_ctx *ctx, long count, fsi_mat *losses)
{
    const fsi_mat earlier = *losses;
    FSI_NEW_MAT(ctx, *losses, 1, earlier.cols + count);
    fsi_copy(earlier.cols, earlier.a, losses->a);
    losses->cols = earlier.cols;
    return FSI_OK;
}
