/* NumPy's .npy and .npz files. Their header is a Python dictionary, which is searched and never
 * evaluated. */
#include "shared/data/time_units.h"
#include "shared/io/assemble.h"
#include "shared/io/formats.h"
#include "shared/io/numpy_types.h"
#include "shared/io/zip_file.h"
#include "shared/text/text.h"

#include <stdlib.h>

enum { VERSION_AT = 6, LENGTH_AT = 8 };

typedef struct {
    fsi_contents contents;
    const char *names; /* our own array of text, as lines; or NULL */
} numpy_file;

/* One .npy file. */
typedef struct {
    const char *name, *types, *values;
    long bytes, item; /* the sizes of all the values, and of one entry */
    bool by_columns;
    fsi_array shape;
    double count;
} npy_file;

static fsi_status damaged(fsi_ctx *ctx, const numpy_file *file)
{
    return FSI_REFUSE(ctx,
                      "%s: is cut short, damaged or not a NumPy file; save it again with "
                      "numpy.save or numpy.savez",
                      file->contents.path);
}

static const char *value_of(const char *header, const char *key)
{
    const char *found = strstr(header, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "': ") : "";
}

static bool parse_shape(const char *text, npy_file *out)
{
    out->count = 1;
    if (*text++ != '(')
        return false;
    for (char *end; *text != ')'; text = end + strspn(end, "L, ")) {
        const long length = strtol(text, &end, 10);
        if (end == text || length < 0 || out->shape.rank == FSI_MOST_AXES)
            return false;
        out->count *= (double)(out->shape.shape[out->shape.rank++] = length);
    }
    return true;
}

static fsi_status parse_header(fsi_ctx *ctx, const numpy_file *file, const fsi_zip_member *member,
                               npy_file *out)
{
    const unsigned char *bytes = (const unsigned char *)member->bytes;
    if (member->size < LENGTH_AT + 4 || memcmp(bytes, "\x93NUMPY", VERSION_AT) != 0)
        return damaged(ctx, file);
    const long start = LENGTH_AT + (bytes[VERSION_AT] == 1 ? 2 : 4);
    long length = 0;
    for (long k = start - 1; k >= LENGTH_AT; k--)
        length = 256 * length + bytes[k];
    if (length > fsi_min(member->size - start, FSI_MAX_LINE))
        return damaged(ctx, file);
    const char *header = fsi_format(ctx, "%.*s", (int)length, member->bytes + start);
    FSI_GOT(header);
    *out = (npy_file){.types = value_of(header, "'descr"),
                      .values = member->bytes + start + length,
                      .bytes = member->size - start - length,
                      .by_columns = *value_of(header, "'fortran_order") == 'T'};
    FSI_GOT(out->name = fsi_format(ctx, "%.*s", (int)fsi_max(0, (long)strlen(member->name) - 4),
                                   member->name));
    return parse_shape(value_of(header, "'shape"), out) ? FSI_OK : damaged(ctx, file);
}

static fsi_status take_numbers(fsi_ctx *ctx, const npy_file *s, const fsi_numpy_type *type,
                               long offset, fsi_array *array, fsi_contents *contents)
{
    const char *first = s->values + offset;
    double *imaginary = NULL;
    array->rank = s->shape.rank;
    memcpy(array->shape, s->shape.shape, sizeof array->shape);
    FSI_TRY(fsi_lay_out_array(ctx, contents->path, s->by_columns, array));
    const long size = fsi_array_size(array);
    const char *unit = strcmp(type->unit, "m") == 0 ? "min" : type->unit;
    const double seconds = *unit == 'M' ? 0 : fsi_seconds_in(unit);
    if (type->kind == 'c')
        FSI_NEW(ctx, imaginary, size);
    for (long k = 0; k < size; k++) {
        array->data[k] =
            fsi_numpy_value(type, first + k * s->item, false, first) * (seconds > 0 ? seconds : 1);
        if (imaginary)
            imaginary[k] = fsi_numpy_value(type, first + k * s->item, true, first);
    }
    array->has_stamps = seconds > 0;
    array->first_nan = fsi_all_finite(size, array->data) ? NULL : contents->path;
    return imaginary ? fsi_add_imaginary_parts(ctx, contents, imaginary) : FSI_OK;
}

/* We write our texts as bytes in UTF-8, one string to an array. */
static fsi_status take_text(fsi_ctx *ctx, const npy_file *s, numpy_file *file)
{
    const char **slot = strcmp(s->name, "names") == 0        ? &file->names
                        : strcmp(s->name, "components") == 0 ? &file->contents.components
                                                             : NULL;
    if (!slot || s->count != 1)
        return FSI_OK;
    FSI_GOT(*slot = fsi_format(ctx, "%.*s", (int)s->item, s->values));
    FSI_GOT(*slot = fsi_to_utf8(ctx, *slot));
    return FSI_OK;
}

static fsi_status take_field(fsi_ctx *ctx, const npy_file *s, const char *name,
                             const fsi_numpy_type *type, long offset, numpy_file *file)
{
    fsi_array *array;
    FSI_TRY(fsi_add_array(ctx, &file->contents, &array));
    FSI_GOT(array->name = fsi_to_utf8(ctx, name));
    if (fsi_holds_numbers(type))
        return take_numbers(ctx, s, type, offset, array, &file->contents);
    array->unfit = type->kind == 'O' ? "a pickle, which is never read" : "not numbers";
    return type->kind == 'S' && type->size == s->item ? take_text(ctx, s, file) : FSI_OK;
}

/* The next ('name', '<f8') of a list; NULL after the last, or at one of another form. */
static const char *next_field(const char *text, const char **name, fsi_numpy_type *type)
{
    text += strspn(text, "[, ");
    const char *end = strncmp(text, "('", 2) == 0 ? strstr(text + 2, "', '") : NULL;
    *name = end ? text + 2 : text;
    if (!end || !fsi_parse_numpy_type(end + 4, type) || type->kind == 'O')
        return NULL;
    end = strchr(end + 4, '\'');
    return end && end[1] == ')' ? end + 2 : NULL;
}

static fsi_status take_records(fsi_ctx *ctx, npy_file *s, numpy_file *file)
{
    const char *name = "", *text = s->types;
    fsi_numpy_type type;
    long offset = 0;
    while ((text = next_field(text, &name, &type)))
        s->item += type.size;
    if (*name != ']')
        return FSI_REFUSE(
            ctx,
            "%s: its records have nested fields or objects; save plain arrays with numpy.savez",
            file->contents.path);
    if (s->count * (double)s->item > (double)s->bytes)
        return damaged(ctx, file);
    for (text = s->types; (text = next_field(text, &name, &type)); offset += type.size) {
        const char *own = fsi_format(ctx, "%.*s", (int)strcspn(name, "'"), name);
        FSI_GOT(own);
        FSI_TRY(take_field(ctx, s, own, &type, offset, file));
    }
    return FSI_OK;
}

static fsi_status take_member(fsi_ctx *ctx, const fsi_zip_member *member, numpy_file *file)
{
    npy_file s;
    fsi_numpy_type type;
    FSI_TRY(parse_header(ctx, file, member, &s));
    if (*s.types == '[')
        return take_records(ctx, &s, file);
    if (!fsi_parse_numpy_type(s.types, &type) ||
        s.count * (double)(s.item = type.size) > (double)s.bytes)
        return damaged(ctx, file);
    return take_field(ctx, &s, s.name, &type, 0, file);
}

static fsi_status assemble(fsi_ctx *ctx, const fsi_zip_member *members, long count,
                           const char *path, const fsi_options *options, fsi_trajectory *out)
{
    numpy_file file = {.contents.path = path};
    long numeric = 0;
    for (long k = 0; k < count; k++)
        FSI_TRY(take_member(ctx, &members[k], &file));
    for (long k = 0; k < file.contents.count; k++)
        numeric += file.contents.arrays[k].data != NULL;
    if (numeric < 2 && file.contents.count > numeric)
        for (long k = 0; k < file.contents.count; k++)
            if (file.contents.arrays[k].unfit && strstr(file.contents.arrays[k].unfit, "pickle"))
                return FSI_REFUSE(ctx,
                                  "%s: holds Python objects as a pickle, which could run code and "
                                  "is never read; save arrays of numbers",
                                  path);
    FSI_TRY(fsi_recognise_ours(ctx, &file.contents, file.names));
    return fsi_assemble_trajectory(ctx, &file.contents, options, out);
}

fsi_status fsi_npy_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                        fsi_trajectory *out)
{
    fsi_zip_member member = {.name = "x.npy"};
    FSI_TRY(fsi_read_bytes(ctx, path, &member.bytes, &member.size));
    return assemble(ctx, &member, 1, path, options, out);
}

fsi_status fsi_npz_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                        fsi_trajectory *out)
{
    fsi_zip_member *members;
    long count;
    FSI_TRY(fsi_unzip(ctx, path, ".npy", &members, &count));
    return assemble(ctx, members, count, path, options, out);
}
