#include "ib2d/setup/folder.h"

#include "ib2d/hooks/external/workspace.h"
#include "ib2d/settings/schedule.h"
#include "ib2d/settings/settings.h"
#include "ib2d/settings/unused_keys.h"
#include "ib2d/setup/geometry_script.h"
#include "ib2d/setup/input2d.h"
#include "ib2d/setup/structure_energy.h"
#include "shared/options/record.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

fsi_status fsi_case_load(fsi_ctx *ctx, const char *folder, const fsi_options *given, fsi_case **out)
{
    char resolved[PATH_MAX];
    fsi_case *c;
    if (!fsi_is_folder(folder) || !realpath(folder, resolved))
        return FSI_REFUSE(
            ctx, "%s: is not a folder; name a case folder, which holds case.ini or input2d",
            folder);
    int length = (int)strlen(folder);
    while (length > 1 && folder[length - 1] == '/')
        length--;
    FSI_NEW(ctx, c, 1);
    FSI_TRY(fsi_options_copy(ctx, given, &c->options));
    FSI_GOT(c->folder = fsi_format(ctx, "%.*s", length, folder));
    FSI_GOT(c->name = fsi_format(ctx, "%s", fsi_base_name(resolved)));
    const char *ini = fsi_format(ctx, "%s/case.ini", c->folder),
               *input2d = fsi_format(ctx, "%s/input2d", c->folder);
    FSI_GOT(ini && input2d);
    if (!fsi_is_file(ini) && !fsi_is_file(input2d))
        return FSI_REFUSE(ctx, "%s: has neither case.ini nor input2d; name a case folder", folder);
    if (fsi_is_file(ini))
        FSI_TRY(fsi_options_read_ini(ctx, &c->options, ini));
    *out = c;
    return fsi_is_file(input2d) ? fsi_read_input2d(ctx, c->folder, &c->options) : FSI_OK;
}

fsi_status fsi_case_prepare(fsi_ctx *ctx, const fsi_case *c, const char *log, fsi_case **out)
{
    fsi_case *ready;
    FSI_NEW(ctx, ready, 1);
    *ready = *c;
    ready->options.script_log = log;
    *out = ready;
    if (log && fsi_scripts_are_allowed(&c->options)) {
        const char *folder = fsi_parent(ctx, log);
        FSI_GOT(folder);
        FSI_TRY(fsi_make_folder(ctx, folder));
        if (!fsi_on(&c->options, OPT_RESUME))
            unlink(log);
    }
    FSI_TRY(fsi_check_idle_keys(ctx, &ready->options));
    FSI_TRY(fsi_settle_times(ctx, c->folder, &ready->options));
    if (!fsi_given(&c->options, OPT_SCHEME) && fsi_is_conservative(&c->options))
        FSI_TRY(fsi_option_set(ctx, &ready->options, OPT_SCHEME, "conservative", FSI_BY_CASE,
                               c->folder));
    return fsi_make_missing_files(ctx, c->folder, &ready->options);
}

static fsi_status add_checksum(fsi_ctx *ctx, const char *path, const char **record)
{
    fsi_block *mark = fsi_mark(ctx);
    char *bytes;
    long size;
    FSI_TRY(fsi_read_bytes(ctx, path, &bytes, &size));
    const unsigned long long hash = fsi_hash(FSI_HASH_START, bytes, (size_t)size);
    fsi_release(ctx, mark);
    FSI_GOT(*record =
                fsi_format(ctx, "%sthe file %s = #%016llx\n", *record, fsi_base_name(path), hash));
    return FSI_OK;
}

static fsi_status add_named_file(fsi_ctx *ctx, const char *folder, const char *name,
                                 const char **record)
{
    const char *path = fsi_resolve(ctx, folder, name);
    FSI_GOT(path);
    return fsi_is_file(path) ? add_checksum(ctx, path, record) : FSI_OK;
}

/* A script may read any table in the folder; without one, only the structure's files count. */
fsi_status fsi_case_checksums(fsi_ctx *ctx, const fsi_case *c, const char *output,
                              const char **record)
{
    const char *script = fsi_format(ctx, "%s/hooks.lua", c->folder),
               *stem = fsi_string(&c->options, OPT_STRING_NAME);
    char **paths;
    long count;
    FSI_GOT(script);
    FSI_TRY(fsi_list_folder(ctx, c->folder, "*.*", &paths, &count));
    bool has_scripts = fsi_is_file(script);
    for (long k = 0; k < count && fsi_scripts_are_allowed(&c->options); k++)
        has_scripts =
            has_scripts || fsi_has_extension(paths[k], ".m") || fsi_has_extension(paths[k], ".py");
    *record = "";
    for (long k = 0; k < count; k++) {
        const char *name = fsi_base_name(paths[k]);
        const bool is_structure =
            *stem && strncmp(name, stem, strlen(stem)) == 0 && name[strlen(stem)] == '.';
        if ((is_structure || has_scripts) && fsi_is_file(paths[k]) &&
            !fsi_same_file(paths[k], output) && !fsi_has_extension(name, ".log") &&
            !fsi_has_extension(name, ".md") && !fsi_has_extension(name, ".ini"))
            FSI_TRY(add_checksum(ctx, paths[k], record));
    }
    for (fsi_option id = OPT_MATRICES; id <= OPT_INPUT_MATRIX; id++)
        FSI_TRY(add_named_file(ctx, c->folder, fsi_string(&c->options, id), record));
    FSI_EACH_BODY_SECTION (body, &c->options)
        FSI_TRY(add_named_file(ctx, c->folder, fsi_string(&body->keys, OPT_BODY_OUTLINE), record));
    FSI_GOT(*record = fsi_to_utf8(ctx, *record));
    return FSI_OK;
}

fsi_status fsi_case_force(fsi_ctx *ctx, const fsi_case *c, const fsi_options *options,
                          fsi_force *out)
{
    static const char *const forces[] = {"identity", "structure", "bending", "learned"};
    static const char *const by_model[] = {"structure", "bending", "identity", "identity"};
    const int asked = options->values[OPT_FORCE].word;
    *out =
        (fsi_force){.name = asked >= 0                ? forces[asked]
                            : c && !c->options.bodies ? by_model[c->options.values[OPT_MODEL].word]
                                                      : "learned"};
    if (strcmp(out->name, "structure") != 0)
        return FSI_OK;
    if (!c || !fsi_is(&c->options, OPT_MODEL, "ib"))
        return FSI_REFUSE(ctx,
                          "%s: the structure's force needs an immersed-boundary case; add --case "
                          "DIR, or use another force",
                          fsi_origin(options, OPT_FORCE));
    return fsi_structure_energy(ctx, &c->options, c->folder, out);
}
