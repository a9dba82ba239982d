#include "shared/io/zip_file.h"

#include "shared/text/files.h"
#include "shared/text/text.h"

#include <zip.h>

/* A byte of an array may become a double, and then a copy of it. */
static const double memory_per_byte = 4;
enum { CHUNK = 1 << 16, NOON_IN_1990 = 631195200 };

static fsi_status read_member(fsi_ctx *ctx, const char *path, zip_t *archive,
                              const zip_stat_t *facts, fsi_zip_member *out)
{
    FSI_GOT(out->name = fsi_to_utf8(ctx, facts->name));
    out->size = (long)facts->size;
    FSI_NEW(ctx, out->bytes, out->size + 1);
    zip_file_t *file = zip_fopen_index(archive, facts->index, 0);
    char beyond; /* reading it checks the checksum */
    const bool whole = file && zip_fread(file, out->bytes, facts->size) == out->size &&
                       zip_fread(file, &beyond, 1) == 0;
    if (file)
        zip_fclose(file);
    return whole ? FSI_OK
                 : FSI_REFUSE(ctx, "%s: its part %.60s is damaged or has a password; save it again",
                              path, out->name);
}

static fsi_status read_members(fsi_ctx *ctx, const char *path, zip_t *archive, const char *ending,
                               fsi_zip_member **members, long *count)
{
    const long entries = zip_get_num_entries(archive, 0);
    zip_stat_t *facts;
    double unpacked = 0;
    FSI_NEW(ctx, facts, entries);
    *count = 0;
    for (long k = 0; k < entries; k++) {
        zip_stat_t *next = &facts[*count];
        if (zip_stat_index(archive, (zip_uint64_t)k, 0, next) != 0 ||
            !(fsi_has_extension(next->name, ending) || fsi_has_extension(next->name, ".rels")))
            continue;
        unpacked += (double)next->size;
        ++*count;
    }
    FSI_TRY(fsi_check_memory(ctx, memory_per_byte * unpacked, path));
    FSI_NEW(ctx, *members, *count);
    for (long k = 0; k < *count; k++)
        FSI_TRY(read_member(ctx, path, archive, &facts[k], *members + k));
    return FSI_OK;
}

fsi_status fsi_unzip(fsi_ctx *ctx, const char *path, const char *ending, fsi_zip_member **members,
                     long *count)
{
    zip_t *archive = zip_open(path, ZIP_RDONLY, NULL);
    if (!archive)
        return FSI_REFUSE(
            ctx,
            "%s: is cut short, or not the ZIP archive that its extension promises; save it again",
            path);
    const fsi_status status = read_members(ctx, path, archive, ending, members, count);
    zip_discard(archive);
    return status;
}

static bool add_member(zip_t *archive, const fsi_zip_member *member)
{
    zip_source_t *source = zip_source_buffer(archive, member->bytes, (zip_uint64_t)member->size, 0);
    const zip_int64_t index = source ? zip_file_add(archive, member->name, source, 0) : -1;
    if (index < 0)
        zip_source_free(source);
    return index >= 0 &&
           zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0) == 0 &&
           zip_file_set_mtime(archive, (zip_uint64_t)index, NOON_IN_1990, 0) == 0;
}

static bool copy_out(zip_source_t *source, FILE *stream)
{
    char chunk[CHUNK];
    zip_int64_t size = -1;
    if (zip_source_open(source) != 0)
        return false;
    while ((size = zip_source_read(source, chunk, sizeof chunk)) > 0 &&
           fwrite(chunk, 1, (size_t)size, stream) == (size_t)size)
        continue;
    zip_source_close(source);
    return size == 0;
}

/* In memory, since libzip would replace a file by another of its own. */
bool fsi_zip(const fsi_zip_member *members, long count, FILE *stream)
{
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = memory ? zip_open_from_source(memory, ZIP_TRUNCATE, NULL) : NULL;
    bool good = archive != NULL;
    if (archive)
        zip_source_keep(memory);
    for (long k = 0; good && k < count; k++)
        good = add_member(archive, &members[k]);
    good = good && zip_close(archive) == 0;
    if (archive && !good)
        zip_discard(archive);
    good = good && copy_out(memory, stream);
    zip_source_free(memory);
    return good;
}
