/* fsirom-worker: does one job for the library. messages.h says why, and how they talk. */
#include "api/jobs/flags.h"
#include "api/jobs/job_list.h"
#include "api/processes/own_process.h"
#include "api/worker/messages.h"

#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

static const double progress_seconds = 0.1; /* between two reports */

/* Returns how much of the text had room. */
static size_t send_message(fsi_message_kind kind, double number, const char *text)
{
    fsi_message message = {.kind = kind, .number = number};
    const size_t length = strnlen(text, sizeof message.text - 1);
    memcpy(message.text, text, length);
    while (send(FSI_WORKER_SOCKET, &message, sizeof message, MSG_NOSIGNAL) < 0 && errno == EINTR)
        continue;
    return length;
}

static void send_warning(void *listener, const char *text)
{
    (void)listener;
    send_message(FSI_MESSAGE_WARNING, 0, text);
}

static void send_case_failure(const char *message)
{
    send_warning(NULL, message);
}

static void send_progress(void *listener, const char *task, double fraction)
{
    double *last_sent = listener;
    if (fraction < 1 && fsi_seconds() < *last_sent + progress_seconds)
        return;
    *last_sent = fsi_seconds();
    send_message(FSI_MESSAGE_PROGRESS, fraction, task);
}

static void send_result(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    char *json = result.facts ? json_dumps(result.facts, JSON_INDENT(2)) : NULL;
    const char *rest = json ? json : "{}";
    send_message(FSI_MESSAGE_RESULT, (double)strlen(rest), result.path ? result.path : "");
    while (*rest)
        rest += send_message(FSI_MESSAGE_JSON, 0, rest);
    free(json);
}

static pid_t worker_id;

/* A point of a sweep ends without a word, since its death does not end the job. */
static void *allocate_or_exit(size_t size)
{
    void *block = malloc(size);
    if (block)
        return block;
    if (getpid() == worker_id)
        send_message(FSI_MESSAGE_END, FSI_FAILED, "out of memory; make the job smaller");
    _exit(FSI_FAILED);
}

/* From "time_from=2" or "time-from=2". A switch may come without its value. */
static fsi_status take_flag(fsi_ctx *ctx, const fsi_job_spec *job, const char *word,
                            fsi_arguments *arguments)
{
    const char *name = word + strspn(word, "-"), *equals = strchr(name, '=');
    char *flag = fsi_format(ctx, "--%.*s", (int)strcspn(name, "="), name);
    fsi_option id;
    FSI_GOT(flag);
    for (char *c = strchr(flag, '_'); c; c = strchr(c, '_'))
        *c = '-';
    FSI_TRY(fsi_find_flag(ctx, job, flag, &id));
    if (id == OPT_HELP)
        return FSI_REFUSE(ctx, "--help: the library prints nothing; run `fsirom %s --help`",
                          job->name);
    if (!equals && fsi_option_specs[id].type != FSI_FLAG)
        return FSI_REFUSE(ctx, "fsirom %s: %s needs a value; write %s=VALUE", job->name, flag,
                          name);
    return fsi_set_flag(ctx, id, flag, equals ? equals + 1 : "yes", arguments);
}

static const fsi_job_spec *find_job(const char *name)
{
#define ADDRESS_OF(name) &fsi_job_##name,
    static const fsi_job_spec *const jobs[] = {FSI_JOBS(ADDRESS_OF)};
    for (long k = 0; k < FSI_COUNT(jobs); k++)
        if (strcmp(jobs[k]->name, name) == 0)
            return jobs[k];
    return NULL;
}

static fsi_status work(fsi_ctx *ctx, int argc, char **argv)
{
    static const fsi_front_end library = {.on_result = send_result,
                                          .on_case_failure = send_case_failure,
                                          .wants_case_warnings = true};
    const fsi_job_spec *job = argc > 1 ? find_job(argv[1]) : NULL;
    fsi_arguments *arguments;
    if (!job || argc - 2 < job->least_operands)
        return FSI_FAIL(ctx, "%s: does not match the library; install fsirom again", argv[0]);
    FSI_NEW(ctx, arguments, 1);
    FSI_TRY(fsi_arguments_init(ctx, argc, arguments));
    arguments->front_end = &library;
    for (int k = 2; k < argc; k++)
        if (arguments->n_operands < job->least_operands)
            arguments->operands[arguments->n_operands++] = argv[k];
        else
            FSI_TRY(take_flag(ctx, job, argv[k], arguments));
    if (fsi_lacks_output(job, arguments))
        return FSI_REFUSE(ctx, "fsirom %s: has no file to write; give the flag `output`",
                          job->name);
    FSI_TRY(fsi_refuse_unused_keys(ctx, job, arguments));
    return fsi_do_job(ctx, job, arguments);
}

/* The worker must not outlive a host that is killed, or it would hold its outputs against the next
 * run. False if the host has gone already, or there is none. */
static bool follow_host(void)
{
    struct pollfd hang_up = {.fd = FSI_WORKER_SOCKET};
    return prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && poll(&hang_up, 1, 0) == 0 &&
           fcntl(FSI_WORKER_SOCKET, F_SETFD, FD_CLOEXEC) == 0;
}

int main(int argc, char **argv)
{
    double last_progress = 0;
    fsi_ctx ctx = {.threads = omp_get_num_procs(),
                   .on_notice = send_warning,
                   .on_progress = send_progress,
                   .listener = &last_progress};
    worker_id = getpid();
    ctx.stop = fsi_set_up_process(allocate_or_exit);
    /* Ctrl-C reaches the host too, which decides whether the job is to stop. */
    sigaction(SIGINT, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
    if (!follow_host())
        return FSI_FAILED;
    const fsi_status status = work(&ctx, argc, argv);
    send_message(FSI_MESSAGE_END, status, status == FSI_OK ? "" : ctx.message);
    fsi_release(&ctx, NULL);
    return (int)status;
}
