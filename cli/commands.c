/* The table of commands; declared in cli.h. */
#include "cli/cli.h"

#include <string.h>

const fsi_command *const fsi_commands[] = {&fsi_paper_command,    &fsi_run_command,
                                           &fsi_simulate_command, &fsi_train_command,
                                           &fsi_predict_command,  &fsi_compare_command,
                                           &fsi_info_command,     &fsi_convert_command,
                                           &fsi_sweep_command,    &fsi_new_command,
                                           &fsi_export_command,   &fsi_preview_command,
                                           &fsi_render_command,   NULL};

const fsi_command *fsi_find_command(const char *name)
{
    const fsi_command *const *command = fsi_commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}
