#include "rom/selection/window.h"

#include "rom/data/split.h"
#include "shared/energy/learned.h"

/* POD coordinates. Starts that are exact without refining can afford more of them. */
enum { MAX_COORDINATES = 12, MAX_DISPLACEMENT_MODES = 16 };

fsi_status fsi_identify_modes(fsi_ctx *ctx, fsi_window *window)
{
    const fsi_problem *problem = window->problem;
    if (problem->data.n_inputs > 0)
        return FSI_OK;
    if (!fsi_force_is_learned(problem))
        FSI_TRY(fsi_displacement_modes(ctx, &window->data, MAX_DISPLACEMENT_MODES, &window->modes));
    fsi_dataset *alike; /* runs at other parameters have other modes */
    FSI_NEW(ctx, alike, 1);
    *alike = window->reduced;
    alike->count = alike->n_parameters > 0 ? 1 : alike->count;
    return fsi_hankel_of(ctx, alike, !fsi_force_is_identity(problem), &window->hankel);
}

static fsi_status about_centroid(fsi_ctx *ctx, const fsi_dataset *data, fsi_dataset *out)
{
    FSI_TRY(fsi_dataset_view(ctx, data, out));
    for (fsi_samples *series = out->series; series < out->series + out->count; series++) {
        FSI_CLONE_MAT(ctx, series->x, series->x);
        fsi_remove_translation(series->x);
    }
    return FSI_OK;
}

/* Two more coordinates, of order 1 too, so that the state learns what a body's speed depends on. */
static fsi_status append_velocity(fsi_ctx *ctx, const fsi_dataset *data, fsi_dataset *shape)
{
    double squares = 0, count = 0, from[2], to[2];
    for (long s = 0; s < data->count; s++) {
        const fsi_samples *series = &data->series[s];
        const fsi_mat q = shape->series[s].x;
        fsi_mat *both = &shape->series[s].x;
        FSI_NEW_MAT(ctx, *both, q.rows, q.cols + 2);
        fsi_mat_copy(q, fsi_cols(*both, 0, q.cols));
        for (long k = 0; k < q.rows; k++) {
            const long before = fsi_max(0, k - 1), after = fsi_min(q.rows - 1, k + 1);
            fsi_centroid(data->l / 2, fsi_row(series->x, before), from);
            fsi_centroid(data->l / 2, fsi_row(series->x, after), to);
            for (int axis = 0; axis < 2; axis++) {
                const double speed = FSI_AT(*both, k, q.cols + axis) =
                    (to[axis] - from[axis]) / (series->at[after] - series->at[before]);
                squares += isnan(speed) ? 0 : speed * speed;
            }
            count++;
        }
    }
    FSI_EACH_SERIES (series, shape)
        fsi_mat_add(sqrt(count / squares), fsi_cols(series->x, shape->l, 2), 0,
                    fsi_cols(series->x, shape->l, 2));
    shape->l += 2;
    return FSI_OK;
}

static fsi_status reduce_shapes(fsi_ctx *ctx, fsi_window *whole, fsi_window *head)
{
    const fsi_problem *problem = whole->problem;
    fsi_dataset shapes = problem->data;
    fsi_reduction *reduction;
    if (!problem->allows_readout)
        return FSI_OK;
    if (problem->travels)
        FSI_TRY(about_centroid(ctx, &problem->data, &shapes));
    FSI_NEW(ctx, reduction, 1);
    whole->shape_reduction = head->shape_reduction = reduction;
    FSI_TRY(fsi_reduce(ctx, &shapes, MAX_COORDINATES, false, reduction, &whole->shape));
    if (problem->travels)
        FSI_TRY(append_velocity(ctx, &problem->data, &whole->shape));
    return fsi_hold_back(ctx, &whole->shape, &head->shape);
}

fsi_status fsi_make_windows(fsi_ctx *ctx, const fsi_problem *problem, fsi_window *whole,
                            fsi_window *head)
{
    const bool identity = fsi_force_is_identity(problem),
               has_exact_start = identity || (problem->at_rest && problem->data.count > 1);
    fsi_reduction *reduction;
    FSI_NEW(ctx, reduction, 1);
    *head = *whole =
        (fsi_window){.problem = problem, .reduction = reduction, .data = problem->data};
    whole->has_flow = problem->has_flow;
    FSI_TRY(fsi_reduce(ctx, &problem->data,
                       has_exact_start ? FSI_LEARNED_MAX_RANK : MAX_COORDINATES, identity,
                       reduction, &whole->reduced));
    FSI_TRY(fsi_hold_back(ctx, &whole->data, &head->data));
    FSI_TRY(fsi_hold_back(ctx, &whole->reduced, &head->reduced));
    FSI_TRY(reduce_shapes(ctx, whole, head));
    FSI_TRY(fsi_identify_modes(ctx, head));
    return fsi_identify_modes(ctx, whole);
}
