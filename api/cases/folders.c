#include "api/cases/folders.h"

#include "api/cases/installation.h"
#include "shared/text/files.h"

#include <string.h>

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
