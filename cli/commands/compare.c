#include "cli/cli.h"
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

static fsi_status compare(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const fsi_options *options = &arguments->options;
    fsi_trajectory reference, forecast;
    json_t *metrics;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, fsi_string(options, OPT_REPORT)));
    FSI_TRY(fsi_trajectory_read(ctx, arguments->operands[0], options, &reference));
    FSI_TRY(read_forecast(ctx, arguments, &forecast));
    FSI_TRY(fsi_match_time_units(ctx, &reference, &forecast));
    const long read = reference.n_dof;
    FSI_TRY(fsi_match_columns(ctx, forecast.names, forecast.n_dof, &reference));
    const char *nan = forecast.first_nan                       ? forecast.first_nan
                      : fsi_is(options, OPT_MISSING, "refuse") ? reference.first_nan
                                                               : NULL;
    if (nan && !fsi_is(options, OPT_MISSING, "skip"))
        return FSI_REFUSE(ctx, "%s: a value is NaN; correct the file, or add --missing skip", nan);
    forecast.train_steps = fsi_int_or(options, OPT_TEST_AFTER, forecast.train_steps);
    FSI_TRY(fsi_json_new(ctx, &metrics));
    fsi_report report = {
        .metrics = metrics, .contenders = {{.label = "forecast", .style = 1}}, .n_contenders = 1};
    fsi_comparison *c = &report.contenders->comparison;
    FSI_TRY(fsi_compare(ctx, &reference, &forecast, c));
    fsi_json_text(ctx, metrics, "title",
                  fsi_format(ctx, "%s against %s", fsi_base_name(forecast.path),
                             fsi_base_name(reference.path)));
    if (read > reference.n_dof)
        fsi_json_names(ctx, metrics, "compared_columns", reference.names, reference.n_dof);
    fsi_json_count(metrics, "samples", c->reference.n_times);
    fsi_json_count(metrics, "train_steps", c->last_trained);
    json_object_set_new(metrics, "errors", fsi_errors_json(&c->errors, c->last_trained));
    fsi_add_baselines(c, metrics);
    FSI_TRY(fsi_compare_flows(ctx, c, forecast.path, 0, metrics, &report.flows));
    fsi_json_text(ctx, metrics, "range", c->has_no_test_range ? "training" : "test");
    if (c->has_no_test_range)
        fsi_notice(
            ctx,
            "%s: there is no test range, since the model has seen every sample; these errors are "
            "those of its fit, not of a forecast. Train with --train-steps to keep some back",
            forecast.path);
    if (fsi_given(options, OPT_REPORT)) {
        FSI_TRY(read_band(ctx, &reference, &forecast, &report));
        FSI_TRY(fsi_report_write(ctx, fsi_string(options, OPT_REPORT), &report));
    }
    fsi_print(ctx, metrics, fsi_on(options, OPT_JSON));
    return FSI_OK;
}

const fsi_command fsi_compare_command = {.name = "compare",
                                         .usage = "REFERENCE FORECAST",
                                         .summary =
                                             "Errors between two trajectories, matched by time",
                                         .least = 2,
                                         .most = 2,
                                         .flags = FSI_FLAGS(OPT_JSON, OPT_REPORT, OPT_TEST_AFTER),
                                         .reads_data = true,
                                         .run = compare};
