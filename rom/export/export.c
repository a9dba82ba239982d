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

#include "rom/export/sources.h"
#include "rom/export/weights.h"
#include "shared/text/files.h"

#include <ctype.h>

static bool put_size(FILE *out, const char *mark, const fsi_dynamics *f)
{
    const struct {
        const char *mark;
        long value;
    } sizes[] = {{"components", f->l},    {"latent", f->p},
                 {"inputs", f->n_inputs}, {"parameters", f->n_parameters},
                 {"flow", f->flow_size},  {"run_bytes", sizeof(fsi_readout_run)}};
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

static void put_mark(fsi_source_writer *writer, const char *mark, const fsi_dynamics *f,
                     const fsi_export *source)
{
    if (strcmp(mark, "weights") == 0)
        fsi_put_weights(writer->out, f, source);
    else if (strcmp(mark, "laws") == 0)
        put_laws(writer, &source->model.energy);
    else if (strcmp(mark, "dt") == 0)
        fprintf(writer->out, "%#.17g", f->dt);
    else if (strcmp(mark, "version") == 0)
        fputs(FSI_VERSION, writer->out);
    else if (!put_size(writer->out, mark, f))
        fsi_put_source(writer, mark);
}

static void fill_template(FILE *out, const char *prefix, const fsi_dynamics *f,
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

fsi_status fsi_export_c(fsi_ctx *ctx, const char *path, const char *prefix, const fsi_dynamics *f)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    fsi_output *output;
    fsi_export source;
    if (prefix[strspn(prefix, letters)] || !isalpha((unsigned char)*prefix))
        return FSI_REFUSE(
            ctx, "--prefix: '%.40s' is not a name in C; use letters, digits and underscores",
            prefix);
    if (!fsi_describe_export(f, &source))
        return FSI_REFUSE(ctx,
                          "%s: neither the neural ODE, which needs its adaptive solver, nor DMD "
                          "with control can be exported; train with --method stable",
                          path);
    FSI_TRY(fsi_output_open(ctx, path, &output));
    fill_template(output->stream, prefix, f, &source);
    return fsi_output_commit(ctx, output);
}
