#include "api/jobs/job.h"

#include "shared/text/files.h"

fsi_status fsi_do_job(fsi_ctx *ctx, const fsi_job_spec *job, const fsi_arguments *arguments)
{
    ctx->threads = (int)fsi_int_or(&arguments->options, OPT_THREADS, ctx->threads);
    const fsi_status status = job->run(ctx, arguments);
    /* A figure that was dropped for lack of memory must not pass for a whole result. */
    return status == FSI_OK && ctx->cause == FSI_OUT_OF_MEMORY ? FSI_FAILED : status;
}

void fsi_give_result(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    arguments->front_end->on_result(ctx, arguments, result);
}

fsi_status fsi_protect_inputs(fsi_ctx *ctx, const fsi_arguments *arguments, const char *output)
{
    for (long k = 0; k < arguments->n_operands; k++)
        FSI_TRY(fsi_protect_input(ctx, arguments->operands[k], output));
    return fsi_protect_input(ctx, fsi_string(&arguments->options, OPT_FROM), output);
}
