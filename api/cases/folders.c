#include "api/cases/folders.h"

#include "shared/text/files.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* They are found from the program's own place, so an installation can be moved. */
fsi_status fsi_shipped_cases(fsi_ctx *ctx, const char **folder)
{
    static const char *const places[] = {FSI_CASES_FROM_PROGRAM, "cases"}; /* installed; as built */
    char program[PATH_MAX] = "", found[PATH_MAX];
    const char *home = readlink("/proc/self/exe", program, sizeof program - 1) > 0
                           ? fsi_parent(ctx, program)
                           : ".";
    FSI_GOT(home);
    *folder = "cases";
    for (long k = 0; k < FSI_COUNT(places); k++) {
        const char *path = fsi_resolve(ctx, home, places[k]);
        FSI_GOT(path);
        if (realpath(path, found))
            FSI_GOT(*folder = fsi_format(ctx, "%s", found));
    }
    return FSI_OK;
}

fsi_status fsi_open_case(fsi_ctx *ctx, const char *name, const fsi_options *given, fsi_case **out)
{
    const char *shipped;
    if (!fsi_is_folder(name) && *name && !strchr(name, '/')) {
        FSI_TRY(fsi_shipped_cases(ctx, &shipped));
        FSI_GOT(shipped = fsi_resolve(ctx, shipped, name));
        name = fsi_is_folder(shipped) ? shipped : name;
    }
    return fsi_case_load(ctx, name, given, out);
}

fsi_status fsi_output_folder(fsi_ctx *ctx, const fsi_case *c, const char *suffix,
                             const char **folder)
{
    *folder = fsi_string(&c->options, OPT_OUT);
    if (fsi_given(&c->options, OPT_OUT))
        return fsi_same_file(*folder, c->folder)
                   ? FSI_REFUSE(ctx,
                                "%s: is the case folder, into which nothing is written; choose "
                                "another --out",
                                *folder)
                   : FSI_OK;
    FSI_GOT(*folder = fsi_format(ctx, "out/%s%s", c->name, suffix));
    if (fsi_is_inside(*folder, c->folder))
        FSI_GOT(*folder = fsi_format(ctx, "%s/../out/%s%s", c->folder, c->name, suffix));
    return FSI_OK;
}
