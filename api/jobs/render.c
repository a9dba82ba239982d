/* A finished run as a film or as one instant. */
#include "postproc/picture/render.h"
#include "api/jobs/job.h"

static fsi_status render(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    long frames;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    FSI_TRY(fsi_render(ctx, arguments->operands[0], &arguments->options, &frames));
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_count(facts, "frames", frames);
    fsi_give_result(ctx, arguments, (fsi_result){.path = path, .facts = facts});
    return FSI_OK;
}

const fsi_job_spec fsi_job_render = {
    .name = "render",
    .least_operands = 1,
    .most_operands = 1,
    .flags = FSI_FLAGS(OPT_OUTPUT, OPT_SHOWN_FIELD, OPT_INSTANT, OPT_COLOUR_RANGE),
    .run = render};
