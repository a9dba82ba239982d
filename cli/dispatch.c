/* From a command line to its command. */
#include "api/jobs/flags.h"
#include "cli/cli.h"
#include "cli/mpi_cluster.h"
#include "shared/version.h"

#include <string.h>

static void print_body(const char *name, const char *summary)
{
    printf("[body %s] %s\n", name, summary);
}

static void print_failure(const char *message)
{
    fprintf(stderr, "%s\n", message);
}

static fsi_status run_command(fsi_ctx *ctx, const fsi_command *command, int argc, char **argv)
{
    const fsi_front_end terminal = {.on_result = command->print,
                                    .on_body = print_body,
                                    .on_case_failure = print_failure,
                                    .cluster = &fsi_mpi_cluster};
    fsi_arguments *arguments;
    fsi_console *console = ctx->listener;
    FSI_NEW(ctx, arguments, 1);
    FSI_TRY(fsi_parse_arguments(ctx, command, argc, argv, arguments));
    if (fsi_on(&arguments->options, OPT_HELP))
        return fsi_help(command->job->name);
    console->quiet = fsi_on(&arguments->options, OPT_QUIET);
    arguments->front_end = &terminal;
    const fsi_status status = fsi_do_job(ctx, command->job, arguments);
    if (status != FSI_OK && ctx->cause == FSI_INTERRUPTED)
        return FSI_FAIL(
            ctx, "fsirom: interrupted%s",
            fsi_has_flag(command->job, OPT_RESUME) ? "; run again with --resume to go on" : "");
    return status;
}

fsi_status fsi_dispatch(fsi_ctx *ctx, int argc, char **argv)
{
    if (argc < 2) {
        fsi_print_overview(stderr);
        return FSI_REFUSE(ctx, "fsirom: no command is given; name one of those above");
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("fsirom " FSI_VERSION);
        return FSI_OK;
    }
    if (strcmp(argv[1], "help") == 0 || strcmp(argv[1], "--help") == 0 ||
        strcmp(argv[1], "-h") == 0)
        return fsi_help(argv[2]);
    if (!fsi_find_command(argv[1]))
        return FSI_REFUSE(ctx, "fsirom: '%s' is not a command; `fsirom --help` lists them",
                          argv[1]);
    return run_command(ctx, fsi_find_command(argv[1]), argc - 2, argv + 2);
}
