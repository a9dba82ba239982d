/* The command line: its words, its help, and the call of a job. */
#ifndef FSI_CLI_CLI_H
#define FSI_CLI_CLI_H

#include "cli/commands/command_list.h"
#include "cli/terminal/console.h"

/* Run a whole command line. The context has a console. */
fsi_status fsi_dispatch(fsi_ctx *ctx, int argc, char **argv);
/* `argv` holds the words after the command's name. */
fsi_status fsi_parse_arguments(fsi_ctx *ctx, const fsi_command *command, int argc, char **argv,
                               fsi_arguments *out);

void fsi_print_overview(FILE *out);
/* The topic is NULL, a command, or one of the references: keys, commands, man, completion. */
fsi_status fsi_help(const char *topic);

#endif
