/* The results of jobs on standard output. */
#ifndef FSI_CLI_TERMINAL_PRINT_H
#define FSI_CLI_TERMINAL_PRINT_H

#include "api/jobs/job.h"

/* As JSON, or as indented "name: value" lines. */
void fsi_print(fsi_ctx *ctx, const json_t *object, bool as_json);
/* Such lines for one member of an object. */
void fsi_print_member(const char *name, const json_t *value);

#endif
