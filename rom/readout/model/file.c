#include "rom/readout/model/file.h"

#include "rom/readout/model/proof.h"

#include <math.h>

enum { SUBSTEPS, BERNSTEIN_DEGREE, SATURATION, LEVEL, SETTINGS };
enum { BASIS_COLUMNS = 3, SCALING_COLUMNS = 3, RATE_COLUMNS = 5 };

static void archive_basis(fsi_archive *file, const char *name, const fsi_basis_function *list,
                          int count)
{
    double rows[FSI_MAX_FEATURES][BASIS_COLUMNS];
    for (int k = 0; k < count; k++)
        fsi_copy(BASIS_COLUMNS, (double[]){list[k].parent, list[k].factor, list[k].index}, rows[k]);
    fsi_archive_matrix(file, name, fsi_view(*rows, count, BASIS_COLUMNS));
}

static void archive_scalings(fsi_archive *file, const char *name, const fsi_scaling *list,
                             int count)
{
    double rows[FSI_MAX_READOUT_INPUTS][SCALING_COLUMNS];
    for (int k = 0; k < count; k++)
        fsi_copy(SCALING_COLUMNS, (double[]){list[k].centre, list[k].size, list[k].is_logarithmic},
                 rows[k]);
    if (count > 0)
        fsi_archive_matrix(file, name, fsi_view(*rows, count, SCALING_COLUMNS));
}

static void archive_rates(fsi_archive *file, const fsi_readout *model)
{
    double values[FSI_MAX_RATES * (RATE_COLUMNS + FSI_MAX_TRENDS)];
    const fsi_mat rows = fsi_view(values, model->n_rates, RATE_COLUMNS + model->n_trends);
    for (int k = 0; k < model->n_rates; k++) {
        const fsi_rate *r = &model->rates[k];
        fsi_copy(RATE_COLUMNS, (double[]){r->kind, r->i, r->j, r->law, r->is_exponential},
                 fsi_row(rows, k));
        fsi_copy(model->n_trends, r->c, fsi_row(rows, k) + RATE_COLUMNS);
    }
    fsi_archive_matrix(file, "rates", rows);
}

/* Every model's file has these. Here they follow from the rates, and are not read back. */
static void archive_linear_part(fsi_archive *file, const fsi_readout *model)
{
    double values[FSI_MAX_STATES * FSI_MAX_STATES], D[FSI_MAX_STATES], z[FSI_MAX_STATES];
    const fsi_mat S = fsi_view(values, model->p, model->p);
    fsi_resting_operator(model, S);
    for (int i = 0; i < model->p; i++) {
        D[i] = FSI_AT(S, i, i);
        FSI_AT(S, i, i) = 0;
        z[i] = model->start[i][0];
    }
    fsi_archive_vector(file, "D", model->p, D);
    fsi_archive_matrix(file, "S", S);
    fsi_archive_vector(file, "z_initial", model->p, z);
}

static fsi_mat start_table(const fsi_readout *model)
{
    return fsi_submatrix(fsi_view(*model->start, FSI_MAX_STATES, FSI_MAX_TRENDS), 0, 0, model->p,
                         model->n_trends);
}

void fsi_archive_readout(fsi_archive *file, const fsi_readout *model)
{
    const long n = model->n_features;
    fsi_archive_vector(
        file, "settings", SETTINGS,
        (double[]){model->substeps, model->bernstein_degree, model->saturation, model->level});
    archive_scalings(file, "input_scales", model->inputs, model->n_inputs);
    archive_scalings(file, "parameter_scales", model->parameters, model->n_parameters);
    archive_basis(file, "trends", model->trends, model->n_trends);
    archive_basis(file, "laws", model->laws, model->n_laws);
    archive_basis(file, "features", model->features,
                  model->flow ? model->n_flow_features : model->n_features);
    archive_rates(file, model);
    archive_linear_part(file, model);
    fsi_archive_matrix(file, "start", start_table(model));
    fsi_archive_matrix(file, "C", fsi_view(model->C, n, model->l));
    fsi_archive_matrix(file, "flow",
                       fsi_view(model->flow, model->n_flow_features, model->flow_size));
    fsi_archive_matrix(file, "x_initial", fsi_view(model->first, model->n_trends, model->l));
    fsi_archive_vector(file, "x_tolerance", model->l, model->tolerance);
    fsi_archive_matrix(file, "travel", fsi_view(model->travel, n, 2));
    fsi_archive_matrix(file, "encoder", fsi_view(model->encoder, model->p, model->l + 1));
    fsi_archive_vector(file, "precision", model->l, model->precision);
    fsi_archive_matrix(file, "gram", fsi_view(model->gram, n, n));
}

/* A whole number from `least` to below `end`; `least` if the file is damaged. */
static int whole(fsi_archive *file, double value, int least, int end, const char *what)
{
    const bool sound = value >= least && value < end && value == floor(value);
    fsi_refuse_unless(file, sound, what);
    return sound ? (int)value : least;
}

/* The rows of a table with at most `most`; none if the file is damaged. */
static fsi_mat restore_table(fsi_archive *file, const char *name, long columns, int most,
                             bool required)
{
    const fsi_mat rows = fsi_restore_array(file, name, -1, columns, required);
    fsi_refuse_unless(file, rows.rows <= most && rows.rows >= required, name);
    return file->status == FSI_OK ? rows : (fsi_mat){0};
}

static int restore_scalings(fsi_archive *file, const char *name, int most, fsi_scaling *out)
{
    const fsi_mat rows = restore_table(file, name, SCALING_COLUMNS, most, false);
    for (long k = 0; k < rows.rows; k++) {
        out[k] = (fsi_scaling){FSI_AT(rows, k, 0), FSI_AT(rows, k, 1), FSI_AT(rows, k, 2) != 0};
        fsi_refuse_unless(file, out[k].size > 0, name);
    }
    return (int)rows.rows;
}

static int index_limit(const fsi_readout *model, int factor)
{
    const int limits[FSI_FACTOR_KINDS] = {[FSI_UNITY] = 1,
                                          [FSI_Z] = model->p,
                                          [FSI_SATURATED_Z] = model->p,
                                          [FSI_SATURATED_NORM] = 1,
                                          [FSI_U] = model->n_inputs,
                                          [FSI_SATURATED_U] = model->n_inputs,
                                          [FSI_LAST_U] = model->n_inputs,
                                          [FSI_RHO] = 1,
                                          [FSI_DRAG_LAW] = 1,
                                          [FSI_FRICTION_LAW] = 1,
                                          [FSI_BERNSTEIN] = model->bernstein_degree + 1,
                                          [FSI_RE_POWER] = FSI_MAX_HARMONIC + 1,
                                          [FSI_IM_POWER] = FSI_MAX_HARMONIC + 1,
                                          [FSI_PARAMETER] = model->n_parameters};
    return limits[factor];
}

#define FACTOR(name) (1U << (unsigned)FSI_##name)
static const unsigned any_factor = ~0U, in_trends = FACTOR(UNITY) | FACTOR(PARAMETER),
                      of_inputs = FACTOR(UNITY) | FACTOR(U) | FACTOR(SATURATED_U) | FACTOR(LAST_U),
                      bounded = FACTOR(UNITY) | FACTOR(SATURATED_Z) | FACTOR(SATURATED_NORM) |
                                FACTOR(SATURATED_U) | FACTOR(RHO) | FACTOR(BERNSTEIN) |
                                FACTOR(DRAG_LAW) | FACTOR(FRICTION_LAW);

static int restore_basis(fsi_archive *file, const fsi_readout *model, const char *name, int most,
                         unsigned allowed, fsi_basis_function *out)
{
    const fsi_mat rows = restore_table(file, name, BASIS_COLUMNS, most, true);
    for (int k = 0; k < rows.rows; k++) {
        out[k].parent = whole(file, FSI_AT(rows, k, 0), -1, k, name);
        out[k].factor = whole(file, FSI_AT(rows, k, 1), 0, FSI_FACTOR_KINDS, name);
        out[k].index = whole(file, FSI_AT(rows, k, 2), 0, index_limit(model, out[k].factor), name);
        fsi_refuse_unless(file, (allowed >> (unsigned)out[k].factor & 1U) != 0, name);
    }
    return (int)rows.rows;
}

static bool is_made_of(const fsi_readout *model, int law, unsigned allowed)
{
    while (law >= 0 && (allowed >> (unsigned)model->laws[law].factor & 1U))
        law = model->laws[law].parent;
    return law < 0;
}

static void restore_rates(fsi_archive *file, fsi_readout *model)
{
    const fsi_mat rows =
        restore_table(file, "rates", RATE_COLUMNS + model->n_trends, FSI_MAX_RATES, true);
    model->n_rates = (int)rows.rows;
    for (int k = 0; k < model->n_rates; k++) {
        const double *row = fsi_row(rows, k);
        fsi_rate *r = &model->rates[k];
        *r = (fsi_rate){.kind = whole(file, row[0], 0, FSI_RATE_KINDS, "rates"),
                        .i = whole(file, row[1], 0, model->p, "rates"),
                        .j = whole(file, row[2], 0, model->p, "rates"),
                        .law = whole(file, row[3], 0, model->n_laws, "rates"),
                        .is_exponential = row[4] != 0};
        fsi_copy(model->n_trends, row + RATE_COLUMNS, r->c);
        fsi_refuse_unless(
            file, is_made_of(model, r->law, r->kind == FSI_RATE_FORCING ? of_inputs : bounded),
            "rates");
    }
}

static void restore_output(fsi_archive *file, fsi_readout *model)
{
    const fsi_mat flow = fsi_restore_array(file, "flow", model->n_features, -1, false),
                  C = fsi_restore_array(file, "C", -1, -1, true);
    const long n = fsi_min(C.rows, model->n_features);
    fsi_refuse_unless(file, n == C.rows && n >= 1, "C");
    model->flow = flow.a;
    model->flow_size = flow.cols;
    model->n_flow_features = (int)flow.rows;
    model->n_features = (int)n;
    model->C = C.a;
    model->l = C.cols;
    model->travel = fsi_restore_array(file, "travel", n, 2, false).a;
    fsi_refuse_unless(
        file, model->l >= 1 && model->l <= FSI_MAX_COMPONENTS && !(model->travel && model->l % 2),
        "size");
    model->first = fsi_restore_array(file, "x_initial", model->n_trends, model->l, true).a;
    model->tolerance = fsi_restore_array(file, "x_tolerance", 1, model->l, false).a;
    model->encoder = fsi_restore_array(file, "encoder", model->p, model->l + 1, true).a;
    model->precision = fsi_restore_array(file, "precision", 1, model->l, true).a;
    model->gram = fsi_restore_array(file, "gram", n, n, true).a;
}

void fsi_restore_readout(fsi_archive *file, fsi_readout *out)
{
    const double *settings = fsi_restore_array(file, "settings", 1, SETTINGS, true).a;
    const fsi_mat start = restore_table(file, "start", -1, FSI_MAX_STATES, true);
    if (file->status != FSI_OK)
        return;
    out->p = (int)start.rows;
    out->substeps = whole(file, settings[SUBSTEPS], 1, FSI_MAX_SUBSTEPS + 1, "settings");
    out->bernstein_degree =
        whole(file, settings[BERNSTEIN_DEGREE], 0, FSI_MAX_BERNSTEIN_DEGREE + 1, "settings");
    out->saturation = settings[SATURATION];
    out->level = settings[LEVEL];
    out->n_inputs = restore_scalings(file, "input_scales", FSI_MAX_READOUT_INPUTS, out->inputs);
    out->n_parameters =
        restore_scalings(file, "parameter_scales", FSI_MAX_READOUT_PARAMETERS, out->parameters);
    out->n_trends = restore_basis(file, out, "trends", FSI_MAX_TRENDS, in_trends, out->trends);
    out->n_laws = restore_basis(file, out, "laws", FSI_MAX_LAWS, of_inputs | bounded, out->laws);
    out->n_features =
        restore_basis(file, out, "features", FSI_MAX_FEATURES, any_factor, out->features);
    fsi_refuse_unless(file, start.cols == out->n_trends && out->level > 0, "settings");
    if (file->status != FSI_OK)
        return;
    fsi_mat_copy(start, start_table(out));
    restore_rates(file, out);
    restore_output(file, out);
}
