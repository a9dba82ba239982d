/* The flags of a job, from the table of options. */
#ifndef FSI_API_JOBS_FLAGS_H
#define FSI_API_JOBS_FLAGS_H

#include "api/jobs/job.h"

enum { FSI_LONGEST_FLAG = 64 };

bool fsi_has_flag(const fsi_job_spec *job, fsi_option id);
/* The flag of an option, such as --time-from, written into `flag`. */
const char *fsi_spell_flag(fsi_option id, char flag[FSI_LONGEST_FLAG]);
/* Refuses a flag that the job lacks, and suggests the nearest. */
fsi_status fsi_find_flag(fsi_ctx *ctx, const fsi_job_spec *job, const char *flag,
                         fsi_option *found);

/* Default options, and room for `count` operands and flags. */
fsi_status fsi_arguments_init(fsi_ctx *ctx, long count, fsi_arguments *out);
/* `flag` names it in messages. Both texts must outlive the arguments. */
fsi_status fsi_set_flag(fsi_ctx *ctx, fsi_option id, const char *flag, const char *text,
                        fsi_arguments *arguments);
bool fsi_lacks_output(const fsi_job_spec *job, const fsi_arguments *arguments);
/* A key that nothing reads must not seem to have had an effect. */
fsi_status fsi_refuse_unused_keys(fsi_ctx *ctx, const fsi_job_spec *job,
                                  const fsi_arguments *arguments);

#endif
