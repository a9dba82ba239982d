/* Every command. */
#ifndef FSI_CLI_COMMANDS_COMMAND_LIST_H
#define FSI_CLI_COMMANDS_COMMAND_LIST_H

#include "cli/commands/command.h"

#define FSI_DECLARE_COMMAND(name) extern const fsi_command fsi_##name##_command;
FSI_JOBS(FSI_DECLARE_COMMAND)

extern const fsi_command *const fsi_commands[]; /* ends in NULL */

/* NULL if there is none of this name. */
const fsi_command *fsi_find_command(const char *name);

#endif
