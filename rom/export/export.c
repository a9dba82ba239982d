/* The text of stepper.c.in or latent.c.in, with the model's numbers at its marks. No text from the
 * model's file goes into the code. */
#include "rom/export/export.h"

#include "rom/export/numbers.h"
#include "shared/energy/learned.h"
#include "shared/text/files.h"

#include <ctype.h>

static const unsigned char stepper[] = {
#include "stepper.c.in.h"
    0};

static const unsigned char latent_stepper[] = {
#include "latent.c.in.h"
    0};

static const unsigned char kernel[] = {
#include "latent.h.h"
    '\n',
#include "kernel.h.h"
    '\n',
#include "encode.h.h"
    0};

/* The library's own step, less the lines in which its files include each other. */
static void put_kernel(FILE *out)
{
    for (const char *line = (const char *)kernel; *line;) {
        const size_t length = strcspn(line, "\n") + 1;
        if (strncmp(line, "#include \"", strlen("#include \"")) != 0)
            fwrite(line, 1, length, out);
        line += length;
    }
}

static bool put_size(FILE *out, char mark, const fsi_forecaster *f)
{
    static const char marks[] = "lpimfrs";
    const long sizes[] = {f->l,
                          f->p,
                          f->n_inputs,
                          f->n_parameters,
                          f->flow_size,
                          FSI_LEARNED_MAX_RANK,
                          sizeof(fsi_latent_run)};
    const char *found = strchr(marks, mark);
    if (found)
        fprintf(out, "%ld", sizes[found - marks]);
    return found != NULL;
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
    case 'k':
        put_kernel(out);
        break;
    case 't':
        fprintf(out, "%#.17g", f->dt);
        break;
    case 'v':
        fputs(FSI_VERSION, out);
        break;
    default:
        if (!put_size(out, mark, f))
            fsi_put_numbers(out, f, source);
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
                          "%s: neither the neural ODE, which needs its adaptive solver, nor DMD "
                          "with control can be exported; train with --method stable",
                          path);
    FSI_TRY(fsi_output_open(ctx, path, &output));
    for (const unsigned char *c = source.latent ? latent_stepper : stepper; *c; c++) {
        if (*c == '@')
            put_mark(output->stream, (char)*++c, prefix, f, &source);
        else
            fputc(*c, output->stream);
    }
    return fsi_output_commit(ctx, output);
}
