/* An exported model is one of the templates in this folder, with its marks filled in:
 *
 *     @n, @N         the prefix, as given and in capitals
 *     @(weights)     the model's numbers
 *     @(laws)        the source of each force law that the model uses
 *     @(PATH)        the source file at that path
 *     @(dt), ...     one number
 *
 * No text from the model's file goes into the code. */
#include "rom/export/export.h"

#include "rom/dissipative/step/method.h"
#include "rom/export/sources.h"
#include "rom/export/weights.h"
#include "rom/paper/method.h"
#include "rom/readout/model/method.h"
#include "shared/text/files.h"

#include <ctype.h>

/* False if no template can step the model. */
static bool describe(const fsi_forecaster *f, fsi_export *out)
{
    *out = (fsi_export){0};
    if (f->method == &fsi_latent_method) {
        out->readout = f->weights;
    } else if (f->method == &fsi_stable_method) {
        out->step = "DISCRETE_GRADIENT";
        out->model = *(const fsi_model *)f->weights;
    } else if (f->method == &fsi_cell_method) {
        const fsi_cell *cell = f->weights;
        out->step = cell->rule->exported_as;
        out->model = fsi_continuous_model(cell);
        out->drift = cell->drift;
    } else if (f->method == &fsi_dmd_method && f->n_inputs == 0) {
        const fsi_dmd *dmd = out->dmd = f->weights;
        out->step = "DMD";
        out->model = (fsi_model){.p = f->p,
                                 .l = f->l,
                                 .R = dmd->R,
                                 .z_initial = fsi_view(dmd->z_initial, f->p, 1),
                                 .x_initial = fsi_view(dmd->x_initial, 1, f->l)};
    }
    return out->readout || out->step;
}

static bool put_size(FILE *out, const char *mark, const fsi_forecaster *f)
{
    const struct {
        const char *mark;
        long value;
    } sizes[] = {{"components", f->l},    {"latent", f->p},
                 {"inputs", f->n_inputs}, {"parameters", f->n_parameters},
                 {"flow", f->flow_size},  {"run_bytes", sizeof(fsi_latent_run)}};
    for (long k = 0; k < FSI_COUNT(sizes); k++)
        if (strcmp(mark, sizes[k].mark) == 0) {
            fprintf(out, "%ld", sizes[k].value);
            return true;
        }
    return false;
}

static void put_laws(fsi_source_writer *writer, const fsi_energy *energy)
{
    for (long k = 0; k < energy->n_terms; k++) {
        char path[128];
        snprintf(path, sizeof path, "shared/energy/%s.c", energy->terms[k].law->name);
        fsi_put_source(writer, path);
    }
}

static void put_mark(fsi_source_writer *writer, const char *mark, const fsi_forecaster *f,
                     const fsi_export *source)
{
    if (strcmp(mark, "weights") == 0)
        fsi_put_numbers(writer->out, f, source);
    else if (strcmp(mark, "laws") == 0)
        put_laws(writer, &source->model.energy);
    else if (strcmp(mark, "dt") == 0)
        fprintf(writer->out, "%#.17g", f->dt);
    else if (strcmp(mark, "version") == 0)
        fputs(FSI_VERSION, writer->out);
    else if (!put_size(writer->out, mark, f))
        fsi_put_source(writer, mark);
}

static void fill_template(FILE *out, const char *prefix, const fsi_forecaster *f,
                          const fsi_export *source)
{
    fsi_source_writer writer = {.out = out};
    const char *c = fsi_source_text(source->readout ? "rom/export/readout.c.in"
                                                    : "rom/export/dissipative.c.in");
    for (; *c; c++) {
        char mark[128];
        if (*c != '@') {
            fputc(*c, out);
        } else if (sscanf(++c, "(%127[^)]", mark) == 1) {
            put_mark(&writer, mark, f, source);
            c = strchr(c, ')');
        } else {
            for (const char *letter = prefix; *letter; letter++)
                fputc(*c == 'N' ? toupper((unsigned char)*letter) : *letter, out);
        }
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
    if (!describe(f, &source))
        return FSI_REFUSE(ctx,
                          "%s: neither the neural ODE, which needs its adaptive solver, nor DMD "
                          "with control can be exported; train with --method stable",
                          path);
    FSI_TRY(fsi_output_open(ctx, path, &output));
    fill_template(output->stream, prefix, f, &source);
    return fsi_output_commit(ctx, output);
}
