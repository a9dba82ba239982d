#include "api/cases/folders.h"
#include "api/run/stages.h"
#include "cli/cli.h"
#include "shared/text/files.h"

#include "cli/jobs/jobs.h"
#include "postproc/report/index.h"
#include <string.h>

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    fsi_case **cases;
    long count;
    const char *out;
} collection;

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

static fsi_status load_cases(fsi_ctx *ctx, const fsi_options *options, collection *all)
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
    const collection *all = data;
    const char *folder = fsi_format(ctx, "%s/%s", all->out, all->cases[index]->name),
               *old = folder ? fsi_format(ctx, "%s/metrics.json", folder) : NULL;
    json_t *metrics;
    FSI_GOT(old);
    unlink(old);
    return fsi_run_case(ctx, all->cases[index], (fsi_run){folder, FSI_RUN_AS_PAPER, NULL},
                        &metrics);
}

static fsi_status paper(fsi_ctx *ctx, fsi_arguments *arguments)
{
    collection all = {.out = fsi_given(&arguments->options, OPT_OUT)
                                 ? fsi_string(&arguments->options, OPT_OUT)
                                 : "out/paper"};
    const char *index = fsi_format(ctx, "%s/index.html", all.out);
    fsi_status *results, worst = FSI_OK;
    json_t *owner;
    FSI_GOT(index);
    FSI_TRY(load_cases(ctx, &arguments->options, &all));
    FSI_TRY(fsi_claim(ctx, index));
    FSI_NEW(ctx, results, all.count);
    FSI_TRY(fsi_run_processes(ctx, &(fsi_jobs){"the paper's cases", all.count, run_one, &all},
                              results));
    FSI_TRY(fsi_json_new(ctx, &owner));
    json_object_set_new(owner, "cases", json_array());
    for (long k = 0; k < all.count; k++) {
        const char *path = fsi_format(ctx, "%s/%s/metrics.json", all.out, all.cases[k]->name);
        json_t *metrics = NULL;
        FSI_GOT(path);
        if (fsi_is_file(path))
            FSI_TRY(fsi_json_read(ctx, path, &metrics));
        json_array_append(fsi_json_at(owner, "cases"), metrics);
        printf("%-32s %s\n", all.cases[k]->name, results[k] == FSI_OK ? "done" : "failed");
        worst = results[k] > worst ? results[k] : worst;
    }
    FSI_TRY(fsi_index_write(ctx, index, fsi_json_at(owner, "cases")));
    printf("report: %s\n", index);
    fsi_set_message(ctx, "%s: some cases failed; see the messages above", all.out);
    return worst;
}

const fsi_command fsi_paper_command = {
    .name = "paper",
    .usage = "[--out DIR]",
    .summary = "Run every experiment of the paper and write DIR/index.html",
    .flags = FSI_FLAGS(OPT_OUT, OPT_CASES, OPT_SEEDS, OPT_RESUME),
    .reads_case = true,
    .run = paper};
