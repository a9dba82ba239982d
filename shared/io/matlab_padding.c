#include "shared/io/matlab_padding.h"

#include "shared/io/hdf5_errors.h"

#include <fcntl.h>
#include <hdf5.h>
#include <stdlib.h>
#include <sys/sendfile.h>
#include <unistd.h>

enum { LONGEST_CLASS = 64, CHUNK = 1 << 30 };

static const char attribute_name[] = "MATLAB_class";

static bool read_padded_class(hid_t root, const char *object, char name[LONGEST_CLASS])
{
    const hid_t attribute = H5Aopen_by_name(root, object, attribute_name, H5P_DEFAULT, H5P_DEFAULT),
                type = H5Aget_type(attribute);
    const bool is_padded =
        type >= 0 && H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
        H5Tget_strpad(type) != H5T_STR_NULLTERM && H5Aget_storage_size(attribute) < LONGEST_CLASS &&
        H5Aread(attribute, type, name) >= 0;
    H5Tclose(type);
    H5Aclose(attribute);
    return is_padded;
}

static herr_t find_padded(hid_t root, const char *object, const H5L_info_t *link, void *unused)
{
    char name[LONGEST_CLASS] = "";
    (void)unused;
    return link->type == H5L_TYPE_HARD && read_padded_class(root, object, name);
}

static herr_t terminate(hid_t root, const char *object, const H5L_info_t *link, void *unused)
{
    char name[LONGEST_CLASS] = "";
    (void)unused;
    if (link->type != H5L_TYPE_HARD || !read_padded_class(root, object, name))
        return 0;
    const hid_t type = H5Tcopy(H5T_C_S1), space = H5Screate(H5S_SCALAR);
    H5Tset_size(type, sizeof name);
    H5Adelete_by_name(root, object, attribute_name, H5P_DEFAULT);
    const hid_t attribute = H5Acreate_by_name(root, object, attribute_name, type, space,
                                              H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const herr_t status = H5Awrite(attribute, type, name);
    H5Aclose(attribute);
    H5Sclose(space);
    H5Tclose(type);
    return status;
}

static herr_t visit(const char *path, unsigned mode, H5L_iterate_t action)
{
    const hid_t file = H5Fopen(path, mode, H5P_DEFAULT);
    const herr_t result = H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, action, NULL);
    return H5Fclose(file) < 0 ? -1 : result;
}

static bool copy_to_new_file(const char *path, char *pattern)
{
    const int from = open(path, O_RDONLY | O_CLOEXEC), to = mkostemp(pattern, O_CLOEXEC);
    ssize_t sent = from >= 0 && to >= 0 ? 1 : -1;
    while (sent > 0)
        sent = sendfile(to, from, NULL, CHUNK);
    if (from >= 0)
        close(from);
    return to >= 0 && close(to) == 0 && sent == 0;
}

static void remove_file(void *path)
{
    unlink(path);
}

fsi_status fsi_matlab_terminate_classes(fsi_ctx *ctx, const char *path, const char **readable)
{
    *readable = path;
    fsi_silence_hdf5();
    if (visit(path, H5F_ACC_RDONLY, find_padded) <= 0)
        return FSI_OK;
    const char *folder = getenv("TMPDIR");
    char *copy = fsi_format(ctx, "%s/fsirom.XXXXXX", folder && *folder ? folder : "/tmp");
    FSI_GOT(copy);
    FSI_TRY(fsi_defer(ctx, remove_file, copy));
    if (!copy_to_new_file(path, copy) || visit(copy, H5F_ACC_RDWR, terminate) < 0)
        return FSI_FAIL(
            ctx,
            "%s: is read through a copy, and %s cannot be written; make room there, or set TMPDIR",
            path, copy);
    *readable = copy;
    return FSI_OK;
}
