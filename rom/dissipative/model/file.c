#include "rom/dissipative/model/file.h"

#include "shared/energy/laws.h"
#include "shared/energy/learned.h"

#include <stdio.h>

typedef struct {
    char table[40], box[40];
} term_names;

static term_names names_of_term(long k)
{
    term_names names;
    snprintf(names.table, sizeof names.table, "energy/%ld_table", k);
    snprintf(names.box, sizeof names.box, "energy/%ld_box", k);
    return names;
}

static bool is_vector(const fsi_weight_spec *spec)
{
    return spec->rows == FSI_ONE || spec->cols == FSI_ONE;
}

/* The members of an ensemble share these. */
static void archive_settings(fsi_archive *file, const fsi_dissipative *model)
{
    const char *laws[FSI_MAX_TERMS];
    for (long k = 0; k < model->energy.n_terms; k++)
        laws[k] = model->energy.terms[k].law->name;
    fsi_archive_lines(file, "energy_laws", laws, model->energy.n_terms);
    fsi_store_put_number(file->store, "flow_degree", (double)model->flow_degree);
    fsi_store_put_number(file->store, "flow_length", model->flow_length);
    fsi_store_put_number(file->store, "damping_energy", model->damping_energy);
}

void fsi_archive_dissipative(fsi_archive *file, const fsi_dissipative *model)
{
    if (!*file->prefix)
        archive_settings(file, model);
    for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++) {
        const fsi_weight_spec *spec = &fsi_weight_specs[id];
        const fsi_mat weight = fsi_weight_of(model, id);
        if (is_vector(spec))
            fsi_archive_vector(file, spec->name, weight.rows * weight.cols, weight.a);
        else
            fsi_archive_matrix(file, spec->name, weight);
    }
    for (long k = 0; k < model->energy.n_terms; k++) {
        const term_names names = names_of_term(k);
        fsi_archive_matrix(file, names.table, model->energy.terms[k].table);
        fsi_archive_vector(file, names.box, 2, model->energy.terms[k].box);
    }
}

static bool term_is_valid(const fsi_term *term)
{
    if (term->law == &fsi_learned_law)
        return fsi_learned_is_valid(term);
    for (long i = 0; i < term->table.rows; i++)
        for (long j = 0; j < term->law->indices; j++)
            if (!(FSI_AT(term->table, i, j) >= 0 &&
                  2 * FSI_AT(term->table, i, j) + 2 <= (double)term->n_dof))
                return false;
    return true;
}

static void restore_energy(fsi_archive *file, fsi_dissipative *model)
{
    char *laws = fsi_restore_text(file, "energy_laws");
    model->energy = (fsi_energy){.n_dof = model->l};
    while (file->status == FSI_OK && laws && *laws) {
        const term_names names = names_of_term(model->energy.n_terms);
        fsi_term term = {.law = fsi_law_named(strsep(&laws, "\n")), .n_dof = model->l};
        fsi_refuse_unless(file, term.law && model->energy.n_terms < FSI_MAX_TERMS, "force law");
        if (!term.law || file->status != FSI_OK)
            return;
        term.table =
            fsi_restore_array(file, names.table, -1, term.law->columns ? term.law->columns : -1,
                              term.law != &fsi_identity_law);
        const double *box = fsi_restore_array(file, names.box, 1, 2, true).a;
        fsi_refuse_unless(file, box && term_is_valid(&term), "energy");
        if (box)
            fsi_copy(2, box, term.box);
        model->energy.terms[model->energy.n_terms++] = term;
    }
}

static void restore_weight(fsi_archive *file, fsi_dissipative *model, fsi_weight id)
{
    const fsi_weight_spec *spec = &fsi_weight_specs[id];
    const long rows = fsi_extent_of(model, spec->rows), cols = fsi_extent_of(model, spec->cols);
    const bool required = spec->required || id == (model->flow_degree ? FSI_W_B : FSI_W_R);
    const double *values = is_vector(spec)
                               ? fsi_restore_array(file, spec->name, 1, rows * cols, required).a
                               : fsi_restore_array(file, spec->name, rows, cols, required).a;
    if (values)
        *fsi_weight_slot(model, id) = fsi_view(values, rows, cols);
}

void fsi_restore_dissipative(fsi_archive *file, fsi_dissipative *out)
{
    *out = (fsi_dissipative){.flow_length = fsi_store_number(file->store, "flow_length", 0),
                             .damping_energy = fsi_store_number(file->store, "damping_energy", 0)};
    out->flow_degree = fsi_restore_count(file, "flow_degree", FSI_MAX_FLOW_DEGREE);
    out->p = fsi_restore_array(file, "D", 1, -1, true).cols;
    out->l = fsi_restore_array(file, "x_initial", 1, -1, true).cols;
    fsi_refuse_unless(file,
                      out->p >= 1 && out->p <= FSI_MAX_LATENT && out->l >= 1 &&
                          out->l <= FSI_MAX_COMPONENTS,
                      "size");
    for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++)
        restore_weight(file, out, id);
    const bool flow_is_sound = out->flow_length > 0 && out->l % 2 == 0 && !out->R.a;
    fsi_refuse_unless(file, out->flow_degree ? flow_is_sound : !out->B.a, "coupling");
    fsi_refuse_unless(file, !out->damping.a || out->damping_energy > 0, "damping");
    restore_energy(file, out);
}
