#include "api/simulation/old_outputs.h"

#include "shared/io/flow_file.h"
#include "shared/text/files.h"

#include <unistd.h>

static fsi_status remove_matching(fsi_ctx *ctx, const char *folder, const char *subfolder,
                                  const char *pattern)
{
    const char *path = fsi_resolve(ctx, folder, subfolder);
    char **files;
    long count = 0;
    FSI_GOT(path);
    if (fsi_is_folder(path))
        FSI_TRY(fsi_list_folder(ctx, path, pattern, &files, &count));
    for (long k = 0; k < count; k++)
        unlink(files[k]);
    if (count > 0 && *subfolder != '.')
        rmdir(path); /* if nothing else is in it */
    return FSI_OK;
}

static bool was_run_before(fsi_ctx *ctx, const char *trajectory)
{
    const char *checkpoint = fsi_companion(ctx, trajectory, "checkpoint");
    return checkpoint && fsi_is_file(checkpoint);
}

fsi_status fsi_remove_old_fields(fsi_ctx *ctx, const char *trajectory, const char *fields_folder)
{
    static const char *const places[][2] = {{"fields", "flow.[0-9]*.h5"},
                                            {"fields", "flow.xdmf"},
                                            {"fields", "points.xdmf"},
                                            {"viz_IB2d", "*.[0-9][0-9][0-9][0-9]*.vtk"},
                                            {"hier_IB2d_data", "*.[0-9][0-9][0-9][0-9]*.vtk"}};
    const char *flow = fsi_flow_path(ctx, trajectory);
    FSI_GOT(flow);
    if (!was_run_before(ctx, trajectory))
        return FSI_OK;
    unlink(flow);
    for (long k = 0; k < FSI_COUNT(places); k++)
        FSI_TRY(remove_matching(ctx, fields_folder, places[k][0], places[k][1]));
    return FSI_OK;
}

fsi_status fsi_remove_old_models(fsi_ctx *ctx, const char *trajectory, const char *folder)
{
    static const char *const names[] = {
        "model.h5",        "model_dmd.h5", "model_ode.h5", "model_paper.h5", "model_constant.h5",
        "rom.nc",          "rom.flow.nc",  "rom_dmd.nc",   "rom_ode.nc",     "rom_paper.nc",
        "rom_constant.nc", "history.csv",  "metrics.json", "report.html"};
    for (long k = 0; k < FSI_COUNT(names) && was_run_before(ctx, trajectory); k++)
        FSI_TRY(remove_matching(ctx, folder, ".", names[k]));
    return FSI_OK;
}
