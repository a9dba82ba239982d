#include "ib2d/fibres/fibres.h"

/* Poroelastic points see the forces above them, and porous points see all. */
const fsi_fibre_model *const fsi_fibre_models[] = {&fsi_springs,
                                                   &fsi_noninvariant_beams,
                                                   &fsi_poroelastic,
                                                   &fsi_damped_springs,
                                                   &fsi_beams,
                                                   &fsi_targets,
                                                   &fsi_masses,
                                                   &fsi_muscles,
                                                   &fsi_hill_muscles,
                                                   &fsi_user_force,
                                                   &fsi_coagulation,
                                                   &fsi_porous,
                                                   &fsi_links,
                                                   &fsi_tracers,
                                                   NULL};

fsi_term fsi_fibre_term(const fsi_sim *sim, const fsi_fibre *fibre)
{
    return (fsi_term){fibre->model->law, fibre->table, 2 * sim->n, {sim->box[0], sim->box[1]}};
}

fsi_status fsi_elastic_force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre)
{
    (void)ctx;
    const fsi_term term = fsi_fibre_term(sim, fibre);
    term.law->force(&term, sim->H, sim->F);
    return FSI_OK;
}

fsi_status fsi_anchor_at_points(fsi_ctx *ctx, const double *points, long n_points, fsi_fibre *fibre)
{
    (void)ctx;
    (void)n_points;
    for (long i = 0; i < fibre->table.rows; i++) {
        double *row = fsi_row(fibre->table, i);
        fsi_copy(2, points + 2 * (long)row[0], row + 2);
    }
    return FSI_OK;
}
