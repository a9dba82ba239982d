/* Every experiment of the paper, and a front page. There is a result for each "case", and then the
 * "index". */
#include "api/cases/folders.h"
#include "api/cases/installation.h"
#include "api/jobs/job.h"
#include "api/run/stages.h"
#include "postproc/report/index.h"
#include "shared/text/files.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    fsi_case **cases;
    long count;
    const char *out;
} paper_cases;

static long first_figure(const fsi_case *c)
{
    return fsi_given(&c->options, OPT_PAPER_FIGURES)
               ? strtol(fsi_string(&c->options, OPT_PAPER_FIGURES), NULL, 10)
               : LONG_MAX;
}

static int in_the_papers_order(const void *a, const void *b)
{
    const fsi_case *first = *(fsi_case *const *)a, *second = *(fsi_case *const *)b;
    if (first_figure(first) == first_figure(second))
        return strcmp(first->name, second->name);
    return first_figure(first) < first_figure(second) ? -1 : 1;
}

static fsi_status load_cases(fsi_ctx *ctx, const fsi_options *options, paper_cases *all)
{
    const char *folder = fsi_string(options, OPT_CASES);
    char **paths;
    long count;
    if (!fsi_given(options, OPT_CASES))
        FSI_TRY(fsi_shipped_cases(ctx, &folder));
    FSI_TRY(fsi_list_folder(ctx, folder, "*", &paths, &count));
    FSI_GOT(all->cases = fsi_alloc(ctx, count, sizeof(fsi_case *)));
    for (long k = 0; k < count; k++) {
        const char *ini = fsi_format(ctx, "%s/case.ini", paths[k]);
        FSI_GOT(ini);
        if (!fsi_is_file(ini))
            continue;
        FSI_TRY(fsi_case_load(ctx, paths[k], options, &all->cases[all->count]));
        all->count += fsi_given(&all->cases[all->count]->options, OPT_PAPER_PART);
    }
    qsort(all->cases, (size_t)all->count, sizeof(fsi_case *), in_the_papers_order);
    return all->count > 0 ? FSI_OK
                          : FSI_REFUSE(ctx,
                                       "%s: has no case with a part in [paper]; name the folder of "
                                       "cases with --cases",
                                       folder);
}

static fsi_status run_one(fsi_ctx *ctx, void *data, long index)
{
    const paper_cases *all = data;
    const char *folder = fsi_format(ctx, "%s/%s", all->out, all->cases[index]->name),
               *old = folder ? fsi_format(ctx, "%s/metrics.json", folder) : NULL;
    json_t *metrics;
    FSI_GOT(old);
    unlink(old);
    return fsi_run_case(ctx, all->cases[index], (fsi_run){folder, FSI_RUN_AS_PAPER, NULL},
                        &metrics);
}

static fsi_status give_outcome(fsi_ctx *ctx, const fsi_arguments *arguments, const fsi_case *c,
                               fsi_status status)
{
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_text(ctx, facts, "name", c->name);
    fsi_json_text(ctx, facts, "outcome", status == FSI_OK ? "done" : "failed");
    fsi_give_result(ctx, arguments, (fsi_result){.kind = "case", .facts = facts});
    return FSI_OK;
}

static fsi_status paper(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    paper_cases all = {.out = fsi_given(&arguments->options, OPT_OUT)
                                  ? fsi_string(&arguments->options, OPT_OUT)
                                  : "out/paper"};
    const char *index = fsi_format(ctx, "%s/index.html", all.out);
    fsi_status *results, worst = FSI_OK;
    json_t *owner;
    FSI_GOT(index);
    FSI_TRY(load_cases(ctx, &arguments->options, &all));
    FSI_TRY(fsi_claim(ctx, index));
    FSI_NEW(ctx, results, all.count);
    const fsi_batch batch = {"the paper's cases", all.count, run_one, &all,
                             arguments->front_end->on_case_failure};
    FSI_TRY(fsi_run_batch(ctx, &batch, results));
    FSI_TRY(fsi_json_new(ctx, &owner));
    json_object_set_new(owner, "cases", json_array());
    for (long k = 0; k < all.count; k++) {
        const char *path = fsi_format(ctx, "%s/%s/metrics.json", all.out, all.cases[k]->name);
        json_t *metrics = NULL;
        FSI_GOT(path);
        if (fsi_is_file(path))
            FSI_TRY(fsi_json_read(ctx, path, &metrics));
        json_array_append(fsi_json_at(owner, "cases"), metrics);
        FSI_TRY(give_outcome(ctx, arguments, all.cases[k], results[k]));
        worst = results[k] > worst ? results[k] : worst;
    }
    FSI_TRY(fsi_index_write(ctx, index, fsi_json_at(owner, "cases")));
    fsi_give_result(ctx, arguments, (fsi_result){.kind = "index", .path = index});
    fsi_set_message(ctx, "%s: some cases failed; see the messages above", all.out);
    return worst;
}

const fsi_job_spec fsi_job_paper = {.name = "paper",
                                    .flags = FSI_FLAGS(OPT_OUT, OPT_CASES, OPT_SEEDS, OPT_RESUME),
                                    .reads_case = true,
                                    .run = paper};
