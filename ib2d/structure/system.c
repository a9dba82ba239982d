#include "ib2d/structure/system.h"

fsi_status fsi_place_points(fsi_ctx *ctx, fsi_system *system)
{
    const fsi_grid *grid = &system->fluid.grid;
    const long n = system->structure.n_points;
    fsi_step_points *now = &system->now;
    fsi_loads *loads = &system->loads;
    *now = (fsi_step_points){.n = n,
                             .box = {fsi_period(grid, 0), fsi_period(grid, 1)},
                             .spacing = fsi_shorter_cell_side(grid) / 2,
                             .dt = system->fluid.dt};
    double **const vectors[] = {&now->X,       &now->X_old,     &now->X_new,
                                &now->X_guess, &now->H,         &now->H_old,
                                &loads->F,     &loads->seepage, &loads->porous_velocity};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], 2 * n);
    FSI_NEW(ctx, loads->weight, n);
    fsi_copy(2 * n, system->structure.points, now->X);
    fsi_copy(2 * n, now->X, now->H);
    fsi_weigh_points(&system->structure, now, now->X, loads->weight);
    return fsi_coupling_new(ctx, grid, grid->scheme, n, &system->coupling);
}

static bool reaches_across(const fsi_part *part, const fsi_step_points *now, int axis)
{
    for (long i = 0; i < part->table.rows; i++)
        for (long k = 1; k < part->kind->indices; k++) {
            const double *row = fsi_row(part->table, i);
            if (fabs(now->X[2 * (long)row[k] + axis] - now->X[2 * (long)row[k - 1] + axis]) >
                now->box[axis] / 2)
                return true;
        }
    return false;
}

/* A spring that grew past half the box would flip to its other image, as it does in IB2d. Points
 * are never folded into the box, so an element that starts whole needs no images. */
void fsi_drop_needless_images(fsi_system *system)
{
    for (int axis = 0; axis < 2; axis++) {
        bool is_needed = false;
        FSI_EACH_PART (part, &system->structure) {
            const bool may_join_any_points =
                !part->kind->law && part->kind->indices > 0 && !part->is_of_bodies;
            is_needed =
                is_needed || may_join_any_points || reaches_across(part, &system->now, axis);
        }
        system->now.box[axis] = is_needed ? system->now.box[axis] : 0;
    }
}

/* The far boundaries lie among the ghosts. */
static fsi_mat stored_field(const fsi_grid *grid, double *field)
{
    return fsi_has_boundaries(grid) ? fsi_whole_field(grid, field) : fsi_field_view(grid, field);
}

void fsi_list_flow(const fsi_system *system, fsi_state_list *list)
{
    fsi_list_array(list, "u", stored_field(&system->fluid.grid, system->fluid.u[0]));
    fsi_list_array(list, "v", stored_field(&system->fluid.grid, system->fluid.u[1]));
}

void fsi_list_point_state(const fsi_system *system, fsi_state_list *list)
{
    fsi_list_array(list, "half_step_points", fsi_view(system->now.H, system->now.n, 2));
    fsi_list_array(list, "seepage", fsi_view(system->loads.seepage, system->now.n, 2));
}

void fsi_list_concentration(const fsi_system *system, fsi_state_list *list)
{
    if (system->concentration.C)
        fsi_list_array(list, "concentration",
                       stored_field(&system->fluid.grid, system->concentration.C));
}
