#include "api/cases/installation.h"

#include "shared/text/files.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The folder of the file that holds this code; NULL without memory. Each line of the process's map
 * is "START-END permissions offset device inode PATH", with the path absolute and its links
 * resolved. */
static const char *own_folder(fsi_ctx *ctx)
{
    const uintmax_t address = (uintptr_t)own_folder;
    FILE *map = fopen("/proc/self/maps", "re");
    char line[2 * PATH_MAX], *rest;
    const char *path = NULL;
    if (!map)
        return ".";
    while (!path && fgets(line, sizeof line, map))
        if (strtoumax(line, &rest, 16) <= address && *rest == '-' &&
            address < strtoumax(rest + 1, NULL, 16))
            path = strchr(line, '/');
    fclose(map);
    return path ? fsi_parent(ctx, path) : ".";
}

/* The first of these relative paths that exists; *found is left alone if none does. */
static fsi_status find_first(fsi_ctx *ctx, const char *const *paths, long count, const char **found)
{
    const char *home = own_folder(ctx);
    char resolved[PATH_MAX];
    FSI_GOT(home);
    for (long k = 0; k < count; k++) {
        const char *path = fsi_resolve(ctx, home, paths[k]);
        FSI_GOT(path);
        if (realpath(path, resolved)) {
            FSI_GOT(*found = fsi_format(ctx, "%s", resolved));
            break;
        }
    }
    return FSI_OK;
}

/* In a build folder and in pip's package, all the files lie side by side. */
fsi_status fsi_shipped_cases(fsi_ctx *ctx, const char **folder)
{
    static const char *const paths[] = {"cases", FSI_CASES_FROM_PROGRAM, FSI_CASES_FROM_LIBRARY,
                                        FSI_CASES_FROM_WORKER};
    *folder = "cases";
    return find_first(ctx, paths, FSI_COUNT(paths), folder);
}

fsi_status fsi_find_worker(fsi_ctx *ctx, const char **path)
{
    static const char *const paths[] = {"fsirom-worker", FSI_WORKER_FROM_LIBRARY};
    *path = NULL;
    FSI_TRY(find_first(ctx, paths, FSI_COUNT(paths), path));
    if (!*path)
        return FSI_FAIL(ctx,
                        "fsirom-worker: is neither beside the library nor at %s from it; install "
                        "the whole of fsirom",
                        FSI_WORKER_FROM_LIBRARY);
    return FSI_OK;
}
