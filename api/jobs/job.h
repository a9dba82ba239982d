/* A job is what a command does. The program and the library give it the same arguments, and each
 * shows the results in its own way. */
#ifndef FSI_API_JOBS_JOB_H
#define FSI_API_JOBS_JOB_H

#include "api/processes/batch.h"
#include "api/simulation/fom_job.h"
#include "postproc/metrics/json.h"
#include "shared/options/options.h"

/* Something that a job has made. It lasts only until the callback that receives it returns. */
typedef struct {
    const char *kind;    /* tells apart the results of a job that has several; else NULL */
    const char *path;    /* of the file or folder; NULL if nothing was written */
    const json_t *facts; /* or NULL */
} fsi_result;

typedef struct fsi_arguments fsi_arguments;

/* What a job needs from its caller, besides the context's callbacks for warnings and progress. */
typedef struct {
    /* Is called as each result is ready, so a job that then fails may have given some. */
    void (*on_result)(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result);
    fsi_body_listener on_body;            /* or NULL */
    fsi_failure_listener on_case_failure; /* of one case among many */
    bool wants_case_warnings;   /* those of each point of a sweep, which its report holds too */
    const fsi_cluster *cluster; /* NULL if sweeps stay on this machine */
} fsi_front_end;

struct fsi_arguments {
    fsi_options options;
    const char **operands;
    const char **varied;   /* from --vary */
    const char **assigned; /* from --set */
    long n_operands, n_varied, n_assigned;
    const fsi_front_end *front_end;
};

typedef struct {
    const char *name;
    long least_operands, most_operands;
    const fsi_option *flags; /* besides those of every job; ends in OPT_COUNT */
    bool reads_data;         /* has the flags that choose data */
    bool trains;             /* has the flags of [rom] */
    bool reads_case;         /* whose keys --set overrides */
    bool chooses_output;     /* where --output is not given */
    fsi_status (*run)(fsi_ctx *ctx, const fsi_arguments *arguments);
} fsi_job_spec;

#define FSI_FLAGS(...) \
    (const fsi_option[]) \
    { \
        __VA_ARGS__, OPT_COUNT \
    }

/* With the threads that --threads asks for, or else those of the context. */
fsi_status fsi_do_job(fsi_ctx *ctx, const fsi_job_spec *job, const fsi_arguments *arguments);
void fsi_give_result(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result);
/* Refuse an output that is one of the operands, or the file of --from. */
fsi_status fsi_protect_inputs(fsi_ctx *ctx, const fsi_arguments *arguments, const char *output);

#endif
