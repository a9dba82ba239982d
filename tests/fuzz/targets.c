#include "tests/fuzz/fuzz.h"

#include "api/jobs/sweep_grid.h"
#include "cli/cli.h"
#include "ib2d/hooks/lua/persist.h"
#include "ib2d/hooks/lua/sandbox.h"
#include "ib2d/settings/schedule.h"
#include "ib2d/settings/settings.h"
#include "ib2d/setup/input2d.h"
#include "ib2d/simulation.h"
#include "ib2d/structure/parts/file_kinds.h"
#include "rom/data/dataset.h"
#include "shared/io/matrix_file.h"
#include "shared/io/trajectory_file.h"
#include "shared/options/record.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <stdlib.h>
#include <unistd.h>
#include <zip.h>

typedef struct {
    const char *folder, *path;
    fsi_options options;
} input;

/* What is read must survive being written and read again. */
static fsi_status csv(fsi_ctx *ctx, input *in)
{
    fsi_trajectory data, again;
    fsi_dataset dataset;
    FSI_TRY(fsi_trajectory_read(ctx, in->path, &in->options, &data));
    FSI_TRY(fsi_trajectory_write(ctx, in->path, &data));
    FSI_TRY(fsi_trajectory_read(ctx, in->path, &in->options, &again));
    if (again.n_times < data.n_times ||
        again.time[again.n_times - 1] != data.time[data.n_times - 1])
        abort();
    return fsi_dataset_from(ctx, &data, 1, &dataset);
}

/* Sizes are the user's to choose, so only small cases are stepped. */
static fsi_status step(fsi_ctx *ctx, input *in)
{
    const fsi_options *options = &in->options;
    fsi_sim *sim;
    FSI_TRY(fsi_settle_times(ctx, in->folder, &in->options));
    FSI_EACH_BODY_SECTION (body, options)
        if (fsi_int(&body->keys, OPT_BODY_POINTS) > 64)
            return FSI_OK;
    if (fsi_int(options, OPT_NX) > 16 || fsi_int(options, OPT_NY) > 16 ||
        (fsi_given(options, OPT_SHAPE) && fsi_int_or(options, OPT_POINTS, 100) > 64))
        return FSI_OK;
    FSI_TRY(fsi_sim_new(ctx, options, in->folder, 0, &sim));
    FSI_TRY(fsi_sim_advise(ctx, options, sim));
    FSI_TRY(fsi_sim_step(ctx, sim));
    return fsi_sim_step(ctx, sim);
}

static fsi_status case_ini(fsi_ctx *ctx, input *in)
{
    const char *record;
    FSI_TRY(fsi_options_read_ini(ctx, &in->options, in->path));
    FSI_TRY(fsi_options_record(ctx, &in->options, "fom", &record));
    return step(ctx, in);
}

static fsi_status input2d(fsi_ctx *ctx, input *in)
{
    FSI_TRY(fsi_read_input2d(ctx, in->folder, &in->options));
    return step(ctx, in);
}

static fsi_status turn_on_if_present(fsi_ctx *ctx, input *in, const char *extension, fsi_option id)
{
    const char *path;
    FSI_TRY(fsi_case_file(ctx, &in->options, in->folder, extension, &path));
    return id != OPT_COUNT && fsi_is_file(path)
               ? fsi_option_set(ctx, &in->options, id, "1", FSI_BY_USER, "fuzz")
               : FSI_OK;
}

static fsi_status structure(fsi_ctx *ctx, input *in)
{
    static const char *const keys[] = {"fom.Nx=4", "fom.Ny=4",  "fom.Lx=1",    "fom.Ly=1",
                                       "fom.mu=1", "fom.rho=1", "fom.dt=1e-3", "fom.string_name=s"};
    for (long k = 0; k < FSI_COUNT(keys); k++)
        FSI_TRY(fsi_option_assign(ctx, &in->options, keys[k]));
    for (const fsi_part_kind *const *model = fsi_kinds_with_files; *model; model++)
        FSI_TRY(turn_on_if_present(ctx, in, (*model)->extension, (*model)->enabled_by));
    FSI_TRY(turn_on_if_present(ctx, in, "brinkman", OPT_BRINKMAN));
    FSI_TRY(turn_on_if_present(ctx, in, "concentration", OPT_CONCENTRATION));
    return step(ctx, in);
}

static fsi_status market(fsi_ctx *ctx, input *in)
{
    return fsi_market_read(ctx, in->path, &(fsi_mat){0});
}

static fsi_status trajectory(fsi_ctx *ctx, input *in)
{
    return fsi_trajectory_read(ctx, in->path, &in->options, &(fsi_trajectory){0});
}

/* The input's files are packed first, since a mutated archive seldom passes its checksums. */
static fsi_status xlsx(fsi_ctx *ctx, input *in)
{
    static const char *const parts[][2] = {{"sheet", "xl/worksheets/sheet1.xml"},
                                           {"book", "xl/workbook.xml"},
                                           {"links", "xl/_rels/workbook.xml.rels"},
                                           {"strings", "xl/sharedStrings.xml"},
                                           {"styles", "xl/styles.xml"}};
    FSI_GOT(in->path = fsi_format(ctx, "%s/data.xlsx", in->folder));
    zip_t *archive = zip_open(in->path, ZIP_CREATE, NULL);
    for (long k = 0; k < FSI_COUNT(parts); k++) {
        const char *path = fsi_format(ctx, "%s/%s", in->folder, parts[k][0]);
        if (!path || !fsi_is_file(path))
            continue;
        const zip_int64_t index =
            zip_file_add(archive, parts[k][1], zip_source_file(archive, path, 0, -1), 0);
        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
    }
    if (zip_close(archive) != 0)
        abort();
    return trajectory(ctx, in);
}

static fsi_status viz(fsi_ctx *ctx, input *in)
{
    return fsi_trajectory_read(ctx, in->folder, &in->options, &(fsi_trajectory){0});
}

/* The two parts of a checkpoint that HDF5 does not parse: its record, and a script's variables. */
static fsi_status checkpoint(fsi_ctx *ctx, input *in)
{
    static const char script[] = "local n, t = 0, {} function f() n = n + 1 return t end";
    const char *path = fsi_format(ctx, "%s/hooks.lua", in->folder);
    FILE *file = path ? fopen(path, "w") : NULL;
    fsi_sandbox *box;
    fsi_mat state;
    char *text;
    long size;
    if (!file || fputs(script, file) < 0 || fclose(file) != 0)
        abort();
    FSI_TRY(fsi_read_bytes(ctx, in->path, &text, &size));
    (void)fsi_require_same_record(ctx, in->path, text, "fom.mu = 1\nthe file a = #0\n");
    FSI_NEW_MAT(ctx, state, 1, size);
    state.cols = 0;
    for (char *word = strsep(&text, " "); word && state.cols < size; word = strsep(&text, " "))
        state.a[state.cols++] = strtod(word, NULL);
    FSI_NEW(ctx, box, 1);
    FSI_TRY(fsi_sandbox_new(ctx, &in->options, in->folder, path, box));
    FSI_TRY(fsi_sandbox_load(ctx, box));
    FSI_TRY(fsi_sandbox_restore(ctx, box, state));
    return fsi_sandbox_save(ctx, box, &state);
}

/* A word to a line, as `sweep` takes them. */
static fsi_status arguments(fsi_ctx *ctx, input *in)
{
    fsi_text text;
    fsi_arguments *parsed;
    fsi_sweep sweep;
    char **words;
    FSI_TRY(fsi_text_read(ctx, in->path, &text));
    FSI_NEW(ctx, words, text.count + 1);
    FSI_NEW(ctx, parsed, 1);
    memcpy(words, text.lines, (size_t)text.count * sizeof *words);
    FSI_TRY(fsi_parse_arguments(ctx, &fsi_sweep_command, (int)text.count, words, parsed));
    FSI_TRY(fsi_sweep_parse(ctx, parsed->varied, parsed->n_varied, &sweep));
    const char *folder = fsi_sweep_folder(ctx, &sweep, sweep.n_points - 1);
    if (!folder || strchr(folder, '/') || *folder == '.')
        abort();
    return fsi_sweep_apply(ctx, &sweep, sweep.n_points - 1, &parsed->options);
}

static const struct {
    const char *name, *file;
    fsi_status (*run)(fsi_ctx *ctx, input *in);
} targets[] = {{"csv", "data.csv", csv},
               {"npy", "data.npy", trajectory},
               {"xlsx", "sheet", xlsx},
               {"case_ini", "case.ini", case_ini},
               {"input2d", "input2d", input2d},
               {"structure", "s.vertex", structure},
               {"market", "A.mtx", market},
               {"viz", "lagsPts.0000.vtk", viz},
               {"checkpoint", "state", checkpoint},
               {"arguments", "words", arguments}};

static void write_files(fsi_ctx *ctx, const input *in, const char *bytes, const char *end)
{
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyzIOP_.0123456789";
    for (const char *path = in->path; path;) {
        const char *next = memmem(bytes, (size_t)(end - bytes), "\n@ ", 3);
        const size_t size = (size_t)((next ? next : end) - bytes);
        FILE *file = fopen(path, "wb");
        if (file && (fwrite(bytes, 1, size, file) != size || fclose(file) != 0))
            abort();
        if (!next)
            return;
        for (bytes = next += 3; bytes < end && *bytes && strchr(allowed, *bytes);)
            bytes++;
        path = bytes == next || *next == '.'
                   ? NULL
                   : fsi_format(ctx, "%s/%.*s", in->folder, (int)(bytes - next), next);
        bytes += bytes < end;
    }
}

static void remove_folder(fsi_ctx *ctx, const char *folder)
{
    char **paths;
    long count;
    if (fsi_list_folder(ctx, folder, "*", &paths, &count) != FSI_OK)
        abort();
    for (long k = 0; k < count; k++)
        unlink(paths[k]);
    rmdir(folder);
}

void fuzz(const char *target, const uint8_t *bytes, size_t size)
{
    static input in;
    long k = 0;
    while (k < FSI_COUNT(targets) && !(target && strcmp(targets[k].name, target) == 0))
        k++;
    fsi_ctx ctx = {0};
    const char *temporary = getenv("TMPDIR");
    char *folder = fsi_format(&ctx, "%s/fuzz.XXXXXX", temporary ? temporary : "/tmp");
    if (k == FSI_COUNT(targets) || !folder || !mkdtemp(folder) ||
        fsi_options_init(&ctx, &in.options) != FSI_OK)
        abort();
    in.folder = folder;
    in.path = fsi_format(&ctx, "%s/%s", folder, targets[k].file);
    write_files(&ctx, &in, (const char *)bytes, (const char *)bytes + size);
    if (targets[k].run(&ctx, &in) != FSI_OK && !*ctx.message)
        abort();
    remove_folder(&ctx, folder);
    fsi_release(&ctx, NULL);
}
