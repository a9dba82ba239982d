/* Seeded energies, models and data. */
#ifndef FSI_TESTS_SUPPORT_SAMPLES_H
#define FSI_TESTS_SUPPORT_SAMPLES_H

#include "rom/data/dataset.h"
#include "rom/paper/cell.h"
#include "shared/energy/learned.h"
#include "tests/support/check.h"

enum { POINTS = 7, DOF = 2 * POINTS };
typedef enum {
    IDENTITY,
    LINEAR_SPRINGS,
    SPRINGS,
    CUBIC_SPRINGS,
    BEAMS,
    NONINVARIANT,
    TARGETS,
    BENDING,
    LEARNED,
    ENERGIES
} energy_kind;

static inline double *bumpy_ring(double roughness)
{
    double *x = random_vector(DOF, roughness);
    for (long i = 0; i < POINTS; i++) {
        x[2 * i] += cos(2 * FSI_PI * (double)i / POINTS);
        x[2 * i + 1] += 1.3 * sin(2 * FSI_PI * (double)i / POINTS);
    }
    return x;
}

static inline fsi_energy sample_energy(energy_kind kind)
{
    static const fsi_law *const laws[] = {&fsi_identity_law, &fsi_spring_law,
                                          &fsi_spring_law,   &fsi_spring_law,
                                          &fsi_beam_law,     &fsi_noninvariant_beam_law,
                                          &fsi_target_law,   &fsi_bending_law};
    fsi_energy energy;
    if (kind == LEARNED) {
        OK(fsi_learned_new(ctx, DOF, 3, 2, 3, &energy));
        const long count = fsi_learned_parameter_count(energy.terms);
        fsi_copy(count, random_vector(count, 0.2), fsi_learned_parts(energy.terms).A.a);
        return energy;
    }
    const fsi_law *law = laws[kind];
    const fsi_mat table = random_matrix(kind == IDENTITY ? 0 : POINTS, law->columns, 0.3);
    for (long i = 0; i < table.rows; i++) {
        double *row = fsi_row(table, i);
        for (long k = 0; k < law->indices; k++)
            row[k] = (double)((i + k) % POINTS);
        row[law->indices] = 0.7 + fabs(row[law->indices]);
        if (law == &fsi_spring_law)
            fsi_copy(2, (double[]){kind == LINEAR_SPRINGS ? 0 : 0.5, kind == CUBIC_SPRINGS ? 3 : 1},
                     row + 3);
    }
    return fsi_energy_of(law, table, DOF);
}

static inline fsi_dissipative sample_model(long p, energy_kind kind, long flow_degree, double size)
{
    fsi_dissipative model;
    OK(fsi_flow_coupled_new(ctx, p, DOF, flow_degree, &model));
    const fsi_mat C = random_matrix(p, p, size), coupling = flow_degree ? model.B : model.R;
    fsi_mat_copy(C, model.S);
    fsi_mat_add(-1, fsi_t(C), 1, model.S);
    for (long i = 0; i < p; i++)
        model.D.a[i] = -fsi_uniform(&generator, 0, size);
    fsi_mat_copy(random_matrix(p, coupling.cols, size), coupling);
    model.z_initial = random_matrix(p, 1, 0.3);
    model.energy = sample_energy(kind);
    model.flow_length = 1.5;
    model.damping_energy = 0.5;
    return model;
}

/* Give the model a weight, if it lacks it, with random entries of this size within its constraint.
 */
static inline void add_random_weight(fsi_dissipative *model, fsi_weight id, double size)
{
    if (fsi_weight_of(model, id).a)
        return;
    OK(fsi_add_weight(ctx, model, id));
    const fsi_mat weight = fsi_weight_of(model, id);
    for (long k = 0; k < weight.rows * weight.cols; k++)
        weight.a[k] =
            size * fsi_uniform(&generator, fsi_weight_specs[id].constraint == FSI_FREE ? -1 : 0, 1);
}

static inline fsi_cell sample_cell(const fsi_cell_rule *rule, long p, energy_kind kind, double size)
{
    return (fsi_cell){rule, sample_model(p, kind, 0, size), NULL};
}

/* (z, x) */
static inline double *sample_state(long p, double wildness)
{
    double *state = random_vector(p + DOF, wildness);
    fsi_copy(DOF, bumpy_ring(wildness), state + p);
    return state;
}

/* Two series of unequal length, with uneven times and a missing value. */
static inline fsi_dataset sample_data(void)
{
    static const double at[] = {0, 0.6, 2, 3.3, 5, 7.5};
    static const double scale[DOF] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    static fsi_samples series[2];
    for (long s = 0; s < 2; s++) {
        series[s] = (fsi_samples){.x = random_matrix(6 - s, DOF, 0), .at = at};
        for (long k = 0; k < 6 - s; k++)
            fsi_copy(DOF, bumpy_ring(0.1), fsi_row(series[s].x, k));
    }
    FSI_AT(series->x, 2, 3) = NAN;
    return (fsi_dataset){.series = series, .count = 2, .l = DOF, .dt = 1, .scale = scale};
}

#endif
