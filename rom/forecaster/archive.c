#include "rom/forecaster/archive.h"

#include "shared/text/text.h"

#include <stdio.h>

static const char *prefixed(fsi_archive *file, const char *name)
{
    snprintf(file->name, sizeof file->name, "%s%s", file->prefix, name);
    return file->name;
}

void fsi_archive_vector(fsi_archive *file, const char *name, long count, const double *values)
{
    if (values && count > 0)
        fsi_store_put_vector(file->store, prefixed(file, name), count, values);
}

void fsi_archive_matrix(fsi_archive *file, const char *name, fsi_mat values)
{
    if (values.a && values.rows > 0 && values.cols > 0)
        fsi_store_put_matrix(file->store, prefixed(file, name), values);
}

void fsi_archive_lines(fsi_archive *file, const char *name, const char *const *lines, long count)
{
    const char *text = fsi_join_lines(file->ctx, lines, count);
    if (text)
        fsi_store_put_text(file->store, name, text);
    else
        file->status = FSI_FAILED;
}

void fsi_refuse_unless(fsi_archive *file, bool sound, const char *what)
{
    if (file->status == FSI_OK && !sound)
        file->status = FSI_REFUSE(
            file->ctx, "%s: the model's %s is not valid, so the file is damaged; train it again",
            file->path, what);
}

fsi_mat fsi_restore_array(fsi_archive *file, const char *name, long rows, long cols, bool required)
{
    fsi_mat values = {0};
    name = prefixed(file, name);
    if (file->status != FSI_OK || !(required || fsi_store_has(file->store, name)))
        return values;
    file->status = fsi_store_matrix(file->ctx, file->store, name, rows, cols, &values);
    fsi_refuse_unless(
        file, file->status == FSI_OK && fsi_all_finite(values.rows * values.cols, values.a), name);
    return file->status == FSI_OK ? values : (fsi_mat){0};
}

long fsi_restore_count(fsi_archive *file, const char *name, double most)
{
    const double value = fsi_store_number(file->store, name, 0);
    fsi_refuse_unless(file, value >= 0 && value <= most, name);
    return file->status == FSI_OK ? (long)value : 0;
}

char *fsi_restore_text(fsi_archive *file, const char *name)
{
    const char *text = "";
    if (file->status == FSI_OK)
        file->status = fsi_store_text(file->ctx, file->store, name, &text);
    return (char *)(file->status == FSI_OK ? text : "");
}
