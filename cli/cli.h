/* The command line: commands, their arguments, and the terminal. */
#ifndef FSI_CLI_H
#define FSI_CLI_H

#include "postproc/metrics/json.h"
#include "shared/options/options.h"

typedef struct {
    fsi_options options;
    const char **operands, **varied; /* the latter from --vary */
    const char **assigned;           /* from --set */
    long n_operands, n_varied, n_assigned;
} fsi_arguments;

typedef struct {
    const char *name, *usage, *summary;
    long least, most;        /* operands */
    const fsi_option *flags; /* besides those of every command; ends in OPT_COUNT */
    bool reads_data, trains; /* has the flags that choose data, and those of [rom] */
    bool reads_case;         /* whose keys --set overrides */
    bool chooses_output;     /* where -o is not given */
    fsi_status (*run)(fsi_ctx *ctx, fsi_arguments *arguments);
} fsi_command;

#define FSI_FLAGS(...) \
    (const fsi_option[]) \
    { \
        __VA_ARGS__, OPT_COUNT \
    }

extern const fsi_command fsi_paper_command, fsi_run_command, fsi_simulate_command,
    fsi_train_command, fsi_predict_command, fsi_compare_command, fsi_info_command,
    fsi_convert_command, fsi_sweep_command, fsi_new_command, fsi_export_command,
    fsi_preview_command, fsi_render_command;

extern const fsi_command *const fsi_commands[]; /* ends in NULL */

const fsi_command *fsi_find_command(const char *name);
/* Run a whole command line. The context has a console. */
fsi_status fsi_dispatch(fsi_ctx *ctx, int argc, char **argv);

enum { FSI_LONGEST_FLAG = 64 };

bool fsi_has_flag(const fsi_command *command, fsi_option id);
/* The flag of an option, written into `flag`. */
const char *fsi_spell(fsi_option id, char flag[FSI_LONGEST_FLAG]);
fsi_status fsi_parse_arguments(fsi_ctx *ctx, const fsi_command *command, int argc, char **argv,
                               fsi_arguments *out);
/* Refuse an output that is one of the operands, or the file of --from. */
fsi_status fsi_protect_inputs(fsi_ctx *ctx, const fsi_arguments *arguments, const char *output);

void fsi_print_overview(FILE *out);
/* The topic is NULL, a command, or one of the references: keys, commands, man, completion. */
fsi_status fsi_help(const char *topic);

/* Notices and progress on standard error. */
typedef struct {
    bool quiet, mute; /* no progress; no notices either */
    const char *task;
    double started, shown;
    bool bar_is_up;
} fsi_console;

void fsi_console_attach(fsi_console *console, fsi_ctx *ctx);
void fsi_console_clear(fsi_console *console);
void fsi_print_body(const char *name, const char *summary);
/* Print JSON as it is, or as indented "name: value" lines. */
void fsi_print(fsi_ctx *ctx, const json_t *object, bool as_json);

#endif
