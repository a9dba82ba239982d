/* A picture of the set-up of a case, and an estimate of its time and memory. */
#include "api/simulation/preview.h"
#include "api/cases/folders.h"
#include "api/jobs/job.h"
#include "postproc/picture/still.h"
#include "shared/text/files.h"

#include <stdlib.h>
#include <string.h>

static fsi_status choose_path(fsi_ctx *ctx, const fsi_case *c, const char **path)
{
    const char *folder;
    *path = fsi_string(&c->options, OPT_OUTPUT);
    if (fsi_given(&c->options, OPT_OUTPUT))
        return fsi_is_still(*path)
                   ? FSI_OK
                   : FSI_REFUSE(ctx, "%s: is no picture; end the name in .png or .svg", *path);
    FSI_TRY(fsi_output_folder(ctx, c, "", &folder));
    FSI_GOT(*path = fsi_resolve(ctx, folder, "preview.png"));
    return fsi_make_folder(ctx, folder);
}

/* NaN if it is not known. getrusage would also count the program that started this process. */
static double peak_megabytes(void)
{
    static const char label[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    double kilobytes = NAN;
    if (!status)
        return NAN;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, label, strlen(label)) == 0)
            kilobytes = (double)strtol(line + strlen(label), NULL, 10);
    fclose(status);
    return kilobytes / 1024;
}

static fsi_status give_result(fsi_ctx *ctx, const fsi_arguments *arguments, const fsi_preview *p)
{
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    if (p->trial_steps > 0) {
        fsi_json_number(facts, "seconds", p->seconds);
        fsi_json_number(facts, "steps", p->steps);
        fsi_json_count(facts, "trial_steps", p->trial_steps);
        json_object_set_new(facts, "step_varies", json_boolean(p->step_varies));
        fsi_json_number(facts, "megabytes", peak_megabytes());
    }
    fsi_give_result(ctx, arguments, (fsi_result){.path = p->picture, .facts = facts});
    return FSI_OK;
}

static fsi_status preview(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const char *path;
    fsi_case *c;
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], &arguments->options, &c));
    if (!fsi_is(&c->options, OPT_MODEL, "ib"))
        return FSI_REFUSE(ctx, "%s: has an exact model, with no box to draw; use `fsirom run`",
                          c->folder);
    FSI_TRY(choose_path(ctx, c, &path));
    FSI_TRY(fsi_case_prepare(ctx, c, NULL, &c));
    fsi_preview p = {.picture = path, .on_body = arguments->front_end->on_body};
    const fsi_status status = fsi_preview_flow(ctx, c, &p);
    if (p.is_drawn)
        FSI_TRY(give_result(ctx, arguments, &p));
    return status;
}

const fsi_job_spec fsi_job_preview = {.name = "preview",
                                      .least_operands = 1,
                                      .most_operands = 1,
                                      .flags = FSI_FLAGS(OPT_OUTPUT),
                                      .reads_case = true,
                                      .chooses_output = true,
                                      .run = preview};
