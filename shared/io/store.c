#include "shared/io/store.h"

#include "shared/io/hdf5_errors.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <hdf5.h>
#include <math.h>

struct fsi_store {
    const char *path;
    hid_t file;
    fsi_output *output;
    bool failed;
};

/* Closes any kind of identifier; false if it was invalid or closing failed. */
static bool close_id(hid_t id)
{
    return id >= 0 && H5Idec_ref(id) >= 0;
}

static void close_store(void *object)
{
    fsi_store *store = object;
    if (store->file >= 0 && H5Fclose(store->file) < 0)
        store->failed = true;
    store->file = H5I_INVALID_HID;
}

void fsi_store_close(fsi_store *store)
{
    close_store(store);
}

static fsi_status new_store(fsi_ctx *ctx, const char *path, fsi_store **out)
{
    FSI_NEW(ctx, *out, 1);
    **out = (fsi_store){.path = path, .file = H5I_INVALID_HID};
    fsi_silence_hdf5();
    return fsi_defer(ctx, close_store, *out);
}

static void put_attribute(fsi_store *store, const char *name, hid_t type, const void *value)
{
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(store->file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    store->failed |= H5Awrite(attribute, type, value) < 0;
    store->failed |= !close_id(attribute);
    store->failed |= !close_id(space);
}

void fsi_store_put_number(fsi_store *store, const char *name, double value)
{
    put_attribute(store, name, H5T_NATIVE_DOUBLE, &value);
}

static hid_t text_type(size_t size)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    if (H5Tset_size(type, size) < 0 || H5Tset_cset(type, H5T_CSET_UTF8) < 0) {
        close_id(type);
        return H5I_INVALID_HID;
    }
    return type;
}

/* Of fixed length, since HDF5 keeps the other kind in a heap without checksums, and can loop on a
 * damaged one. */
void fsi_store_put_text(fsi_store *store, const char *name, const char *text)
{
    text = text ? text : "";
    const hid_t type = text_type(strlen(text) + 1);
    put_attribute(store, name, type, text);
    store->failed |= !close_id(type);
}

static int version_of(const char *kind)
{
    return strcmp(kind, "model") == 0 ? FSI_MODEL_FORMAT_VERSION : FSI_FORMAT_VERSION;
}

fsi_status fsi_store_create(fsi_ctx *ctx, const char *path, const char *kind, fsi_provenance made,
                            fsi_store **out)
{
    fsi_output *output;
    const char *label = fsi_format(ctx, "fsirom %s", kind);
    FSI_GOT(label);
    FSI_TRY(fsi_output_begin(ctx, path, &output));
    FSI_TRY(new_store(ctx, path, out));
    fsi_store *store = *out;
    store->output = output;
    /* The 1.8 layout has checksums on its metadata, and every reader opens it. */
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS), creation = H5Pcreate(H5P_FILE_CREATE);
    if (H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18) >= 0 &&
        H5Pset_obj_track_times(creation, false) >= 0)
        store->file = H5Fcreate(output->draft, H5F_ACC_TRUNC, creation, access);
    close_id(access);
    close_id(creation);
    if (store->file < 0)
        return fsi_write_failure(ctx, path);
    fsi_store_put_text(store, "kind", label);
    fsi_store_put_number(store, "format_version", version_of(kind));
    fsi_store_put_text(store, "program_version", FSI_VERSION);
    fsi_store_put_text(store, "options", made.options);
    fsi_store_put_number(store, "seed", (double)made.seed);
    return FSI_OK;
}

/* Chunks of about a megabyte with a checksum each, so that damage is found on reading. */
static hid_t checked_layout(int rank, const hsize_t *dims)
{
    hsize_t chunk[4], room = 1U << 17U, size = 1;
    for (int d = rank - 1; d >= 0; d--) {
        size *= dims[d];
        chunk[d] = dims[d] < room ? dims[d] : room;
        room /= chunk[d] > 0 ? chunk[d] : 1;
    }
    const hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
    if (H5Pset_obj_track_times(layout, false) < 0 ||
        (size > 0 && (H5Pset_chunk(layout, rank, chunk) < 0 || H5Pset_fletcher32(layout) < 0))) {
        close_id(layout);
        return H5I_INVALID_HID;
    }
    return layout;
}

/* The dataspace of a view, whose rows may have gaps between them. */
static hid_t memory_space(fsi_mat m)
{
    const hsize_t whole[2] = {(hsize_t)m.rows, (hsize_t)m.stride},
                  used[2] = {(hsize_t)m.rows, (hsize_t)m.cols};
    const hid_t space = H5Screate_simple(2, whole, NULL);
    if (H5Sselect_hyperslab(space, H5S_SELECT_SET, (hsize_t[]){0, 0}, NULL, used, NULL) < 0) {
        close_id(space);
        return H5I_INVALID_HID;
    }
    return space;
}

/* The groups on the way to `name`. Those that HDF5 makes by itself carry the time of day. */
static void make_groups(fsi_store *store, const char *name)
{
    for (const char *end = name; (end = strchr(end + 1, '/'));) {
        char path[256];
        snprintf(path, sizeof path, "%.*s", (int)(end - name), name);
        if (fsi_store_has(store, path))
            continue;
        const hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
        store->failed |= H5Pset_obj_track_times(creation, false) < 0;
        store->failed |=
            !close_id(H5Gcreate2(store->file, path, H5P_DEFAULT, creation, H5P_DEFAULT));
        store->failed |= !close_id(creation);
    }
}

void fsi_store_put_array(fsi_store *store, const char *name, int rank, const long *shape,
                         fsi_mat values)
{
    hsize_t dims[4] = {0};
    for (int d = 0; d < rank; d++)
        dims[d] = (hsize_t)shape[d];
    make_groups(store, name);
    const hid_t layout = checked_layout(rank, dims), space = H5Screate_simple(rank, dims, NULL);
    const hid_t set =
        H5Dcreate2(store->file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, layout, H5P_DEFAULT);
    if (values.rows * values.cols > 0) {
        const hid_t memory = values.stride == values.cols ? H5Scopy(space) : memory_space(values);
        store->failed |=
            H5Dwrite(set, H5T_NATIVE_DOUBLE, memory, H5S_ALL, H5P_DEFAULT, values.a) < 0;
        store->failed |= !close_id(memory);
    }
    const hid_t opened[] = {set, space, layout};
    for (long i = 0; i < FSI_COUNT(opened); i++)
        store->failed |= !close_id(opened[i]);
}

void fsi_store_put_vector(fsi_store *store, const char *name, long count, const double *data)
{
    fsi_store_put_array(store, name, 1, &count, fsi_view(data, 1, count));
}

void fsi_store_put_matrix(fsi_store *store, const char *name, fsi_mat m)
{
    fsi_store_put_array(store, name, 2, (long[]){m.rows, m.cols}, m);
}

fsi_status fsi_store_commit(fsi_ctx *ctx, fsi_store *store)
{
    close_store(store);
    return store->failed ? fsi_write_failure(ctx, store->path)
                         : fsi_output_commit(ctx, store->output);
}

/* An attribute that holds one value, or an invalid identifier. */
static hid_t open_scalar(const fsi_store *store, const char *name)
{
    const hid_t attribute = H5Aopen(store->file, name, H5P_DEFAULT),
                space = H5Aget_space(attribute);
    const bool single = H5Sget_simple_extent_npoints(space) == 1;
    close_id(space);
    if (!single)
        close_id(attribute);
    return single ? attribute : H5I_INVALID_HID;
}

double fsi_store_number(const fsi_store *store, const char *name, double fallback)
{
    const hid_t attribute = open_scalar(store, name);
    double value;
    if (H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) < 0)
        value = fallback;
    close_id(attribute);
    return value;
}

static char *read_fixed_text(fsi_ctx *ctx, hid_t attribute, hid_t type)
{
    const size_t size = H5Tget_class(type) == H5T_STRING ? H5Tget_size(type) : 0;
    char *raw = fsi_alloc(ctx, (long)size + 1, 1);
    if (raw && size > 0 && H5Aread(attribute, type, raw) < 0)
        *raw = '\0';
    return raw ? fsi_to_utf8(ctx, raw) : NULL;
}

/* As h5py writes it. */
static char *read_variable_text(fsi_ctx *ctx, hid_t attribute, hid_t type)
{
    char *raw = NULL;
    if (H5Aread(attribute, type, &raw) < 0)
        raw = NULL;
    char *text = fsi_to_utf8(ctx, raw ? raw : "");
    (void)H5free_memory(raw);
    return text;
}

fsi_status fsi_store_text(fsi_ctx *ctx, const fsi_store *store, const char *name, const char **text)
{
    const hid_t attribute = open_scalar(store, name), type = H5Aget_type(attribute);
    *text =
        (H5Tis_variable_str(type) > 0 ? read_variable_text : read_fixed_text)(ctx, attribute, type);
    close_id(type);
    close_id(attribute);
    return *text ? FSI_OK : FSI_FAILED;
}

fsi_status fsi_store_provenance(fsi_ctx *ctx, const fsi_store *store, fsi_provenance *made)
{
    made->seed = (long)fmin(9e15, fmax(0, fsi_store_number(store, "seed", 0)));
    FSI_TRY(fsi_store_text(ctx, store, "options", &made->options));
    return fsi_store_text(ctx, store, "program_version", &made->program_version);
}

/* *kind is NULL if HDF5 cannot open the file, and "" if it is none of ours. */
static fsi_status open_any(fsi_ctx *ctx, const char *path, fsi_store **out, const char **kind)
{
    FSI_TRY(new_store(ctx, path, out));
    *kind = NULL;
    (*out)->file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if ((*out)->file < 0)
        return FSI_OK;
    FSI_TRY(fsi_store_text(ctx, *out, "kind", kind));
    *kind = strncmp(*kind, "fsirom ", 7) == 0 ? *kind + 7 : "";
    return FSI_OK;
}

fsi_status fsi_store_open(fsi_ctx *ctx, const char *path, const char *kind, fsi_store **out)
{
    const char *found;
    FSI_TRY(fsi_require_file(ctx, path));
    FSI_TRY(open_any(ctx, path, out, &found));
    if (!found)
        return FSI_REFUSE(
            ctx, "%s: is damaged, cut short or not an HDF5 file; give a %s written by fsirom", path,
            kind);
    if (strcmp(found, kind) != 0)
        return FSI_REFUSE(
            ctx, "%s: is not a %s written by fsirom; check the order of the arguments", path, kind);
    return fsi_check_format(ctx, path, fsi_store_number(*out, "format_version", 1),
                            version_of(kind));
}

fsi_status fsi_store_kind(fsi_ctx *ctx, const char *path, const char **kind)
{
    fsi_store *store;
    *kind = NULL;
    if (fsi_is_file(path)) {
        FSI_TRY(open_any(ctx, path, &store, kind));
        fsi_store_close(store);
    }
    *kind = *kind ? *kind : "";
    return FSI_OK;
}

bool fsi_store_has(const fsi_store *store, const char *name)
{
    return H5Lexists(store->file, name, H5P_DEFAULT) > 0;
}

/* False unless the array has one to three dimensions and its values are all in the file. */
static bool shape_of(const fsi_store *store, const char *name, long shape[2])
{
    const hid_t set = H5Dopen2(store->file, name, H5P_DEFAULT), space = H5Dget_space(set);
    const int rank = H5Sget_simple_extent_ndims(space);
    hsize_t dims[3] = {1, 1, 1};
    bool good = rank >= 1 && rank <= 3 &&
                H5Sget_simple_extent_dims(space, dims + (rank == 1), NULL) >= 0 &&
                (double)dims[1] * (double)dims[2] < 1e12;
    dims[1] *= dims[2];
    good = good && (double)dims[0] * (double)dims[1] <= 250 * (double)H5Dget_storage_size(set) &&
           (double)dims[0] < 1e12 && (double)dims[1] < 1e12;
    shape[0] = (long)dims[0];
    shape[1] = (long)dims[1];
    close_id(space);
    close_id(set);
    return good;
}

fsi_status fsi_store_damaged(fsi_ctx *ctx, const fsi_store *store, const char *name)
{
    return FSI_REFUSE(
        ctx, "%s: the dataset %s is missing, damaged or of the wrong size; make the file again",
        store->path, name);
}

fsi_status fsi_store_fill(fsi_ctx *ctx, const fsi_store *store, const char *name, fsi_mat out)
{
    long shape[2];
    if (!shape_of(store, name, shape) || shape[0] != out.rows || shape[1] != out.cols)
        return fsi_store_damaged(ctx, store, name);
    if (out.rows * out.cols == 0)
        return FSI_OK;
    const hid_t set = H5Dopen2(store->file, name, H5P_DEFAULT), memory = memory_space(out);
    const bool read = H5Dread(set, H5T_NATIVE_DOUBLE, memory, H5S_ALL, H5P_DEFAULT, out.a) >= 0;
    close_id(memory);
    close_id(set);
    return read ? FSI_OK : fsi_store_damaged(ctx, store, name);
}

fsi_status fsi_store_matrix(fsi_ctx *ctx, const fsi_store *store, const char *name, long rows,
                            long cols, fsi_mat *out)
{
    long shape[2];
    if (!shape_of(store, name, shape) || (rows >= 0 && rows != shape[0]) ||
        (cols >= 0 && cols != shape[1]))
        return fsi_store_damaged(ctx, store, name);
    FSI_TRY(fsi_check_memory(ctx, 8 * (double)shape[0] * (double)shape[1], store->path));
    FSI_NEW_MAT(ctx, *out, shape[0], shape[1]);
    return fsi_store_fill(ctx, store, name, *out);
}
