/* The command line: commands, their arguments, and the terminal. */
#ifndef FSI_CLI_H
#define FSI_CLI_H

#include "postproc/json.h"
#include "shared/options.h"

typedef struct {
    fsi_options options;
    const char **operands;
    long n_operands;
} fsi_arguments;

typedef struct {
    const char *name, *usage, *summary;
    long least, most;        /* operands */
    const fsi_option *flags; /* besides those of every command; ends in OPT_COUNT */
    bool reads_data, trains; /* has the flags that choose data, and those of [rom] */
    fsi_status (*run)(fsi_ctx *ctx, fsi_arguments *arguments);
} fsi_command;

#define FSI_FLAGS(...) \
    (const fsi_option[]) \
    { \
        __VA_ARGS__, OPT_COUNT \
    }

extern const fsi_command fsi_paper_command, fsi_run_command, fsi_simulate_command,
    fsi_train_command, fsi_predict_command, fsi_compare_command, fsi_info_command,
    fsi_convert_command;

fsi_status fsi_parse_arguments(fsi_ctx *ctx, const fsi_command *command, int argc, char **argv,
                               fsi_arguments *out);
void fsi_print_help(const fsi_command *command);
/* The keys of a case, as the Markdown of docs/keys.md. */
void fsi_print_keys(void);
/* Refuse an output that is one of the operands, or the file of --from. */
fsi_status fsi_protect_inputs(fsi_ctx *ctx, const fsi_arguments *arguments, const char *output);

/* Notices and progress on standard error. */
typedef struct {
    bool quiet, mute; /* no progress; no notices either */
    json_t *notices;  /* if set, they are also collected here */
    const char *task;
    double started, shown;
    bool bar_is_up;
} fsi_console;

void fsi_console_attach(fsi_console *console, fsi_ctx *ctx);
void fsi_console_clear(fsi_console *console);
/* Print JSON as it is, or as indented "name: value" lines. */
void fsi_print(fsi_ctx *ctx, const json_t *object, bool as_json);

/* Run job(index) for each index in processes of their own, ctx->threads at a time, since netCDF is
 * not thread-safe. A failed job prints its message, and does not stop the others. */
fsi_status fsi_run_processes(fsi_ctx *ctx, const char *task, long count,
                             fsi_status (*job)(fsi_ctx *, void *, long), void *data,
                             fsi_status *results);

#endif
