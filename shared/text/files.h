/* Paths, folders, and output files that appear whole or not at all. */
#ifndef FSI_SHARED_TEXT_FILES_H
#define FSI_SHARED_TEXT_FILES_H

#include "shared/context.h"

#include <stdio.h>

bool fsi_is_file(const char *path);
bool fsi_is_folder(const char *path);
bool fsi_same_file(const char *a, const char *b);
/* Compares in any letter case; `extension` includes the dot. */
bool fsi_has_extension(const char *path, const char *extension);
const char *fsi_base_name(const char *path);
/* The folder that holds `path`, or NULL without memory. */
char *fsi_parent(fsi_ctx *ctx, const char *path);
/* `path` as seen from `folder`, or NULL without memory. */
char *fsi_resolve(fsi_ctx *ctx, const char *folder, const char *path);
/* The hidden file .NAME.SUFFIX beside `path`, or NULL without memory. */
char *fsi_companion(fsi_ctx *ctx, const char *path, const char *suffix);
/* Whether `path`, which need not exist, is `folder` or lies below it. */
bool fsi_is_inside(const char *path, const char *folder);
/* Refuse a path that is not a readable file. */
fsi_status fsi_require_file(fsi_ctx *ctx, const char *path);
/* Another name for the file, which holds until the context is released. netCDF would take some
 * names for addresses to fetch, and rewrites others. */
fsi_status fsi_plain_path(fsi_ctx *ctx, const char *path, bool creates, const char **plain);
/* Refuse an output that is this input. */
fsi_status fsi_protect_input(fsi_ctx *ctx, const char *input, const char *output);
/* Make a folder and its parents. */
fsi_status fsi_make_folder(fsi_ctx *ctx, const char *path);
/* The sorted paths in `folder` whose names match a shell pattern. */
fsi_status fsi_list_folder(fsi_ctx *ctx, const char *folder, const char *pattern, char ***paths,
                           long *count);

/* Data go to `draft`, beside `path`, and take its place on commit. A draft that is released
 * uncommitted is deleted. The draft is locked, so a second writer to `path` is refused, and one
 * left by a killed writer is reused. */
typedef struct {
    const char *path;
    char *draft; /* for libraries that open files by name */
    char *lock;
    int lock_descriptor;
    FILE *stream; /* open after fsi_output_open only */
} fsi_output;

fsi_status fsi_output_begin(fsi_ctx *ctx, const char *path, fsi_output **out);
fsi_status fsi_output_open(fsi_ctx *ctx, const char *path, fsi_output **out);
/* Close the stream, flush to the disk and rename. */
fsi_status fsi_output_commit(fsi_ctx *ctx, fsi_output *output);
/* Keep other runs from claiming `path` until the context is released. Claiming first also finds an
 * unwritable place before any long work. */
fsi_status fsi_claim(fsi_ctx *ctx, const char *path);
/* FSI_FAILED with a message from errno. */
fsi_status fsi_write_failure(fsi_ctx *ctx, const char *path);

#endif
