/* What the public objects share: each starts with the context that owns all of its memory. */
#ifndef FSI_API_HANDLE_HANDLE_H
#define FSI_API_HANDLE_HANDLE_H

#include "api/include/fsirom.h"
#include "shared/options/options.h"

/* `size` zeroed bytes that start with a context; NULL, with the error set, when there are none. */
void *fsi_handle_new(size_t size, const fsirom_options *options, fsirom_error *error);
void fsi_handle_free(void *handle);
/* The public form of a call's result. */
fsirom_status fsi_answer(fsi_ctx *ctx, fsi_status status, fsirom_error *error);
/* The same for the making of a handle, which is freed if that failed. Returns it, or NULL. */
void *fsi_handle_finish(void *handle, fsi_status status, fsirom_error *error);
fsi_status fsi_take_options(fsi_ctx *ctx, const fsirom_options *given, fsi_options **out);

#endif
