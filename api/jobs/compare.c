/* The errors between two trajectory files, matched by time. */
#include "api/jobs/job.h"
#include "postproc/report/report.h"
#include "rom/forecast/band.h"
#include "shared/data/time_units.h"
#include "shared/io/columns.h"
#include "shared/io/trajectory_file.h"
#include "shared/text/files.h"

/* A forecast holds only the columns and series that were picked for it, so it is read whole if
 * picking them again fails. */
static fsi_status read_forecast(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_trajectory *out)
{
    if (fsi_trajectory_read(ctx, arguments->operands[1], &arguments->options, out) == FSI_OK)
        return FSI_OK;
    if (fsi_must_give_up(ctx))
        return FSI_FAILED;
    return fsi_trajectory_read_whole(ctx, arguments->operands[1], out);
}

/* As `predict --band` leaves it beside the forecast. */
static fsi_status read_band(fsi_ctx *ctx, const fsi_trajectory *reference,
                            const fsi_trajectory *forecast, fsi_report *report)
{
    fsi_trajectory *band;
    FSI_NEW(ctx, band, 2);
    for (int k = 0; k < 2; k++) {
        const char *path = fsi_band_path(ctx, forecast->path, k);
        FSI_GOT(path);
        if (!fsi_is_file(path))
            return FSI_OK;
        FSI_TRY(fsi_trajectory_read_whole(ctx, path, &band[k]));
        FSI_TRY(fsi_match_time_units(ctx, reference, &band[k]));
    }
    if (fsi_is_band_of(band, forecast))
        report->band = band;
    else
        fsi_notice(ctx, "%s: is not the band of this forecast, and is not drawn", band->path);
    report->band_label = "its band";
    return FSI_OK;
}

static fsi_status refuse_missing_values(fsi_ctx *ctx, const fsi_options *options,
                                        const fsi_trajectory *reference,
                                        const fsi_trajectory *forecast)
{
    const char *place = forecast->first_nan;
    if (!place && fsi_is(options, OPT_MISSING, "refuse"))
        place = reference->first_nan;
    if (place && !fsi_is(options, OPT_MISSING, "skip"))
        return FSI_REFUSE(ctx, "%s: a value is NaN; correct the file, or add --missing skip",
                          place);
    return FSI_OK;
}

static fsi_status add_errors(fsi_ctx *ctx, const char *forecast, json_t *metrics,
                             fsi_report *report)
{
    const fsi_comparison *c = &report->models->comparison;
    fsi_json_count(metrics, "samples", c->reference.n_times);
    fsi_json_count(metrics, "train_steps", c->last_trained);
    json_object_set_new(metrics, "errors", fsi_errors_json(&c->errors, c->last_trained));
    fsi_add_baselines(c, metrics);
    FSI_TRY(fsi_compare_flows(ctx, c, forecast, 0, metrics, &report->flows));
    fsi_json_text(ctx, metrics, "range", c->has_no_test_range ? "training" : "test");
    if (c->has_no_test_range)
        fsi_notice(
            ctx,
            "%s: there is no test range, since the model has seen every sample; these errors are "
            "those of its fit, not of a forecast. Train with --train-steps to keep some back",
            forecast);
    return FSI_OK;
}

static fsi_status compare(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const fsi_options *options = &arguments->options;
    fsi_trajectory reference, forecast;
    json_t *metrics;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, fsi_string(options, OPT_REPORT)));
    FSI_TRY(fsi_trajectory_read(ctx, arguments->operands[0], options, &reference));
    FSI_TRY(read_forecast(ctx, arguments, &forecast));
    FSI_TRY(fsi_match_time_units(ctx, &reference, &forecast));
    const long columns_read = reference.n_dof;
    FSI_TRY(fsi_match_columns(ctx, forecast.names, forecast.n_dof, &reference));
    FSI_TRY(refuse_missing_values(ctx, options, &reference, &forecast));
    forecast.train_steps = fsi_int_or(options, OPT_TEST_AFTER, forecast.train_steps);
    FSI_TRY(fsi_json_new(ctx, &metrics));
    fsi_report report = {
        .metrics = metrics, .models = {{.label = "forecast", .style = 1}}, .n_models = 1};
    FSI_TRY(fsi_compare(ctx, &reference, &forecast, &report.models->comparison));
    fsi_json_text(ctx, metrics, "title",
                  fsi_format(ctx, "%s against %s", fsi_base_name(forecast.path),
                             fsi_base_name(reference.path)));
    if (columns_read > reference.n_dof)
        fsi_json_names(ctx, metrics, "compared_columns", reference.names, reference.n_dof);
    FSI_TRY(add_errors(ctx, forecast.path, metrics, &report));
    if (fsi_given(options, OPT_REPORT)) {
        FSI_TRY(read_band(ctx, &reference, &forecast, &report));
        FSI_TRY(fsi_report_write(ctx, fsi_string(options, OPT_REPORT), &report));
    }
    fsi_give_result(ctx, arguments, (fsi_result){.facts = metrics});
    return FSI_OK;
}

const fsi_job_spec fsi_job_compare = {.name = "compare",
                                      .least_operands = 2,
                                      .most_operands = 2,
                                      .flags = FSI_FLAGS(OPT_JSON, OPT_REPORT, OPT_TEST_AFTER),
                                      .reads_data = true,
                                      .run = compare};
