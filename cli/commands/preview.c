#include "api/simulation/preview.h"
#include "api/cases/folders.h"
#include "cli/cli.h"
#include "shared/text/files.h"

#include "postproc/picture/still.h"
#include "shared/text/files.h"
#include <string.h>

#include <sys/resource.h>

static fsi_status choose_path(fsi_ctx *ctx, const fsi_case *c, const char **path)
{
    const char *folder;
    *path = fsi_string(&c->options, OPT_OUTPUT);
    if (fsi_given(&c->options, OPT_OUTPUT))
        return fsi_is_still(*path)
                   ? FSI_OK
                   : FSI_REFUSE(ctx, "%s: is no picture; end the name in .png or .svg", *path);
    FSI_TRY(fsi_output_folder(ctx, c, "", &folder));
    FSI_GOT(*path = fsi_resolve(ctx, folder, "preview.png"));
    return fsi_make_folder(ctx, folder);
}

static fsi_status preview(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const char *path;
    fsi_case *c;
    struct rusage usage;
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], &arguments->options, &c));
    if (!fsi_is(&c->options, OPT_MODEL, "ib"))
        return FSI_REFUSE(ctx, "%s: has an exact model, with no box to draw; use `fsirom run`",
                          c->folder);
    FSI_TRY(choose_path(ctx, c, &path));
    FSI_TRY(fsi_case_prepare(ctx, c, NULL, &c));
    fsi_preview p = {.picture = path, .on_body = fsi_print_body};
    const fsi_status status = fsi_preview_flow(ctx, c, &p);
    if (p.is_drawn)
        printf("picture: %s\n", path);
    if (p.trial_steps == 0)
        return status;
    getrusage(RUSAGE_SELF, &usage);
    printf("time: about %.3g s for %.0f steps, judged by the first %ld%s\n", p.seconds, p.steps,
           p.trial_steps, p.step_varies ? "; dt = auto takes more if the flow speeds up" : "");
    printf("memory: about %.0f MB, before any training\n", (double)usage.ru_maxrss / 1024);
    return status;
}

const fsi_command fsi_preview_command = {
    .name = "preview",
    .usage = "CASE [-o FILE]",
    .summary =
        "Draw the box, boundaries, bodies and grid of a case, and estimate its time and memory",
    .least = 1,
    .most = 1,
    .flags = FSI_FLAGS(OPT_OUTPUT),
    .reads_case = true,
    .chooses_output = true,
    .run = preview};
