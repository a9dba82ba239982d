#include "api/run/expectations.h"

#include <math.h>
#include <string.h>

void fsi_add_failure(json_t *metrics, const char *text)
{
    json_t *string = json_string(text);
    json_array_append_new(fsi_json_at(metrics, "failures"),
                          string ? string : json_string("the run failed"));
}

static bool changes_results(fsi_option id)
{
    const fsi_section section = fsi_option_specs[id].section;
    const bool is_about_output = id == OPT_FIELDS || id == OPT_PRINT_DUMP || id == OPT_DUMP_DT ||
                                 id == OPT_CHECKPOINT_SECONDS || id == OPT_PEERS;
    return (section == FSI_IN_FOM || section == FSI_IN_IB2D || section == FSI_IN_BODY ||
            section == FSI_IN_ROM) &&
           !is_about_output;
}

/* NULL if there is none. */
static const char *first_changed_key(const fsi_options *options)
{
    for (fsi_option id = 0; id < OPT_COUNT; id++)
        if (options->values[id].source == FSI_BY_USER && changes_results(id))
            return fsi_option_specs[id].key;
    FSI_EACH_BODY_SECTION (body, options)
        if (first_changed_key(&body->keys))
            return first_changed_key(&body->keys);
    return NULL;
}

/* A bare name is looked for among the errors and the simulation's figures. */
static double find_figure(const json_t *metrics, const char *name)
{
    const json_t *const places[] = {metrics, fsi_json_at(metrics, "errors"),
                                    fsi_json_at(metrics, "simulation")};
    double value = NAN;
    for (long k = 0; k < FSI_COUNT(places) && isnan(value); k++)
        value = fsi_json_figure(places[k], name);
    return value;
}

static fsi_status miss(fsi_ctx *ctx, const fsi_expectation *e, double value)
{
    if (isnan(value))
        return FSI_FAIL(
            ctx, "%s: the run has no figure %s; name one of metrics.json, or remove the line",
            e->origin, e->figure);
    return FSI_FAIL(ctx, "%s: %s is %.4g, but is expected to be at %s %g; see the report",
                    e->origin, e->figure, value, value < e->least ? "least" : "most",
                    value < e->least ? e->least : e->most);
}

fsi_status fsi_check_expectations(fsi_ctx *ctx, const fsi_options *options, bool always,
                                  json_t *metrics)
{
    const char *changed = always ? NULL : first_changed_key(options);
    fsi_status status = FSI_OK;
    for (const fsi_expectation *e = options->expectations; e; e = e->next) {
        const double value = find_figure(metrics, e->figure);
        if (value >= e->least && value <= e->most)
            continue;
        if (!changed || strcmp(e->origin, "--set") == 0) {
            status = miss(ctx, e, value);
            fsi_add_failure(metrics, ctx->message);
        } else if (!isnan(value)) {
            fsi_notice(ctx,
                       "%s: %s is %.4g, outside this bound, which is for the case as written and "
                       "not with another %s",
                       e->origin, e->figure, value, changed);
        }
    }
    return status;
}
