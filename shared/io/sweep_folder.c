#include "shared/io/sweep_folder.h"

#include "shared/text/files.h"

#include <jansson.h>

static const char point_pattern[] = "*.*=*"; /* section.key=value */

bool fsi_is_sweep_folder(fsi_ctx *ctx, const char *path)
{
    char **points;
    long count = 0;
    return fsi_is_folder(path) &&
           fsi_list_folder(ctx, path, point_pattern, &points, &count) == FSI_OK && count > 0;
}

/* Why the point cannot be used; "" if it can. */
static fsi_status find_fault(fsi_ctx *ctx, const char *point, const char *trajectory,
                             const char **fault)
{
    const char *metrics_path = fsi_resolve(ctx, point, "metrics.json"),
               *error = fsi_resolve(ctx, point, "error.txt");
    FSI_GOT(metrics_path && error);
    json_t *metrics = json_load_file(metrics_path, 0, NULL);
    *fault = fsi_is_file(error)                                  ? "failed"
             : !metrics || !fsi_is_file(trajectory)              ? "is unfinished"
             : json_is_true(json_object_get(metrics, "blew_up")) ? "failed: it blew up"
                                                                 : "";
    json_decref(metrics);
    return FSI_OK;
}

fsi_status fsi_list_sweep(fsi_ctx *ctx, const char *folder, const char ***paths, long *count)
{
    const char **earlier = *paths;
    const long before = *count;
    char **points;
    long n_points;
    FSI_TRY(fsi_list_folder(ctx, folder, point_pattern, &points, &n_points));
    FSI_NEW(ctx, *paths, before + n_points);
    for (long k = 0; k < before; k++)
        (*paths)[k] = earlier[k];
    for (long k = 0; k < n_points; k++) {
        const char *trajectory = fsi_resolve(ctx, points[k], "fom.nc"), *fault;
        FSI_GOT(trajectory);
        if (!fsi_is_folder(points[k]))
            continue;
        FSI_TRY(find_fault(ctx, points[k], trajectory, &fault));
        if (*fault)
            fsi_notice(ctx, "%s: this point %s, so training leaves it out", points[k], fault);
        else
            (*paths)[(*count)++] = trajectory;
    }
    if (*count == before)
        return FSI_REFUSE(ctx, "%s: no point of this sweep has finished; run the sweep again",
                          folder);
    return FSI_OK;
}
