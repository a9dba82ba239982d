/* Every job, in the order of the help. NAME stands for fsi_job_NAME in api/jobs/NAME.c, and for
 * fsi_NAME_command in cli/commands/NAME.c. */
#ifndef FSI_API_JOBS_JOB_LIST_H
#define FSI_API_JOBS_JOB_LIST_H

#include "api/jobs/job.h"

#define FSI_JOBS(X) \
    X(paper) \
    X(run) \
    X(simulate) \
    X(train) X(predict) X(compare) X(info) X(convert) X(sweep) X(new) X(export) X(preview) X(render)

#define FSI_DECLARE_JOB(name) extern const fsi_job_spec fsi_job_##name;
FSI_JOBS(FSI_DECLARE_JOB)

#endif
