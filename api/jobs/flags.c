#include "api/jobs/flags.h"

#include "shared/text/text.h"

#include <string.h>
#include <strings.h>

bool fsi_has_flag(const fsi_job_spec *job, fsi_option id)
{
    for (const fsi_option *flag = job->flags; *flag != OPT_COUNT; flag++)
        if (*flag == id)
            return true;
    return id >= OPT_THREADS || (id == OPT_ALLOW_SCRIPTS && (job->reads_case || job->trains)) ||
           (job->reads_data && id >= OPT_COLUMNS) ||
           (job->trains && id >= OPT_FORCE && id <= OPT_ENSEMBLE);
}

const char *fsi_spell_flag(fsi_option id, char flag[FSI_LONGEST_FLAG])
{
    snprintf(flag, FSI_LONGEST_FLAG, "--%s", fsi_option_specs[id].key);
    for (char *c = strchr(flag, '_'); c; c = strchr(c, '_'))
        *c = '-';
    return flag;
}

fsi_status fsi_find_flag(fsi_ctx *ctx, const fsi_job_spec *job, const char *typed,
                         fsi_option *found)
{
    char flag[FSI_LONGEST_FLAG];
    long least = 4; /* edits; a flag that is farther off is not suggested */
    *found = OPT_HELP;
    for (fsi_option id = 0; id < OPT_COUNT; id++)
        if (fsi_has_flag(job, id) && fsi_edit_distance(fsi_spell_flag(id, flag), typed) < least) {
            least = fsi_edit_distance(flag, typed);
            *found = id;
        }
    if (least > 0)
        return FSI_REFUSE(ctx, "fsirom %s: unknown flag %s; try %s", job->name, typed,
                          fsi_spell_flag(*found, flag));
    return FSI_OK;
}

fsi_status fsi_arguments_init(fsi_ctx *ctx, long count, fsi_arguments *out)
{
    FSI_TRY(fsi_options_init(ctx, &out->options));
    FSI_NEW(ctx, out->operands, count);
    FSI_NEW(ctx, out->varied, count);
    FSI_NEW(ctx, out->assigned, count);
    return FSI_OK;
}

fsi_status fsi_set_flag(fsi_ctx *ctx, fsi_option id, const char *flag, const char *text,
                        fsi_arguments *arguments)
{
    if (id == OPT_SET)
        return fsi_option_assign(ctx, &arguments->options,
                                 arguments->assigned[arguments->n_assigned++] = text);
    if (id == OPT_VARY)
        arguments->varied[arguments->n_varied++] = text;
    if (id == OPT_PARAMETER && fsi_given(&arguments->options, id))
        FSI_GOT(text = fsi_format(ctx, "%s;%s", fsi_string(&arguments->options, id), text));
    arguments->options.has_rom =
        arguments->options.has_rom || fsi_option_specs[id].section == FSI_IN_ROM;
    if (id == OPT_ALL_SEEDS)
        FSI_TRY(fsi_option_set(ctx, &arguments->options, OPT_DATA_SEED, text, FSI_BY_USER, flag));
    return fsi_option_set(ctx, &arguments->options, id == OPT_ALL_SEEDS ? OPT_SEED : id, text,
                          FSI_BY_USER, flag);
}

bool fsi_lacks_output(const fsi_job_spec *job, const fsi_arguments *arguments)
{
    return fsi_has_flag(job, OPT_OUTPUT) && !job->chooses_output &&
           !fsi_given(&arguments->options, OPT_OUTPUT);
}

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text + strspn(text, " "), start, strlen(start)) == 0;
}

fsi_status fsi_refuse_unused_keys(fsi_ctx *ctx, const fsi_job_spec *job,
                                  const fsi_arguments *arguments)
{
    if (job->reads_case || fsi_given(&arguments->options, OPT_CASE_FOLDER))
        return FSI_OK;
    for (long k = 0; k < arguments->n_assigned; k++) {
        const char *key = arguments->assigned[k];
        const bool is_for_training = starts_with(key, "rom") || starts_with(key, "paper") ||
                                     starts_with(key, "fom.checkpoint");
        if (!(job->trains && is_for_training))
            return FSI_REFUSE(
                ctx, "--set %.60s: would change nothing, since `fsirom %s` reads no case; %s", key,
                job->name,
                job->trains ? "add --case, or leave it out"
                            : "give it to `simulate`, `run` or `train` instead");
    }
    return FSI_OK;
}
