/* The script has no fixed name. It is one that opens a .vertex file for writing, or else one that
 * calls such a script. */
#include "ib2d/setup/geometry_script.h"

#include "ib2d/hooks/external/interpreter.h"
#include "ib2d/hooks/interface/specs.h"
#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/file_kinds.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

typedef struct {
    const char *stem, *code; /* without its comment lines */
    fsi_language language;
    fsi_hook hook; /* HOOK_COUNT if it is none */
    int rank;      /* as a maker of the structure; 0 if it is none */
} script;

typedef struct {
    script *scripts;
    long count;
} library;

enum { CALLS_A_WRITER = 1, WRITES_POINTS, NAMES_THE_STRUCTURE };

static fsi_status read_code(fsi_ctx *ctx, const char *path, const char **code)
{
    char *bytes;
    long size;
    FSI_TRY(fsi_read_bytes(ctx, path, &bytes, &size));
    for (char *line = bytes; *line; line += strspn(line, "\r\n")) {
        const size_t length = strcspn(line, "\r\n");
        if (strchr("%#", line[strspn(line, " \t")]))
            memset(line, ' ', length);
        line += length;
    }
    *code = bytes;
    return FSI_OK;
}

static fsi_status read_library(fsi_ctx *ctx, const char *folder, library *out)
{
    char **paths;
    long count;
    FSI_TRY(fsi_list_folder(ctx, folder, "[!.]*.*", &paths, &count));
    *out = (library){0};
    FSI_NEW(ctx, out->scripts, count);
    for (long k = 0; k < count; k++) {
        const char *name = fsi_base_name(paths[k]), *extension = strrchr(name, '.');
        script *next = &out->scripts[out->count];
        if (!fsi_is_file(paths[k]) ||
            (strcmp(extension, ".m") != 0 && strcmp(extension, ".py") != 0))
            continue;
        *next = (script){.stem = fsi_format(ctx, "%.*s", (int)(extension - name), name),
                         .language = strcmp(extension, ".m") == 0 ? FSI_OCTAVE : FSI_PYTHON};
        FSI_GOT(next->stem);
        while (next->hook < HOOK_COUNT &&
               strcmp(next->stem, fsi_hook_specs[next->hook].function) != 0)
            next->hook++;
        FSI_TRY(read_code(ctx, paths[k], &next->code));
        out->count += strcmp(next->stem, "main2d") != 0;
    }
    return FSI_OK;
}

static bool writes_points(const char *code)
{
    return strstr(code, "vertex") && (strstr(code, "'w") || strstr(code, "\"w") ||
                                      strstr(code, "savetxt") || strstr(code, "dlmwrite"));
}

static void rank_scripts(const library *all, const char *stem)
{
    const script *end = all->scripts + all->count;
    for (script *s = all->scripts; s < end; s++)
        if (s->hook == HOOK_COUNT && writes_points(s->code))
            s->rank = strstr(s->code, stem) ? NAMES_THE_STRUCTURE : WRITES_POINTS;
    for (script *s = all->scripts; s < end; s++)
        for (const script *writer = all->scripts;
             writer < end && s->rank == 0 && s->hook == HOOK_COUNT; writer++)
            s->rank =
                writer->rank > CALLS_A_WRITER && strstr(s->code, writer->stem) ? CALLS_A_WRITER : 0;
}

static bool is_anywhere(fsi_ctx *ctx, const char *folder, const fsi_options *options,
                        const char *name)
{
    const char *shipped = fsi_resolve(ctx, folder, name),
               *made = options->made_files ? fsi_resolve(ctx, options->made_files, name) : NULL;
    return (shipped && fsi_is_file(shipped)) || (made && fsi_is_file(made));
}

/* A data file that a hook names in quotes, and a maker of the structure does too. */
static fsi_status find_missing_data(fsi_ctx *ctx, const char *folder, const fsi_options *options,
                                    const library *all, const char *code, const char **missing)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    for (const char *quote = strpbrk(code, "'\""); quote && !*missing;
         quote = strpbrk(quote + 1, "'\"")) {
        const int length = (int)strspn(quote + 1, plain), stem = (int)strcspn(quote + 1, ".");
        if (quote[1 + length] != *quote || stem < 2 || stem + 1 >= length)
            continue;
        char *name = fsi_format(ctx, "%.*s", length, quote + 1),
             *start = fsi_format(ctx, "%.*s", stem, quote + 1);
        FSI_GOT(name && start);
        for (const script *s = all->scripts; s < all->scripts + all->count; s++)
            if (s->rank > 0 && strstr(s->code, start) && !is_anywhere(ctx, folder, options, name))
                *missing = name;
    }
    return FSI_OK;
}

static fsi_status note_if_missing(fsi_ctx *ctx, const char *folder, const fsi_options *options,
                                  const char *extension, const char **missing)
{
    const char *path;
    FSI_TRY(fsi_case_file(ctx, options, folder, extension, &path));
    *missing = *missing || fsi_is_file(path) ? *missing : fsi_base_name(path);
    return FSI_OK;
}

/* The first of the structure's files that is; NULL if none is. */
static fsi_status find_missing(fsi_ctx *ctx, const char *folder, const fsi_options *options,
                               const char **missing)
{
    *missing = NULL;
    FSI_TRY(note_if_missing(ctx, folder, options, "vertex", missing));
    for (const fsi_part_kind *const *kind = fsi_kinds_with_files; *kind; kind++)
        if ((*kind)->enabled_by != OPT_COUNT && fsi_on(options, (*kind)->enabled_by))
            FSI_TRY(note_if_missing(ctx, folder, options, (*kind)->extension, missing));
    if (fsi_on(options, OPT_BRINKMAN))
        FSI_TRY(note_if_missing(ctx, folder, options, "brinkman", missing));
    return fsi_on(options, OPT_CONCENTRATION)
               ? note_if_missing(ctx, folder, options, "concentration", missing)
               : FSI_OK;
}

static fsi_status run_script(fsi_ctx *ctx, const char *folder, const script *s,
                             fsi_options *options)
{
    const fsi_request request = {.kind = FSI_ASK_GEOMETRY,
                                 .function = s->stem,
                                 .when = "while making the structure",
                                 .most_seconds = fsi_script_seconds(options, true)};
    fsi_workspace *workspace;
    fsi_interpreter *interpreter;
    FSI_TRY(fsi_workspace_new(ctx, options, folder, &workspace));
    fsi_block *mark = fsi_mark(ctx);
    fsi_status status = fsi_interpreter_new(ctx, options, workspace, s->language, &interpreter);
    if (status == FSI_OK)
        status = fsi_ask(ctx, interpreter, &request);
    fsi_release(ctx, mark);
    FSI_TRY(status);
    options->made_files = workspace->copy;
    return FSI_OK;
}

/* The likeliest first, until nothing is missing. The first failure is the one to report. */
static fsi_status run_makers(fsi_ctx *ctx, const char *folder, const library *all,
                             const char *missing, fsi_options *options)
{
    const char *failure = NULL;
    for (int rank = NAMES_THE_STRUCTURE; rank > 0; rank--)
        for (const script *s = all->scripts; s < all->scripts + all->count; s++) {
            const char *extension = fsi_script_extensions[s->language], *still;
            if (s->rank != rank)
                continue;
            if (!fsi_scripts_are_allowed(options))
                return FSI_REFUSE(ctx,
                                  "%s/%s: is missing, and %s%s would make it, with all your "
                                  "rights; if you trust the case, add --allow-scripts",
                                  folder, missing, s->stem, extension);
            if (run_script(ctx, folder, s, options) != FSI_OK) {
                if (fsi_must_give_up(ctx))
                    return FSI_FAILED;
                FSI_GOT(failure = failure ? failure : fsi_format(ctx, "%s", ctx->message));
                continue;
            }
            FSI_TRY(find_missing(ctx, folder, options, &still));
            fsi_notice(ctx, "%s/%s: is missing, so %s%s was run in a copy of the folder", folder,
                       missing, s->stem, extension);
            if (!still)
                return FSI_OK;
        }
    return failure ? FSI_REFUSE(ctx, "%s, or add the missing %s", failure, missing) : FSI_OK;
}

fsi_status fsi_make_missing_files(fsi_ctx *ctx, const char *folder, fsi_options *options)
{
    const char *missing;
    library all;
    if (!fsi_is(options, OPT_MODEL, "ib") || fsi_given(options, OPT_SHAPE) ||
        !fsi_given(options, OPT_STRING_NAME) || options->made_files)
        return FSI_OK;
    FSI_TRY(find_missing(ctx, folder, options, &missing));
    if (!missing && !fsi_scripts_are_allowed(options))
        return FSI_OK;
    FSI_TRY(read_library(ctx, folder, &all));
    rank_scripts(&all, fsi_string(options, OPT_STRING_NAME));
    for (const script *s = all.scripts; s < all.scripts + all.count; s++)
        if (s->hook < HOOK_COUNT && fsi_hook_is_switched_on(options, s->hook))
            FSI_TRY(find_missing_data(ctx, folder, options, &all, s->code, &missing));
    return missing ? run_makers(ctx, folder, &all, missing, options) : FSI_OK;
}
