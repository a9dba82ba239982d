#include "shared/io/csv.h"
#include "shared/io/formats.h"

#include <math.h>

static bool starts_formula(const char *text)
{
    text += strspn(text, "'");
    return *text && strchr("=+-@\t\r", *text);
}

void fsi_csv_text(FILE *stream, const char *text)
{
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    fprintf(stream, "%s%s", quote, starts_formula(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text == '\n' || *text == '\r' ? ' ' : *text, stream);
    }
    fputs(quote, stream);
}

const char *fsi_csv_plain(const char *field)
{
    return field + (*field == '\'' && starts_formula(field));
}

static fsi_status begin(fsi_ctx *ctx, fsi_writer *writer)
{
    FILE *stream = writer->output->stream = fopen(writer->output->draft, "wb");
    if (!stream)
        return fsi_write_failure(ctx, writer->output->path);
    fputs("step,time", stream);
    for (long j = 0; j < writer->layout.n_dof; j++) {
        fputc(',', stream);
        fsi_csv_text(stream, writer->layout.names[j]);
    }
    fputc('\n', stream);
    return FSI_OK;
}

static fsi_status put(fsi_ctx *ctx, fsi_writer *writer, long series, long first,
                      const fsi_trajectory *piece)
{
    (void)series;
    (void)first;
    FILE *stream = writer->output->stream;
    for (long k = 0; k < piece->n_times && !ferror(stream); k++) {
        const double *x = fsi_sample(piece, 0, k);
        fprintf(stream, "%.0f,%.17g", piece->step[k], piece->time[k]);
        for (long j = 0; j < piece->n_dof; j++) {
            fputc(',', stream);
            if (!isnan(x[j]))
                fprintf(stream, "%.17g", x[j]);
        }
        fputc('\n', stream);
    }
    return ferror(stream) ? fsi_write_failure(ctx, writer->output->path) : FSI_OK;
}

const fsi_format_writer fsi_csv_writer = {begin, put, NULL};
