#include "api/handle/handle.h"

#include "shared/version.h"

#include <stdio.h>
#include <stdlib.h>

const char *fsirom_version(void)
{
    return FSI_VERSION;
}

void *fsi_handle_new(size_t size, const fsirom_options *options, fsirom_error *error)
{
    fsi_ctx *ctx = calloc(1, size);
    if (!ctx && error)
        snprintf(error->message, sizeof error->message, "out of memory; make the job smaller");
    if (ctx && options)
        *ctx = (fsi_ctx){
            .threads = options->threads, .on_notice = options->warn, .listener = options->listener};
    return ctx;
}

void fsi_handle_free(void *handle)
{
    if (handle)
        fsi_release(handle, NULL);
    free(handle);
}

fsirom_status fsi_answer(fsi_ctx *ctx, fsi_status status, fsirom_error *error)
{
    if (status != FSI_OK && error)
        snprintf(error->message, sizeof error->message, "%s", ctx->message);
    ctx->cause = FSI_OTHER_CAUSE;
    return (fsirom_status)status;
}

void *fsi_handle_finish(void *handle, fsi_status status, fsirom_error *error)
{
    if (fsi_answer(handle, status, error) == FSIROM_OK)
        return handle;
    fsi_handle_free(handle);
    return NULL;
}

fsi_status fsi_take_options(fsi_ctx *ctx, const fsirom_options *given, fsi_options **out)
{
    FSI_NEW(ctx, *out, 1);
    FSI_TRY(fsi_options_init(ctx, *out));
    for (const char *const *key = given ? given->keys : NULL; key && *key; key++)
        FSI_TRY(fsi_option_assign(ctx, *out, *key));
    return FSI_OK;
}
