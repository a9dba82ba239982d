/* The text of stepper.c.in, with the model's numbers at its marks. No text from the model's file
 * goes into the code. */
#include "rom/export/export.h"

#include "shared/energy/learned.h"
#include "shared/io/files.h"

#include <ctype.h>

static const unsigned char stepper[] = {
#include "stepper.c.in.h"
    0};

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
    fprintf(out, "enum { TERMS = %ld };\nstatic const term terms[TERMS + 1] = {\n",
            energy->n_terms);
    for (long k = 0; k < energy->n_terms; k++) {
        const fsi_term *t = &energy->terms[k];
        fprintf(out, "    {law_%s, %d, %ld, %ld, table_%ld, {%.17g, %.17g}},\n", t->law->name,
                t->law->indices, t->table.rows, t->table.cols, k, t->box[0], t->box[1]);
    }
    fputs("    {law_identity, 0, 0, 0, 0, {0, 0}}};\n", out);
}

static void put_numbers(FILE *out, const fsi_model *m)
{
    static const char *const steps[FSI_STEP_KINDS] = {"DISCRETE_GRADIENT", "LINEARISED", "EULER",
                                                      "", "DMD"};
    const long dmd = m->step == FSI_DMD;
    fprintf(out,
            "static const int kind = %s, is_quadratic = %d, has_damping = %d, moving_frame = %d;\n"
            "enum { FLOW_DEGREE = %ld,  FIELDS = %ld };\n"
            "static const double flow_length = %.17g, leak = %.17g, damping_energy = %.17g;\n",
            steps[m->step], fsi_energy_is(&m->energy, FSI_QUADRATIC), m->damping.rows > 0,
            m->moving_frame, m->flow_degree, m->R.cols, m->flow_degree ? m->flow_length : 1,
            m->leak, m->damping.rows > 0 ? m->damping_energy : 1);
    put_array(out, "D", fsi_view(m->D, 1, m->p));
    put_array(out, "S", m->S);
    put_array(out, "R", m->R);
    put_array(out, "z_initial", fsi_view(m->z_initial, 1, m->p));
    put_array(out, "x_initial", fsi_view(m->x_initial, 1, m->l));
    put_array(out, "damping",
              fsi_view(m->damping.rows > 0 ? m->damping.a : NULL, m->p, FSI_DAMPING_TERMS));
    put_array(out, "drift", fsi_view(m->drift, 1, m->l));
    put_array(out, "rest", fsi_view(m->rest, 1, m->l));
    put_array(out, "gain", fsi_view(m->gain.a, dmd * m->p, m->l));
    put_energy(out, &m->energy);
}

/* A mark is @ and a letter. */
static void put_mark(FILE *out, char mark, const char *prefix, const fsi_model *m)
{
    for (const char *c = prefix; (mark == 'n' || mark == 'N') && *c; c++)
        fputc(mark == 'N' ? toupper((unsigned char)*c) : *c, out);
    if (mark == 'l' || mark == 'p' || mark == 'r')
        fprintf(out, "%ld", mark == 'l' ? m->l : mark == 'p' ? m->p : FSI_LEARNED_MAX_RANK);
    if (mark == 't')
        fprintf(out, "%#.17g", m->dt);
    if (mark == 'v')
        fputs(FSI_VERSION, out);
    if (mark == 'm')
        put_numbers(out, m);
}

fsi_status fsi_export_c(fsi_ctx *ctx, const char *path, const char *prefix, const fsi_model *model)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    fsi_output *output;
    if (prefix[strspn(prefix, letters)] || !isalpha((unsigned char)*prefix))
        return FSI_REFUSE(
            ctx, "--prefix: '%.40s' is not a name in C; use letters, digits and underscores",
            prefix);
    if (model->step == FSI_ODE)
        return FSI_REFUSE(ctx,
                          "%s: the neural ODE needs its adaptive solver, and cannot be exported; "
                          "train with --method stable",
                          path);
    FSI_TRY(fsi_output_open(ctx, path, &output));
    for (const unsigned char *c = stepper; *c; c++) {
        if (*c == '@')
            put_mark(output->stream, (char)*++c, prefix, model);
        else
            fputc(*c, output->stream);
    }
    return fsi_output_commit(ctx, output);
}
