/* From the words of a command line to the arguments of a job. */
#include "api/jobs/flags.h"
#include "cli/cli.h"

#include <string.h>

static const char *long_form(const fsi_job_spec *job, const char *flag)
{
    if (strcmp(flag, "-o") == 0)
        return fsi_has_flag(job, OPT_OUT) ? "--out" : "--output";
    return strcmp(flag, "-h") == 0 ? "--help" : flag;
}

/* Takes the flag at argv[*k], and its value, which may follow it or an equals sign. */
static fsi_status take_flag(fsi_ctx *ctx, const fsi_job_spec *job, char **argv, int *k,
                            fsi_arguments *out)
{
    char *flag = fsi_format(ctx, "%s", argv[*k]);
    FSI_GOT(flag);
    char *value = strchr(flag, '=');
    if (value)
        *value++ = '\0';
    fsi_option id;
    FSI_TRY(fsi_find_flag(ctx, job, long_form(job, flag), &id));
    const char *text = value ? value : fsi_option_specs[id].type == FSI_FLAG ? "yes" : argv[++*k];
    if (!text)
        return FSI_REFUSE(ctx, "fsirom %s: %s needs a value; see --help", job->name, flag);
    return fsi_set_flag(ctx, id, flag, text, out);
}

fsi_status fsi_parse_arguments(fsi_ctx *ctx, const fsi_command *command, int argc, char **argv,
                               fsi_arguments *out)
{
    bool flags_ended = false;
    const fsi_job_spec *job = command->job;
    FSI_TRY(fsi_arguments_init(ctx, argc, out));
    for (int k = 0; k < argc; k++) {
        if (flags_ended || argv[k][0] != '-')
            out->operands[out->n_operands++] = argv[k];
        else if (strcmp(argv[k], "--") == 0)
            flags_ended = true;
        else
            FSI_TRY(take_flag(ctx, job, argv, &k, out));
    }
    const bool is_complete = out->n_operands >= job->least_operands &&
                             out->n_operands <= job->most_operands && !fsi_lacks_output(job, out);
    if (!is_complete && !fsi_on(&out->options, OPT_HELP))
        return FSI_REFUSE(
            ctx, "fsirom %s: an argument is missing or too many are given; write fsirom %s %s",
            job->name, job->name, command->usage);
    return fsi_refuse_unused_keys(ctx, job, out);
}
