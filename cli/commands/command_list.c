#include "cli/commands/command_list.h"

#include <string.h>

#define ADDRESS_OF(name) &fsi_##name##_command,
const fsi_command *const fsi_commands[] = {FSI_JOBS(ADDRESS_OF) NULL};

const fsi_command *fsi_find_command(const char *name)
{
    const fsi_command *const *command = fsi_commands;
    while (*command && strcmp((*command)->job->name, name) != 0)
        command++;
    return *command;
}
