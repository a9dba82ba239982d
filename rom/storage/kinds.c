#include "rom/storage/kinds.h"

#include "rom/dissipative/step/method.h"
#include "rom/paper/method.h"
#include "rom/peers/dmd.h"
#include "rom/peers/ode.h"
#include "rom/readout/model/method.h"

const fsi_model_kind *fsi_kind_with_step(const char *step)
{
    static const fsi_model_kind kinds[] = {
        {"discrete gradient", .method = &fsi_dissipative_method},
        {"midpoint with a readout", .method = &fsi_readout_method},
        {"linearised midpoint", &fsi_cell_method, &fsi_midpoint_rule, .by_adam = true},
        {"forward Euler", &fsi_cell_method, &fsi_euler_rule, .by_adam = true},
        {"adaptive ODE", &fsi_cell_method, &fsi_ode_rule, .by_adam = true},
        {"Hankel DMD", .method = &fsi_dmd_method}};
    for (long k = 0; k < FSI_COUNT(kinds); k++)
        if (strcmp(step, kinds[k].step) == 0)
            return &kinds[k];
    return NULL;
}

bool fsi_describe_export(const fsi_dynamics *f, fsi_export *out)
{
    *out = (fsi_export){0};
    if (f->method == &fsi_readout_method) {
        out->readout = f->weights;
    } else if (f->method == &fsi_dissipative_method) {
        out->step = "DISCRETE_GRADIENT";
        out->model = *(const fsi_dissipative *)f->weights;
    } else if (f->method == &fsi_cell_method) {
        const fsi_cell *cell = f->weights;
        out->step = cell->rule->exported_as;
        out->model = cell->model;
        out->drift = cell->drift;
    } else if (f->method == &fsi_dmd_method && f->n_inputs == 0) {
        const fsi_dmd *dmd = f->weights;
        out->dmd_A = dmd->A;
        out->dmd_gain = dmd->gain;
        out->dmd_rest = dmd->rest;
        out->step = "DMD";
        out->model = (fsi_dissipative){.p = f->p,
                                       .l = f->l,
                                       .R = dmd->R,
                                       .z_initial = fsi_view(dmd->z_initial, f->p, 1),
                                       .x_initial = fsi_view(dmd->x_initial, 1, f->l)};
    }
    return out->readout || out->step;
}
