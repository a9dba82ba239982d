/* Changing the forces on a simulation between its steps. */
#include "api/simulation/stepping.h"

static fsi_status push(fsirom_simulation *s, const double *forces)
{
    fsi_sim *sim = s->sim;
    const long count = 2 * sim->system.structure.n_shown;
    FSI_TRY(s->status);
    if (forces && !fsi_all_finite(count, forces))
        return FSI_REFUSE(&s->ctx, "%s: a force is not finite; give numbers", sim->folder);
    if (!sim->extra_force)
        FSI_NEW(&s->ctx, sim->extra_force, 2 * sim->system.now.n);
    if (forces)
        fsi_copy(count, forces, sim->extra_force);
    else
        fsi_zero(count, sim->extra_force);
    return FSI_OK;
}

fsirom_status fsirom_simulation_push(fsirom_simulation *simulation, const double *forces,
                                     fsirom_error *error)
{
    return fsi_answer(&simulation->ctx, push(simulation, forces), error);
}

long fsirom_simulation_targets(const fsirom_simulation *simulation, long *points, double *anchors)
{
    const fsi_part *targets = fsi_find_part(&simulation->sim->system.structure, &fsi_targets);
    const fsi_mat places = fsi_anchors_of(simulation);
    for (long k = 0; points && k < places.rows; k++)
        points[k] = (long)FSI_AT(targets->table, k, 0);
    if (anchors && places.rows > 0)
        fsi_mat_copy(places, fsi_view(anchors, places.rows, 2));
    return places.rows;
}

static fsi_status move_targets(fsirom_simulation *s, const double *anchors)
{
    const fsi_mat places = fsi_anchors_of(s);
    FSI_TRY(s->status);
    if (places.rows == 0)
        return FSI_REFUSE(&s->ctx, "%s: has no target points; add a .target file, or give forces",
                          s->sim->folder);
    if (!anchors || !fsi_all_finite(2 * places.rows, anchors))
        return FSI_REFUSE(&s->ctx, "%s: an anchor is not finite; give numbers", s->sim->folder);
    if (!s->anchors)
        FSI_NEW(&s->ctx, s->anchors, 2 * places.rows);
    fsi_copy(2 * places.rows, anchors, s->anchors);
    fsi_mat_copy(fsi_view(anchors, places.rows, 2), places);
    s->has_new_anchors = true;
    return FSI_OK;
}

fsirom_status fsirom_simulation_move_targets(fsirom_simulation *simulation, const double *anchors,
                                             fsirom_error *error)
{
    return fsi_answer(&simulation->ctx, move_targets(simulation, anchors), error);
}
