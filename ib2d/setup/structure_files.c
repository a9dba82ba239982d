/* The structure files of an IB2d case, and the base of their point numbers. */
#include "ib2d/setup/structure_files.h"

#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/file_kinds.h"
#include "shared/text/files.h"

static const fsi_part_kind vertices = {
    .extension = "vertex", .count_is_honoured = true, .required = 2};

static const char appended_body[] = "this line looks like the count of a second body that was "
                                    "appended; delete it, and put the total on line 1";

/* Take the count off the table. IB2d honours it for points and otherwise reads to the end. */
static fsi_status apply_count(fsi_ctx *ctx, const fsi_part_kind *kind, fsi_table *table)
{
    if (kind->uncounted || table->count == 0)
        return FSI_OK;
    const fsi_record head = table->records[0];
    if (head.count > 1) {
        fsi_notice(
            ctx,
            "%s:%ld: the count of records is missing, so this line is taken as the first record",
            table->path, head.line);
        return FSI_OK;
    }
    const double count = head.values[0];
    table->records++;
    table->count--;
    if (kind->count_is_honoured && count > FSI_MAX_POINTS)
        return FSI_REFUSE(ctx, "%s:%ld: %.0f points are past the limit of 10^7; use fewer",
                          table->path, head.line, count);
    if (kind->count_is_honoured &&
        (count < 0 || count != floor(count) || count > (double)table->count))
        return FSI_REFUSE(ctx, "%s:%ld: announces %g points but %ld follow; correct the count",
                          table->path, head.line, count, table->count);
    if (kind->count_is_honoured && count < (double)table->count &&
        table->records[(long)count].count == 1)
        fsi_notice(ctx, "%s:%ld: %s", table->path, table->records[(long)count].line, appended_body);
    if (count != (double)table->count)
        fsi_notice(ctx, "%s:%ld: the count is %g but %ld records follow; %s, as in IB2d",
                   table->path, head.line, count, table->count,
                   kind->count_is_honoured ? "the rest are ignored" : "all of them are used");
    if (kind->count_is_honoured)
        table->count = (long)count;
    return FSI_OK;
}

static fsi_status read_records(fsi_ctx *ctx, const fsi_part_kind *kind, const char *path,
                               fsi_table *table)
{
    FSI_TRY(fsi_table_read(ctx, path, table));
    if (table->count == 0 && !kind->uncounted)
        return FSI_REFUSE(ctx, "%s: is empty; make it again, or turn its switch off", path);
    FSI_TRY(apply_count(ctx, kind, table));
    for (const fsi_record *r = table->records; r < table->records + table->count; r++) {
        if (r->count == 1 && kind->required > 1 && r + 1 < table->records + table->count)
            return FSI_REFUSE(ctx, "%s:%ld: %s", path, r->line, appended_body);
        if (r->count < kind->required)
            return FSI_REFUSE(ctx, "%s:%ld: has %ld numbers where %d are needed; complete the line",
                              path, r->line, r->count, kind->required);
    }
    /* A row number in front, or decimal commas taken for separators, would shift every column. */
    if (table->count > 0 && (kind->columns || kind == &vertices) &&
        table->records->count > kind->required + kind->optional)
        fsi_notice(ctx, "%s:%ld: has %ld numbers; all but the first %d are ignored", path,
                   table->records->line, table->records->count, kind->required + kind->optional);
    return FSI_OK;
}

static fsi_status read_points(fsi_ctx *ctx, const char *path, fsi_structure *out)
{
    fsi_table table;
    FSI_TRY(read_records(ctx, &vertices, path, &table));
    if (table.count < 1 || table.count > FSI_MAX_POINTS)
        return FSI_REFUSE(ctx, "%s: has %ld points; give at least 1 and at most the limit of 10^7",
                          path, table.count);
    out->n_points = table.count;
    FSI_NEW(ctx, out->points, 2 * table.count);
    for (long a = 0; a < table.count; a++)
        fsi_copy(2, table.records[a].values, out->points + 2 * a);
    return FSI_OK;
}

static fsi_status read_part(fsi_ctx *ctx, const fsi_part_kind *kind, const char *path,
                            fsi_structure *out)
{
    fsi_table file;
    fsi_part *part;
    FSI_TRY(read_records(ctx, kind, path, &file));
    long width = 0;
    for (long i = 0; !kind->columns && i < file.count; i++)
        width = fsi_max(width, file.records[i].count);
    FSI_TRY(fsi_check_memory(ctx, 8 * (double)file.count * (double)width, path));
    FSI_TRY(fsi_add_part(ctx, out, kind, file.count, width, &part));
    part->file = file;
    for (long i = 0; i < file.count; i++)
        for (long j = 0;
             j < (kind->columns ? kind->required + kind->optional : file.records[i].count); j++)
            FSI_AT(part->table, i, j) = j < file.records[i].count ? file.records[i].values[j] : 1;
    return FSI_OK;
}

static fsi_mat indices_of(const fsi_part *part)
{
    const long limit = part->kind->indexed_records;
    return fsi_submatrix(part->table, 0, 0,
                         limit ? fsi_min(limit, part->table.rows) : part->table.rows,
                         part->kind->indices);
}

/* Where a point number first occurs, as "file:line"; NULL if nowhere. */
static fsi_status find_index(fsi_ctx *ctx, const fsi_structure *s, double index, const char **where)
{
    *where = NULL;
    FSI_EACH_PART (part, s) {
        const fsi_mat indices = indices_of(part);
        for (long k = 0; k < indices.rows * indices.cols; k++)
            if (FSI_AT(indices, k / indices.cols, k % indices.cols) == index) {
                FSI_GOT(*where = fsi_format(ctx, "%s:%ld", part->file.path,
                                            part->file.records[k / indices.cols].line));
                return FSI_OK;
            }
    }
    return FSI_OK;
}

/* By IB2d's driver, or else by the language of any other scripts. */
static fsi_status base_from_driver(fsi_ctx *ctx, const char *folder, long *base)
{
    static const char *const patterns[][2] = {{"main2d.py", "main2d.m"}, {"*.py", "*.m"}};
    for (long k = 0; k < FSI_COUNT(patterns); k++) {
        char **found[2];
        long counts[2];
        for (int from = 0; from < 2; from++)
            FSI_TRY(fsi_list_folder(ctx, folder, patterns[k][from], &found[from], &counts[from]));
        if ((counts[0] > 0) == (counts[1] > 0))
            continue;
        *base = counts[1] > 0;
        fsi_notice(ctx,
                   "%s: points are taken to be numbered from %ld, because of %s; index_base "
                   "overrides this",
                   folder, *base, fsi_base_name(found[*base][0]));
        return FSI_OK;
    }
    return FSI_REFUSE(
        ctx,
        "%s: nothing shows whether points are numbered from 0 or from 1; add --set "
        "fom.index_base=1 for a MATLAB case or --set fom.index_base=0 for a Python one",
        folder);
}

static fsi_status detect_base(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              const fsi_structure *s, long *base)
{
    long n_indices = 0;
    for (long k = 0; k < s->n_parts; k++)
        n_indices += indices_of(&s->parts[k]).rows * indices_of(&s->parts[k]).cols;
    *base = fsi_int(options, OPT_INDEX_BASE);
    if (fsi_given(options, OPT_INDEX_BASE) || n_indices == 0)
        return FSI_OK;
    const char *zero, *last;
    FSI_TRY(find_index(ctx, s, 0, &zero));
    FSI_TRY(find_index(ctx, s, (double)s->n_points, &last));
    if (zero && last)
        return FSI_REFUSE(ctx,
                          "%s: has point 0, and %s has point %ld of %ld, so one is out of range "
                          "under either index_base; correct it",
                          zero, last, s->n_points, s->n_points);
    *base = last != NULL;
    return zero || last ? FSI_OK : base_from_driver(ctx, folder, base);
}

/* Check that every index lies in [least, most], and subtract `shift`. */
static fsi_status shift_indices(fsi_ctx *ctx, const fsi_structure *s, long least, long most,
                                long shift)
{
    FSI_EACH_PART (part, s) {
        const fsi_mat indices = indices_of(part);
        for (long k = 0; k < indices.rows * indices.cols; k++) {
            double *index = &FSI_AT(indices, k / indices.cols, k % indices.cols);
            if (*index < (double)least || *index > (double)most || *index != floor(*index))
                return FSI_REFUSE(ctx,
                                  "%s:%ld: the point index %g is out of range: there are %ld "
                                  "points; correct it, or index_base",
                                  part->file.path, part->file.records[k / indices.cols].line,
                                  *index, s->n_points);
            *index -= (double)shift;
        }
    }
    return FSI_OK;
}

fsi_status fsi_read_structure(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              fsi_structure *out)
{
    const char *path;
    FSI_TRY(fsi_case_file(ctx, options, folder, vertices.extension, &path));
    FSI_TRY(read_points(ctx, path, out));
    for (const fsi_part_kind *const *kind = fsi_kinds_with_files; *kind; kind++) {
        const fsi_option on = (*kind)->enabled_by;
        FSI_TRY(fsi_case_file(ctx, options, folder, (*kind)->extension, &path));
        if (on != OPT_COUNT && fsi_on(options, on) && !fsi_is_file(path))
            return FSI_REFUSE(
                ctx, "%s: is missing, but %s = 1 at %s; add the file or turn the switch off", path,
                fsi_option_specs[on].key, fsi_origin(options, on));
        if (on == OPT_COUNT ? fsi_is_file(path) : fsi_on(options, on))
            FSI_TRY(read_part(ctx, *kind, path, out));
        else if (fsi_is_file(path))
            fsi_notice(ctx, "%s: is ignored because the switch %s is off", path,
                       fsi_option_specs[on].key);
    }
    long base;
    FSI_TRY(shift_indices(ctx, out, 0, out->n_points, 0)); /* wrong under either base */
    FSI_TRY(detect_base(ctx, options, folder, out, &base));
    out->counts_from_zero = base == 0;
    return shift_indices(ctx, out, base, out->n_points - 1 + base, base);
}

fsi_status fsi_read_grid_file(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              const char *extension, const fsi_grid *grid, double **field,
                              double *lead)
{
    const char *path;
    fsi_table table;
    FSI_NEW_FIELD(ctx, grid, *field);
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(fsi_case_file(ctx, options, folder, extension, &path));
    FSI_TRY(fsi_table_read(ctx, path, &table));
    const long skip = table.count > 0 && table.records->count == 1;
    *lead = skip ? table.records->values[0] : NAN;
    if (table.count - skip != grid->ny)
        return FSI_REFUSE(ctx, "%s: has %ld rows where Ny is %ld; make it again for this grid",
                          path, table.count - skip, grid->ny);
    for (long j = 0; j < grid->ny; j++) {
        const fsi_record *row = &table.records[skip + j];
        if (row->count != grid->nx)
            return FSI_REFUSE(ctx,
                              "%s:%ld: has %ld values where Nx is %ld; make it again for this grid",
                              path, row->line, row->count, grid->nx);
        fsi_copy(grid->nx, row->values, fsi_field_row(grid, *field, j));
    }
    fsi_extend_field(grid, *field);
    fsi_release(ctx, mark);
    return FSI_OK;
}
