#include "rom/export/weights.h"

/* An absent array is zeros, and C has no empty ones. */
static void put_array(FILE *out, const char *name, fsi_mat m)
{
    const long size = m.rows * m.cols;
    fprintf(out, "static const double %s[%ld] = {%s", name, fsi_max(1, size),
            m.a && size ? "" : "0");
    for (long k = 0; m.a && k < size; k++)
        fprintf(out, "%s%.17g,", k % 4 ? " " : "\n    ", FSI_AT(m, k / m.cols, k % m.cols));
    fputs("};\n", out);
}

static void put_energy(FILE *out, const fsi_energy *energy)
{
    for (long k = 0; k < energy->n_terms; k++) {
        char name[32];
        snprintf(name, sizeof name, "table_%ld", k);
        put_array(out, name, energy->terms[k].table);
    }
    fputs("static const fsi_term terms[] = {\n", out);
    for (long k = 0; k < energy->n_terms; k++) {
        const fsi_term *t = &energy->terms[k];
        fprintf(out,
                "    {%s_force, %s_hessian, {(double *)table_%ld, %ld, %ld, %ld, 0}, L, "
                "{%.17g, %.17g}},\n",
                t->law->name, t->law->name, k, t->table.rows, t->table.cols, t->table.cols,
                t->box[0], t->box[1]);
    }
    fprintf(out, "    {0}};\nstatic const fsi_energy energy = {L, %ld, terms};\n", energy->n_terms);
}

static void put_dissipative(FILE *out, const fsi_dynamics *f, const fsi_export *source)
{
    const fsi_dissipative *model = &source->model;
    fprintf(out,
            "static const int kind = %s, is_quadratic = %d, has_damping = %d, moving_frame = %d;\n"
            "enum { FLOW_DEGREE = %ld,  FIELDS = %ld };\n"
            "static const double flow_length = %.17g, damping_energy = %.17g;\n",
            source->step, fsi_energy_is(&model->energy, FSI_QUADRATIC), model->damping.a != NULL,
            f->drift != NULL, model->flow_degree, model->B.cols,
            model->flow_degree ? model->flow_length : 1,
            model->damping.a ? model->damping_energy : 1);
    for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++) {
        const fsi_weight_spec *spec = &fsi_weight_specs[id];
        put_array(out, spec->name,
                  fsi_view(fsi_weight_of(model, id).a, fsi_extent_of(model, spec->rows),
                           fsi_extent_of(model, spec->cols)));
    }
    put_array(out, "dmd_A", source->dmd_A);
    put_array(out, "dmd_rest", fsi_view(source->dmd_rest, 1, model->l));
    put_array(out, "dmd_gain", source->dmd_gain);
    put_energy(out, &model->energy);
}

static void put_basis(FILE *out, const char *name, const fsi_basis_function *list, int count)
{
    fprintf(out, "    .%s = {", name);
    for (int k = 0; k < count; k++)
        fprintf(out, "%s{%d, %d, %d},", k % 6 ? " " : "\n        ", list[k].parent, list[k].factor,
                list[k].index);
    fputs("},\n", out);
}

static void put_scalings(FILE *out, const char *name, const fsi_scaling *list, int count)
{
    for (int k = 0; k < count; k++)
        fprintf(out, "    .%s[%d] = {%.17g, %.17g, %d},\n", name, k, list[k].centre, list[k].size,
                list[k].is_logarithmic);
}

static void put_list(FILE *out, const double *values, int count)
{
    for (int k = 0; k < count; k++)
        fprintf(out, "%s%.17g%s", k ? ", " : "{", values[k], k + 1 < count ? "" : "}");
}

static void put_readout_tables(FILE *out, const fsi_readout *m)
{
    fprintf(
        out,
        "    .p = %d, .n_inputs = %d, .n_parameters = %d, .substeps = %d, .bernstein_degree = %d,\n"
        "    .n_trends = %d, .n_laws = %d, .n_rates = %d, .n_features = %d, .n_flow_features = "
        "%d,\n"
        "    .l = %ld, .flow_size = %ld, .saturation = %.17g, .level = %.17g,\n",
        m->p, m->n_inputs, m->n_parameters, m->substeps, m->bernstein_degree, m->n_trends,
        m->n_laws, m->n_rates, m->n_features, m->n_flow_features, m->l, m->flow_size, m->saturation,
        m->level);
    put_scalings(out, "inputs", m->inputs, m->n_inputs);
    put_scalings(out, "parameters", m->parameters, m->n_parameters);
    put_basis(out, "trends", m->trends, m->n_trends);
    put_basis(out, "laws", m->laws, m->n_laws);
    put_basis(out, "features", m->features, m->flow ? m->n_flow_features : m->n_features);
    for (int k = 0; k < m->n_rates; k++) {
        const fsi_rate *r = &m->rates[k];
        fprintf(out, "    .rates[%d] = {%d, %d, %d, %d, %d, ", k, r->kind, r->i, r->j, r->law,
                r->is_exponential);
        put_list(out, r->c, m->n_trends);
        fputs("},\n", out);
    }
    for (int i = 0; i < m->p; i++) {
        fprintf(out, "    .start[%d] = ", i);
        put_list(out, m->start[i], m->n_trends);
        fputs(",\n", out);
    }
}

static void put_readout(FILE *out, const fsi_readout *m)
{
    const long n = m->n_features;
    const struct {
        const char *name;
        fsi_mat values;
    } arrays[] = {{"C", fsi_view(m->C, n, m->l)},
                  {"travel", fsi_view(m->travel, n, 2)},
                  {"flow", fsi_view(m->flow, m->n_flow_features, m->flow_size)},
                  {"first", fsi_view(m->first, m->n_trends, m->l)},
                  {"tolerance", fsi_view(m->tolerance, 1, m->l)},
                  {"encoder", fsi_view(m->encoder, m->p, m->l + 1)},
                  {"precision", fsi_view(m->precision, 1, m->l)},
                  {"gram", fsi_view(m->gram, n, n)}};
    char name[32];
    for (long k = 0; k < FSI_COUNT(arrays); k++) {
        snprintf(name, sizeof name, "weights_%s", arrays[k].name);
        if (arrays[k].values.a)
            put_array(out, name, arrays[k].values);
    }
    fputs("static const fsi_readout readout_model = {\n", out);
    put_readout_tables(out, m);
    for (long k = 0; k < FSI_COUNT(arrays); k++)
        if (arrays[k].values.a)
            fprintf(out, "    .%s = weights_%s,\n", arrays[k].name, arrays[k].name);
    fputs("};\n", out);
}

void fsi_put_weights(FILE *out, const fsi_dynamics *f, const fsi_export *source)
{
    put_array(out, "drift", fsi_view(f->drift ? f->drift : source->drift, 1, f->l));
    fprintf(out, "enum { KNOWN_STARTS = %ld, STATE = %ld };\n", f->known.samples.rows, f->n_state);
    put_array(out, "start_samples", f->known.samples);
    put_array(out, "start_states", f->known.states);
    put_array(out, "start_tolerance", fsi_view(f->known.tolerance, 1, f->l));
    if (source->readout)
        put_readout(out, source->readout);
    else
        put_dissipative(out, f, source);
}
