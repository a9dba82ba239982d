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

static void put_numbers(FILE *out, const fsi_forecaster *f, const fsi_export *source)
{
    const fsi_model *model = &source->model;
    fprintf(out,
            "static const int kind = %s, is_quadratic = %d, has_damping = %d, moving_frame = %d;\n"
            "enum { FLOW_DEGREE = %ld,  FIELDS = %ld };\n"
            "static const double flow_length = %.17g, damping_energy = %.17g;\n",
            source->kind, fsi_energy_is(&model->energy, FSI_QUADRATIC), model->damping.a != NULL,
            f->frame != NULL, model->flow_degree, model->B.cols,
            model->flow_degree ? model->flow_length : 1,
            model->damping.a ? model->damping_energy : 1);
    for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++) {
        const fsi_weight_spec *spec = &fsi_weight_specs[id];
        put_array(out, spec->name,
                  fsi_view(fsi_weight_of(model, id).a, fsi_extent_of(model, spec->rows),
                           fsi_extent_of(model, spec->cols)));
    }
    put_array(out, "drift", fsi_view(f->frame ? f->frame : source->drift, 1, model->l));
    put_array(out, "rest", fsi_view(source->rest, 1, model->l));
    put_array(out, "gain", source->gain);
    fprintf(out, "enum { KNOWN_STARTS = %ld, STATE = %ld };\n", f->known.samples.rows, f->n_state);
    put_array(out, "start_samples", f->known.samples);
    put_array(out, "start_states", f->known.states);
    put_array(out, "start_tolerance", fsi_view(f->known.tolerance, 1, f->l));
    put_energy(out, &model->energy);
}

/* A mark is @ and a letter. */
static void put_mark(FILE *out, char mark, const char *prefix, const fsi_forecaster *f,
                     const fsi_export *source)
{
    switch (mark) {
    case 'n':
        fputs(prefix, out);
        break;
    case 'N':
        for (const char *c = prefix; *c; c++)
            fputc(toupper((unsigned char)*c), out);
        break;
    case 'l':
        fprintf(out, "%ld", f->l);
        break;
    case 'p':
        fprintf(out, "%ld", f->p);
        break;
    case 'r':
        fprintf(out, "%d", FSI_LEARNED_MAX_RANK);
        break;
    case 't':
        fprintf(out, "%#.17g", f->dt);
        break;
    case 'v':
        fputs(FSI_VERSION, out);
        break;
    default:
        put_numbers(out, f, source);
    }
}

fsi_status fsi_export_c(fsi_ctx *ctx, const char *path, const char *prefix, const fsi_forecaster *f)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    fsi_output *output;
    fsi_export source;
    if (prefix[strspn(prefix, letters)] || !isalpha((unsigned char)*prefix))
        return FSI_REFUSE(
            ctx, "--prefix: '%.40s' is not a name in C; use letters, digits and underscores",
            prefix);
    if (!f->method->describe_export(f, &source))
        return FSI_REFUSE(ctx,
                          "%s: the neural ODE needs its adaptive solver, and cannot be exported; "
                          "train with --method stable",
                          path);
    FSI_TRY(fsi_output_open(ctx, path, &output));
    for (const unsigned char *c = stepper; *c; c++) {
        if (*c == '@')
            put_mark(output->stream, (char)*++c, prefix, f, &source);
        else
            fputc(*c, output->stream);
    }
    return fsi_output_commit(ctx, output);
}
