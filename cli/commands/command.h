/* A command is a job with its help and a way to print its results. */
#ifndef FSI_CLI_COMMANDS_COMMAND_H
#define FSI_CLI_COMMANDS_COMMAND_H

#include "api/jobs/job_list.h"

#include <stdio.h>

typedef struct {
    const fsi_job_spec *job;
    const char *usage, *summary;
    void (*print)(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result);
} fsi_command;

#endif
