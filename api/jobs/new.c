/* A copy of a case, with its keys explained. */
#include "api/cases/folders.h"
#include "api/cases/installation.h"
#include "api/jobs/job.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <string.h>

static fsi_status copy_file(fsi_ctx *ctx, const char *path, const char *folder)
{
    fsi_block *mark = fsi_mark(ctx);
    const char *copy = fsi_resolve(ctx, folder, fsi_base_name(path));
    char *bytes;
    long size;
    fsi_output *output;
    FSI_GOT(copy);
    FSI_TRY(fsi_read_bytes(ctx, path, &bytes, &size));
    FSI_TRY(fsi_output_open(ctx, copy, &output));
    if (fwrite(bytes, 1, (size_t)size, output->stream) != (size_t)size)
        return fsi_write_failure(ctx, copy);
    FSI_TRY(fsi_output_commit(ctx, output));
    fsi_release(ctx, mark);
    return FSI_OK;
}

static void put_key(FILE *out, const fsi_option_spec *spec, const fsi_value *value)
{
    const char *quote = strpbrk(value->text, ";#") ? "\"" : "";
    fprintf(out, "\n; %s%s%s\n%s%s = %s%s%s\n", spec->help, *spec->words ? ". Words: " : "",
            spec->words, value->source >= FSI_BY_CASE ? "" : "; ", spec->key, quote, value->text,
            quote);
}

/* The keys that are set; and of [rom], where there is most to choose, the defaults as comments. */
static void put_section(FILE *out, const fsi_options *options, const char *name, const char *body)
{
    fprintf(out, "\n[%s%s%s]\n", name, *body ? " " : "", body);
    for (int set = 1; set >= 0; set--)
        for (fsi_option id = 0; id < OPT_COUNT; id++) {
            const fsi_option_spec *spec = &fsi_option_specs[id];
            if (strcmp(fsi_section_name(spec->section), name) == 0 &&
                (options->values[id].source >= FSI_BY_CASE) == set &&
                (set || (spec->section == FSI_IN_ROM && *spec->fallback)))
                put_key(out, spec, &options->values[id]);
        }
}

/* [paper] is left out, and [expect] is turned off: they hold for the original only. */
static fsi_status write_keys(fsi_ctx *ctx, const fsi_options *options, const char *path)
{
    fsi_output *output;
    FSI_TRY(fsi_output_open(ctx, path, &output));
    FILE *out = output->stream;
    fputs("; `fsirom help keys` lists every key.\n", out);
    put_section(out, options, "case", "");
    put_section(out, options, "fom", "");
    FSI_EACH_BODY_SECTION (body, options)
        put_section(out, &body->keys, "body", body->name);
    if (options->has_rom)
        put_section(out, options, "rom", "");
    fputs("\n[expect]\n\n; Bounds that a run must meet, as MOST or LEAST .. MOST, on figures of "
          "metrics.json\n",
          out);
    for (const fsi_expectation *e = options->expectations; e; e = e->next) {
        fprintf(out, "; %s = ", e->figure);
        if (isfinite(e->least))
            fprintf(out, "%g .. ", e->least);
        fprintf(out, "%g\n", e->most);
    }
    return fsi_output_commit(ctx, output);
}

static fsi_status list_choices(fsi_ctx *ctx, const char *name)
{
    const char *folder, *names = "";
    char **paths;
    long count;
    FSI_TRY(fsi_shipped_cases(ctx, &folder));
    FSI_TRY(fsi_list_folder(ctx, folder, "*", &paths, &count));
    for (long k = 0; k < count; k++)
        FSI_GOT(names = fsi_format(ctx, "%s%s%s", names, k ? ", " : "", fsi_base_name(paths[k])));
    return FSI_REFUSE(ctx, "fsirom new: %s%s; give --from a case folder or one of %s", name,
                      *name ? " is no case" : "--from is missing", names);
}

static fsi_status new_case(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const char *folder = arguments->operands[0], *from = fsi_string(&arguments->options, OPT_FROM),
               *ini = fsi_resolve(ctx, folder, "case.ini");
    fsi_case *c;
    char **paths;
    long count = 0;
    FSI_GOT(ini);
    const fsi_status status = fsi_open_case(ctx, from, &arguments->options, &c);
    if (status == FSI_BAD_INPUT && !fsi_is_folder(from))
        return list_choices(ctx, from);
    FSI_TRY(status);
    if (fsi_is_folder(folder))
        FSI_TRY(fsi_list_folder(ctx, folder, "*", &paths, &count));
    if (count > 0 || fsi_is_file(folder) || !*folder)
        return FSI_REFUSE(ctx, "%s: exists and is not an empty folder; choose another name",
                          folder);
    FSI_TRY(fsi_list_folder(ctx, c->folder, "*", &paths, &count));
    for (long k = 0; k < count; k++) {
        const char *name = fsi_base_name(paths[k]);
        if (!fsi_is_file(paths[k]))
            fsi_notice(ctx, "%s: is not a file, and is not copied", paths[k]);
        else if (strcmp(name, "README.md") != 0 && strcmp(name, "case.ini") != 0)
            FSI_TRY(copy_file(ctx, paths[k], folder));
    }
    FSI_TRY(write_keys(ctx, &c->options, ini));
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_text(ctx, facts, "original", c->name);
    fsi_give_result(ctx, arguments, (fsi_result){.path = ini, .facts = facts});
    return FSI_OK;
}

const fsi_job_spec fsi_job_new = {.name = "new",
                                  .least_operands = 1,
                                  .most_operands = 1,
                                  .flags = FSI_FLAGS(OPT_FROM),
                                  .reads_case = true,
                                  .run = new_case};
