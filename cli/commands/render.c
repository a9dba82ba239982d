#include "postproc/picture/render.h"
#include "cli/cli.h"

static fsi_status render(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    long frames;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    FSI_TRY(fsi_render(ctx, arguments->operands[0], &arguments->options, &frames));
    printf("%s: %ld frame%s\n", path, frames, frames == 1 ? "" : "s");
    return FSI_OK;
}

const fsi_command fsi_render_command = {
    .name = "render",
    .usage = "RUN_FOLDER -o FILE",
    .summary = "Draw a run: a film as .gif or .mp4, or one instant as .png or .svg",
    .least = 1,
    .most = 1,
    .flags = FSI_FLAGS(OPT_OUTPUT, OPT_SHOWN_FIELD, OPT_INSTANT, OPT_COLOUR_RANGE),
    .run = render};
