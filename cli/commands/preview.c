#include "cli/commands/command.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    const long trial_steps = fsi_json_integer(result.facts, "trial_steps");
    const bool step_varies = json_is_true(fsi_json_at(result.facts, "step_varies"));
    printf("picture: %s\n", result.path);
    if (trial_steps == 0)
        return;
    printf("time: about %.3g s for %.0f steps, judged by a trial of %ld%s\n",
           fsi_json_figure(result.facts, "seconds"), fsi_json_figure(result.facts, "steps"),
           trial_steps, step_varies ? "; dt = auto takes more if the flow speeds up" : "");
    printf("memory: about %.0f MB, before any training\n",
           fsi_json_figure(result.facts, "megabytes"));
}

const fsi_command fsi_preview_command = {
    .job = &fsi_job_preview,
    .usage = "CASE [-o FILE]",
    .summary =
        "Draw the box, boundaries, bodies and grid of a case, and estimate its time and memory",
    .print = print};
