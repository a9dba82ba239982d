/* Trajectories as .npz files, which numpy.load opens without a pickle. */
#include "shared/io/formats.h"
#include "shared/io/zip_file.h"
#include "shared/text/text.h"

#include <stdint.h>

enum { HEADER_BYTES = 128, PREAMBLE = 10 };
enum { TIME, STEP, X, VERSION, SEED, NAMES, COMPONENTS, PROGRAM, OPTIONS, MEMBERS };

/* With room for its values, which start at HEADER_BYTES. */
static fsi_status new_member(fsi_ctx *ctx, const char *name, const char *type, const char *shape,
                             long bytes, fsi_zip_member *out)
{
    const char *header =
        type && shape
            ? fsi_format(ctx, "{'descr': '%s', 'fortran_order': False, 'shape': (%s)}", type, shape)
            : NULL;
    FSI_GOT(header);
    *out = (fsi_zip_member){.name = name, .size = HEADER_BYTES + bytes};
    FSI_NEW(ctx, out->bytes, out->size + 1);
    memcpy(out->bytes,
           (const unsigned char[]){0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_BYTES - PREAMBLE, 0},
           PREAMBLE);
    snprintf(out->bytes + PREAMBLE, HEADER_BYTES - PREAMBLE + 1, "%-*s\n",
             HEADER_BYTES - PREAMBLE - 1, header);
    return FSI_OK;
}

static fsi_status new_numbers(fsi_ctx *ctx, const char *name, const char *shape, long count,
                              fsi_zip_member *out)
{
    const bool is_little = *(const unsigned char *)&(uint16_t){1};
    return new_member(ctx, name, is_little ? "<f8" : ">f8", shape, count * (long)sizeof(double),
                      out);
}

static double *numbers_of(const fsi_zip_member *member)
{
    return (double *)(void *)(member->bytes + HEADER_BYTES);
}

static fsi_status new_text(fsi_ctx *ctx, const char *name, const char *text, fsi_zip_member *out)
{
    FSI_GOT(text);
    const size_t length = strlen(text);
    FSI_TRY(new_member(ctx, name, fsi_format(ctx, "|S%zu", length + 1), "", (long)length + 1, out));
    memcpy(out->bytes + HEADER_BYTES, text, length + 1);
    return FSI_OK;
}

static fsi_status begin(fsi_ctx *ctx, fsi_writer *writer)
{
    const fsi_trajectory *t = &writer->layout;
    const char *times = fsi_format(ctx, "%ld,", t->n_times);
    fsi_zip_member *members;
    FSI_TRY(fsi_check_memory(ctx, 24 * (double)t->n_series * (double)t->n_times * (double)t->n_dof,
                             writer->output->path));
    FSI_NEW(ctx, members, MEMBERS);
    writer->state = members;
    FSI_TRY(new_numbers(ctx, "time.npy", times, t->n_times, &members[TIME]));
    FSI_TRY(new_numbers(ctx, "step.npy", times, t->n_times, &members[STEP]));
    FSI_TRY(new_numbers(ctx, "x.npy",
                        fsi_format(ctx, "%ld, %ld, %ld", t->n_series, t->n_times, t->n_dof),
                        t->n_series * t->n_times * t->n_dof, &members[X]));
    FSI_TRY(new_numbers(ctx, "format_version.npy", "", 1, &members[VERSION]));
    FSI_TRY(new_numbers(ctx, "seed.npy", "", 1, &members[SEED]));
    *numbers_of(&members[VERSION]) = FSI_FORMAT_VERSION;
    *numbers_of(&members[SEED]) = (double)t->made.seed;
    FSI_TRY(new_text(ctx, "names.npy", fsi_join_lines(ctx, t->names, t->n_dof), &members[NAMES]));
    FSI_TRY(
        new_text(ctx, "components.npy", t->is_points ? "points" : "values", &members[COMPONENTS]));
    FSI_TRY(new_text(ctx, "program_version.npy", FSI_VERSION, &members[PROGRAM]));
    return new_text(ctx, "options.npy", t->made.options ? t->made.options : "", &members[OPTIONS]);
}

static fsi_status put(fsi_ctx *ctx, fsi_writer *writer, long series, long first,
                      const fsi_trajectory *piece)
{
    (void)ctx;
    const fsi_zip_member *members = writer->state;
    fsi_copy(piece->n_times, piece->time, numbers_of(&members[TIME]) + first);
    fsi_copy(piece->n_times, piece->step, numbers_of(&members[STEP]) + first);
    fsi_copy(piece->n_times * piece->n_dof, piece->x,
             numbers_of(&members[X]) + (series * writer->layout.n_times + first) * piece->n_dof);
    return FSI_OK;
}

static fsi_status end(fsi_ctx *ctx, fsi_writer *writer)
{
    FILE *stream = writer->output->stream = fopen(writer->output->draft, "wb");
    return stream && fsi_zip(writer->state, MEMBERS, stream)
               ? FSI_OK
               : fsi_write_failure(ctx, writer->output->path);
}

const fsi_format_writer fsi_npz_writer = {begin, put, end};
