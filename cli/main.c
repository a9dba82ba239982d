#include "cli/cli.h"
#include "shared/version.h"

#include <cblas.h>
#include <gsl/gsl_errno.h>
#include <hdf5.h>
#include <omp.h>
#include <string.h>

static const fsi_command *const commands[] = {
    &fsi_paper_command,   &fsi_run_command,     &fsi_simulate_command, &fsi_train_command,
    &fsi_predict_command, &fsi_compare_command, &fsi_info_command,     &fsi_convert_command};

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number)
{
    (void)signal_number;
    stop_requested = 1;
}

/* The first SIGINT or SIGTERM asks long jobs to save and stop; a second one ends the program. A
 * file that grows past its limit gives an error like a full disk's. */
static void handle_signals(void)
{
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
}

static void print_overview(FILE *out)
{
    fputs("fsirom " FSI_VERSION ": fluid-structure interaction and stable reduced-order "
          "models\n\nUsage: fsirom COMMAND ...\n\n",
          out);
    for (long k = 0; k < FSI_COUNT(commands); k++)
        fprintf(out, "  %-9s %s\n", commands[k]->name, commands[k]->summary);
    fputs("\n`fsirom COMMAND --help` lists a command's flags, and `fsirom help keys` the keys of a "
          "case.\n",
          out);
}

static const fsi_command *find_command(const char *name)
{
    for (long k = 0; k < FSI_COUNT(commands); k++)
        if (strcmp(commands[k]->name, name) == 0)
            return commands[k];
    return NULL;
}

static fsi_status help(const char *topic)
{
    if (topic && strcmp(topic, "keys") == 0)
        fsi_print_keys();
    else if (topic && find_command(topic))
        fsi_print_help(find_command(topic));
    else
        print_overview(stdout);
    return FSI_OK;
}

static fsi_status dispatch(fsi_ctx *ctx, fsi_console *console, int argc, char **argv)
{
    const int cores = omp_get_max_threads();
    openblas_set_num_threads(1); /* we thread above BLAS, so it must not as well */
    if (strcmp(argv[1], "--version") == 0)
        return puts("fsirom " FSI_VERSION) < 0 ? FSI_FAILED : FSI_OK;
    if (strcmp(argv[1], "help") == 0 || strcmp(argv[1], "--help") == 0 ||
        strcmp(argv[1], "-h") == 0)
        return help(argv[2]);
    const fsi_command *command = find_command(argv[1]);
    if (!command)
        return FSI_REFUSE(ctx, "fsirom: '%s' is not a command; `fsirom --help` lists them",
                          argv[1]);
    fsi_arguments *arguments;
    FSI_NEW(ctx, arguments, 1);
    FSI_TRY(fsi_parse_arguments(ctx, command, argc - 2, argv + 2, arguments));
    if (fsi_on(&arguments->options, OPT_HELP))
        return help(command->name);
    console->quiet = fsi_on(&arguments->options, OPT_QUIET);
    ctx->threads = (int)fsi_int_or(&arguments->options, OPT_THREADS, cores);
    return command->run(ctx, arguments);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return FSI_BAD_INPUT;
    }
    fsi_console console = {0};
    fsi_ctx ctx = {.stop = &stop_requested};
    fsi_console_attach(&console, &ctx);
    handle_signals();
    gsl_set_error_handler_off();
    H5dont_atexit(); /* after a full disk, HDF5's clean-up crashes on the file it could not close */
    fsi_status status = dispatch(&ctx, &console, argc, argv);
    fsi_console_clear(&console);
    if (status == FSI_OK && fflush(stdout) != 0)
        status = FSI_FAIL(&ctx, "fsirom: standard output cannot be written; free some space");
    if (status != FSI_OK)
        fprintf(stderr, "%s\n",
                strcmp(ctx.message, "interrupted") == 0
                    ? "fsirom: interrupted; run again with --resume to go on"
                    : ctx.message);
    fsi_release(&ctx, NULL);
    return (int)status;
}
