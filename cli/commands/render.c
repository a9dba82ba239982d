#include "cli/commands/command.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    const long frames = fsi_json_integer(result.facts, "frames");
    printf("%s: %ld frame%s\n", result.path, frames, frames == 1 ? "" : "s");
}

const fsi_command fsi_render_command = {
    .job = &fsi_job_render,
    .usage = "RUN_FOLDER -o FILE",
    .summary = "Draw a run: a film as .gif or .mp4, or one instant as .png or .svg",
    .print = print};
