/* The program's commands as functions. */
#include "api/handle/handle.h"
#include "api/worker/launch.h"

struct fsirom_result {
    fsi_ctx ctx;
    fsi_worker_result given;
};

typedef struct {
    const char *name;
    long n_operands;
    const char *operands[2];
} call;

static long count_of(const char *const *list)
{
    long count = 0;
    while (list && list[count])
        count++;
    return count;
}

/* Flags come last, so that they override the keys and the threads of the options. */
static fsi_status make_command_line(fsi_ctx *ctx, call c, const char *const *flags,
                                    const char *const *keys, const char ***out)
{
    enum { OTHER_WORDS = 4 }; /* the worker, the job, the threads and the closing NULL */
    FSI_NEW(ctx, *out, c.n_operands + count_of(keys) + count_of(flags) + OTHER_WORDS);
    const char **word = *out + 1;
    *word++ = c.name;
    for (long k = 0; k < c.n_operands; k++)
        *word++ = c.operands[k] ? c.operands[k] : "";
    if (ctx->threads != 0)
        FSI_GOT(*word++ = fsi_format(ctx, "threads=%d", ctx->threads));
    for (; keys && *keys; keys++)
        FSI_GOT(*word++ = fsi_format(ctx, "set=%s", *keys));
    for (; flags && *flags; flags++)
        *word++ = *flags;
    return FSI_OK;
}

static fsi_status fill_result(fsirom_result *result, call c, fsirom_job job,
                              const fsirom_options *options)
{
    fsi_ctx *ctx = &result->ctx;
    const char **words;
    ctx->stop = job.stop;
    ctx->on_progress = job.progress;
    FSI_TRY(make_command_line(ctx, c, job.flags, options ? options->keys : NULL, &words));
    return fsi_run_in_worker(ctx, words, &result->given);
}

static fsirom_status do_job(call c, const fsirom_job *job, const fsirom_options *options,
                            fsirom_result **out, fsirom_error *error)
{
    fsirom_result *result = fsi_handle_new(sizeof *result, options, error);
    fsi_status status = FSI_FAILED;
    if (result) {
        status = fill_result(result, c, job ? *job : (fsirom_job){0}, options);
        result = fsi_handle_finish(result, status, error);
    }
    if (out)
        *out = result;
    else
        fsirom_result_free(result);
    return (fsirom_status)status;
}

fsirom_status fsirom_run(const char *case_folder, const fsirom_job *job,
                         const fsirom_options *options, fsirom_result **out, fsirom_error *error)
{
    return do_job((call){"run", 1, {case_folder}}, job, options, out, error);
}

fsirom_status fsirom_sweep(const char *case_folder, const fsirom_job *job,
                           const fsirom_options *options, fsirom_result **out, fsirom_error *error)
{
    return do_job((call){"sweep", 1, {case_folder}}, job, options, out, error);
}

fsirom_status fsirom_compare(const char *reference, const char *forecast, const fsirom_job *job,
                             const fsirom_options *options, fsirom_result **out,
                             fsirom_error *error)
{
    return do_job((call){"compare", 2, {reference, forecast}}, job, options, out, error);
}

fsirom_status fsirom_render(const char *run_folder, const fsirom_job *job,
                            const fsirom_options *options, fsirom_result **out, fsirom_error *error)
{
    return do_job((call){"render", 1, {run_folder}}, job, options, out, error);
}

fsirom_status fsirom_preview(const char *case_folder, const fsirom_job *job,
                             const fsirom_options *options, fsirom_result **out,
                             fsirom_error *error)
{
    return do_job((call){"preview", 1, {case_folder}}, job, options, out, error);
}

const char *fsirom_result_path(const fsirom_result *result)
{
    return result->given.path;
}

const char *fsirom_result_json(const fsirom_result *result)
{
    return result->given.json;
}

void fsirom_result_free(fsirom_result *result)
{
    fsi_handle_free(result);
}
