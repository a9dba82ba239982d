#include "rom/parameters/varied_keys.h"

#include "shared/data/drive_signals.h"
#include "shared/options/record.h"
#include "shared/text/text.h"

typedef struct {
    const char *name;
    const char *text;            /* a value that is not a number, or NULL */
    const fsi_trajectory *other; /* the first file that differs from the very first, or NULL */
} key;

/* These keys say how a run is saved or where it starts, and nothing of its system. */
static bool is_bookkeeping(fsi_option id)
{
    static const fsi_option ids[] = {OPT_STEPS,
                                     OPT_TFINAL,
                                     OPT_EVERY,
                                     OPT_SAVE_DT,
                                     OPT_DUMP_DT,
                                     OPT_PROBES,
                                     OPT_CHECKPOINT_SECONDS,
                                     OPT_FIELDS,
                                     OPT_PRINT_DUMP,
                                     OPT_MEASURE,
                                     OPT_HOOK_SECONDS,
                                     OPT_HOOK_MEGABYTES,
                                     OPT_DATA_SEED,
                                     OPT_SERIES};
    for (long k = 0; k < FSI_COUNT(ids); k++)
        if (ids[k] == id)
            return true;
    return false;
}

static const char *name_of(fsi_ctx *ctx, fsi_option id)
{
    return fsi_format(ctx, "fom.%s", fsi_option_specs[id].key);
}

/* A pair whose second number is 0, such as a velocity along x, counts as its first. */
static const char *without_zero(fsi_ctx *ctx, const char *value)
{
    const size_t length = strcspn(value, " ");
    return strcmp(value + length, " 0") == 0 ? fsi_format(ctx, "%.*s", (int)length, value) : value;
}

/* Its numbers go into the next free column. */
static fsi_status read_key(fsi_ctx *ctx, const fsi_trajectory *files, const char *name,
                           const fsi_run_values *varied, key *out)
{
    const fsi_mat column = fsi_cols(varied->values, varied->count, 1);
    const char *first = "", *value;
    *out = (key){.name = name};
    FSI_GOT(out->name);
    for (long k = 0; k < column.rows; k++) {
        FSI_TRY(fsi_record_value(ctx, files[k].made.options, out->name, &value));
        FSI_GOT(value = without_zero(ctx, value));
        first = k ? first : value;
        const bool is_number = fsi_parse_number(value, '.', &FSI_AT(column, k, 0));
        out->text = is_number ? out->text : value;
        if (!out->other &&
            (out->text ? strcmp(value, first) != 0 : FSI_AT(column, k, 0) != *column.a))
            out->other = &files[k];
    }
    return FSI_OK;
}

static fsi_status check_key(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                            const key *found)
{
    if (found->text)
        return FSI_REFUSE(ctx,
                          "%s: the sweep varies %s, and '%.40s' is not a number, so a model cannot "
                          "depend on it; train on the points that share one value of it",
                          found->other->path, found->name, found->text);
    for (long k = 0; k < n_files; k++)
        if (files[k].n_dof != files->n_dof)
            return FSI_REFUSE(
                ctx,
                "%s: has %ld points where %s has %ld; a model needs the same points in every run, "
                "so vary no key that changes their number, or fix it with the key points",
                files[k].path, files[k].n_dof / 2, files->path, files->n_dof / 2);
    return FSI_OK;
}

static fsi_status add_parameters(fsi_ctx *ctx, const fsi_trajectory *files,
                                 const fsi_options *drive, fsi_run_values *out)
{
    for (fsi_option id = OPT_MODEL; id < OPT_BODY_SHAPE; id++) {
        key found;
        FSI_TRY(read_key(ctx, files, name_of(ctx, id), out, &found));
        if (!found.other || is_bookkeeping(id) ||
            (!found.text && drive && fsi_defines_drive(drive, id)))
            continue;
        if (out->is_sweep) {
            FSI_TRY(check_key(ctx, files, out->values.rows, &found));
            out->names[out->count++] = found.name;
        } else if (!found.text && found.other->made.options &&
                   fsi_option_specs[id].section == FSI_IN_IB2D) {
            fsi_notice(ctx,
                       "%s: was simulated with another %s than %s, and one model of both is right "
                       "for neither; add --parameter %s=V1,V2,..., or train on the sweep's folder",
                       found.other->path, found.name, files->path, found.name);
        }
    }
    return FSI_OK;
}

/* Every point of a sweep names the same keys of its bodies. */
static fsi_status add_body_keys(fsi_ctx *ctx, const fsi_trajectory *files, fsi_run_values *out)
{
    for (const char *line = files->made.options;
         out->is_sweep && out->count < OPT_BODY_SHAPE && (line = strstr(line, "\nbody."));) {
        key found;
        line++;
        FSI_TRY(read_key(ctx, files, fsi_format(ctx, "%.*s", (int)strcspn(line, " "), line), out,
                         &found));
        if (!found.other)
            continue;
        FSI_TRY(check_key(ctx, files, out->values.rows, &found));
        out->names[out->count++] = found.name;
    }
    return FSI_OK;
}

static fsi_status add_drive_keys(fsi_ctx *ctx, const fsi_trajectory *files,
                                 const fsi_options *drive, fsi_run_values *out)
{
    for (fsi_option id = OPT_MODEL; id < OPT_FORCE; id++) {
        key found;
        if (!fsi_defines_drive(drive, id))
            continue;
        FSI_TRY(read_key(ctx, files, name_of(ctx, id), out, &found));
        if (!found.text)
            out->names[out->count++] = found.name;
    }
    out->drive = files->made.options;
    return FSI_OK;
}

/* NULL unless the file's inputs are just those that its keys give. */
static fsi_status drive_of(fsi_ctx *ctx, const fsi_trajectory *file, fsi_options **out)
{
    fsi_trajectory signals = {0};
    FSI_TRY(fsi_drive_options(ctx, file->made.options, out));
    FSI_TRY(fsi_record_drive(ctx, *out, &signals));
    bool same = file->n_inputs > 0 && signals.n_inputs == file->n_inputs;
    for (long j = 0; same && j < file->n_inputs; j++)
        same = strcmp(signals.input_names[j], file->input_names[j]) == 0;
    *out = same ? *out : NULL;
    return FSI_OK;
}

fsi_status fsi_find_varied_keys(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                                bool is_sweep, fsi_run_values *out)
{
    fsi_options *drive;
    *out = (fsi_run_values){0};
    if (!files->made.options)
        return FSI_OK;
    out->is_sweep = is_sweep;
    FSI_NEW(ctx, out->names, OPT_FORCE);
    FSI_NEW_MAT(ctx, out->values, n_files, OPT_FORCE);
    FSI_TRY(drive_of(ctx, files, &drive));
    FSI_TRY(add_parameters(ctx, files, drive, out));
    FSI_TRY(add_body_keys(ctx, files, out));
    out->n_parameters = out->count;
    if (drive)
        FSI_TRY(add_drive_keys(ctx, files, drive, out));
    out->values.cols = out->count;
    bool varies = false;
    for (long j = 0; j < out->count; j++)
        varies = varies || fsi_is_varied(out, j);
    if (is_sweep && !varies)
        return FSI_REFUSE(
            ctx,
            "%s: the sweep has too few runs: its %ld finished ones differ in no key of the "
            "simulation; simulate at least two values, or train on this file alone",
            files->path, n_files);
    return FSI_OK;
}
