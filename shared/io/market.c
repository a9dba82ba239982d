/* The Matrix Market exchange format: real matrices, as arrays or coordinates. */
#include "shared/io/matrix_file.h"
#include "shared/io/table.h"
#include "shared/text/text.h"

#include <math.h>

typedef struct {
    bool coordinate, pattern;
    double mirror; /* A[j][i] = mirror · A[i][j]; 0 for a general matrix */
} banner;

static fsi_status read_banner(fsi_ctx *ctx, const char *path, banner *out)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_text text;
    FSI_TRY(fsi_text_read(ctx, path, &text));
    const char *line = "";
    for (long i = text.count - 1; i >= 0; i--)
        if (strcasestr(text.lines[i], "%MatrixMarket"))
            line = text.lines[i];
    if (!strcasestr(line, " matrix") || strcasestr(line, "complex"))
        return FSI_REFUSE(ctx,
                          "%s:1: is not a real Matrix Market matrix; start it with "
                          "%%%%MatrixMarket matrix coordinate real general",
                          path);
    *out = (banner){strcasestr(line, "coordinate") != NULL, strcasestr(line, "pattern") != NULL,
                    strcasestr(line, "skew")                                         ? -1
                    : strcasestr(line, "symmetric") || strcasestr(line, "hermitian") ? 1
                                                                                     : 0};
    fsi_release(ctx, mark);
    return FSI_OK;
}

static bool is_index(double value, double most)
{
    return value >= 1 && value <= most && value == floor(value);
}

static void add_entry(fsi_mat A, banner form, long i, long j, double value)
{
    FSI_AT(A, i, j) += value;
    if (i != j && form.mirror != 0)
        FSI_AT(A, j, i) += form.mirror * value;
}

static fsi_status fill(fsi_ctx *ctx, const fsi_table *table, banner form, fsi_mat A)
{
    const long width = !form.coordinate ? 1 : form.pattern ? 2 : 3;
    long i = form.mirror < 0,
         j = 0; /* an array runs down the columns, from the diagonal if mirrored */
    for (const fsi_record *r = table->records + 1; r < table->records + table->count; r++) {
        if (r->count != width || (form.coordinate && !(is_index(r->values[0], (double)A.rows) &&
                                                       is_index(r->values[1], (double)A.cols))))
            return FSI_REFUSE(ctx, "%s:%ld: is not an entry of a %ld x %ld matrix; correct it",
                              table->path, r->line, A.rows, A.cols);
        if (form.coordinate) {
            add_entry(A, form, (long)r->values[0] - 1, (long)r->values[1] - 1,
                      form.pattern ? 1 : r->values[2]);
            continue;
        }
        add_entry(A, form, i, j, r->values[0]);
        if (++i == A.rows) {
            j++;
            i = form.mirror == 0 ? 0 : j + (form.mirror < 0);
        }
    }
    return FSI_OK;
}

fsi_status fsi_market_read(fsi_ctx *ctx, const char *path, fsi_mat *out)
{
    banner form;
    fsi_table table;
    FSI_TRY(read_banner(ctx, path, &form));
    FSI_TRY(fsi_table_read(ctx, path, &table));
    const double *size = table.count > 0 && table.records->count == 2 + form.coordinate
                             ? table.records->values
                             : NULL;
    if (!size || !is_index(size[0], 1e9) || !is_index(size[1], 1e9) ||
        (form.mirror != 0 && size[0] != size[1]))
        return FSI_REFUSE(ctx,
                          "%s: the line of sizes is missing or wrong; give rows, columns and, for "
                          "coordinates, entries",
                          path);
    const double entries = form.coordinate    ? size[2]
                           : form.mirror == 0 ? size[0] * size[1]
                                              : size[0] * (size[0] + form.mirror) / 2;
    if (entries != (double)(table.count - 1))
        return FSI_REFUSE(ctx, "%s:%ld: announces %.0f entries but %ld follow; correct the file",
                          path, table.records->line, entries, table.count - 1);
    FSI_TRY(fsi_check_memory(ctx, 8 * size[0] * size[1], path));
    FSI_NEW_MAT(ctx, *out, (long)size[0], (long)size[1]);
    return fill(ctx, &table, form, *out);
}
