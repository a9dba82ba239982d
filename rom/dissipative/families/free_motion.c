#include "rom/dissipative/families/free_motion.h"

static const double force_frequency = 1e-5; /* 1/steps, of its stiffest mode */

bool fsi_suits_free_motion(const fsi_problem *problem)
{
    return fsi_allows_constant_coupling(problem) && fsi_allows_damping(problem, false) &&
           !problem->at_rest && (problem->is_points || !fsi_force_is_learned(problem));
}

fsi_status fsi_attach_weak_force(fsi_ctx *ctx, const fsi_window *window,
                                 const fsi_candidate *candidate, fsi_dissipative_fit *finished)
{
    (void)candidate;
    fsi_dissipative *model = &finished->model;
    double stiffness;
    if (fsi_force_is_learned(window->problem))
        FSI_TRY(fsi_reduced_energy(ctx, window->reduction, &model->energy));
    FSI_TRY(fsi_energy_stiffness(ctx, &model->energy, model->x_initial.a, &stiffness));
    const double weak = force_frequency / fmax(1e-100, fsi_mat_norm(model->R) * sqrt(stiffness));
    fsi_mat_add(weak, model->R, 0, model->R);
    fsi_scale(model->p, 1 / weak, model->z_initial.a);
    fsi_scale(model->p, 1 / weak, finished->prior.mean);
    fsi_scale(model->p * model->p, 1 / weak, finished->prior.root.a);
    const fsi_mat z = fsi_cols(finished->starts, 0, model->p);
    fsi_mat_add(1 / weak, z, 0, z);
    return FSI_OK;
}
