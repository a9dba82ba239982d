#include "rom/parameters/responses.h"

typedef enum { DIES_AWAY, CYCLES, UNSETTLED } regime;
static const char *const regime_names[] = {"dies away", "settles to a cycle",
                                           "has no steady cycle"};

/* Motion dies away if its swing falls by this factor from one quarter of the run to the next, or is
 * below this share of the swing of the whole run. */
static const double fading = 0.85, faint = 0.02;
static const double other_mode = 1.5; /* ratio of the periods of neighbours */
static const double regime_weight =
    10; /* a gap with a change of regime counts as this much wider */
enum { MAX_RUNS_PAIRED = 200 };

double fsi_peak_to_peak(fsi_mat x, long component)
{
    double least = INFINITY, most = -INFINITY;
    for (long k = 0; k < x.rows; k++) {
        least = fmin(least, FSI_AT(x, k, component));
        most = fmax(most, FSI_AT(x, k, component));
    }
    return most - least;
}

fsi_status fsi_measure_response(fsi_ctx *ctx, const double *at, fsi_mat x, long component,
                                bool travels, double *response)
{
    fsi_cycle cycle = {.period = NAN};
    double from[2], to[2];
    for (long parts = 2; parts <= 4 && isnan(cycle.period); parts *= 2) {
        const long first = x.rows - x.rows / parts;
        FSI_TRY(fsi_measure_cycle(ctx, at + first, fsi_rows(x, first, x.rows - first), component,
                                  &cycle));
    }
    const long half = x.rows / 2, three_quarters = 3 * x.rows / 4;
    const double last = fsi_peak_to_peak(fsi_rows(x, three_quarters, x.rows - three_quarters),
                                         component),
                 before = fsi_peak_to_peak(fsi_rows(x, half, three_quarters - half), component);
    const bool dies = last < fading * before || last < faint * fsi_peak_to_peak(x, component);
    response[FSI_RESPONSE_PERIOD] = cycle.period;
    response[FSI_RESPONSE_AMPLITUDE] = isnan(cycle.period) ? last / 2 : cycle.amplitude;
    response[FSI_RESPONSE_MEAN] = cycle.mean;
    response[FSI_RESPONSE_REGIME] = dies ? DIES_AWAY : isnan(cycle.period) ? UNSETTLED : CYCLES;
    response[FSI_RESPONSE_DISTANCE] = NAN;
    if (!travels)
        return FSI_OK;
    fsi_centroid(x.cols / 2, fsi_row(x, 0), from);
    fsi_centroid(x.cols / 2, fsi_row(x, x.rows - 1), to);
    response[FSI_RESPONSE_DISTANCE] = hypot(to[0] - from[0], to[1] - from[1]);
    return FSI_OK;
}

/* By its changes from sample to sample, in which a swimmer's progress counts for little. */
long fsi_responding_component(const fsi_dataset *data)
{
    const fsi_mat x = data->series->x;
    long best = 0;
    double most = 0;
    for (long j = 0; j < x.cols; j++) {
        double sum = 0, squares = 0, count = 0;
        for (long k = x.rows / 2; k < x.rows; k++) {
            const double change = FSI_AT(x, k, j) - FSI_AT(x, k - 1, j);
            count += !isnan(change);
            sum += isnan(change) ? 0 : change;
            squares += isnan(change) ? 0 : change * change;
        }
        const double variance = squares - sum * sum / fmax(1, count);
        best = variance > most ? j : best;
        most = fmax(most, variance);
    }
    return best;
}

fsi_status fsi_measure_responses(fsi_ctx *ctx, const fsi_problem *problem, fsi_assessment *out)
{
    const fsi_dataset *data = &problem->as_given;
    if (problem->varied.count == 0)
        return FSI_OK;
    out->response_component = fsi_responding_component(data);
    FSI_NEW_MAT(ctx, out->responses, problem->varied.values.rows, FSI_RESPONSE_COLUMNS);
    FSI_EACH_SERIES (series, data) {
        double *response = fsi_row(out->responses, series->run);
        if (series->in_run > 0)
            continue;
        FSI_TRY(fsi_measure_response(ctx, series->at, series->x, out->response_component,
                                     problem->travels, response));
        response[FSI_RESPONSE_PERIOD] *= data->dt;
    }
    return FSI_OK;
}

static regime regime_of(const fsi_forecaster *model, long run)
{
    const double code = FSI_AT(model->assessment.responses, run, FSI_RESPONSE_REGIME);
    return code == CYCLES ? CYCLES : code == DIES_AWAY ? DIES_AWAY : UNSETTLED;
}

/* Without a source every run decays or follows its drive, however slowly it settles. */
static bool behave_differently(const fsi_forecaster *model, long a, long b)
{
    const double ratio = FSI_AT(model->assessment.responses, a, FSI_RESPONSE_PERIOD) /
                         FSI_AT(model->assessment.responses, b, FSI_RESPONSE_PERIOD);
    if (!model->dynamics.has_source && strcmp(model->assessment.behaviour, "unclear") != 0)
        return false;
    return regime_of(model, a) != regime_of(model, b) ||
           (regime_of(model, a) == CYCLES && fabs(log(ratio)) > log(other_mode));
}

bool fsi_warn_of_regimes(fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                         const double *values)
{
    const fsi_run_values *varied = &model->origin.varied;
    bool warned = false;
    for (long a = 0; a < fsi_min(model->assessment.responses.rows, MAX_RUNS_PAIRED); a++)
        for (long b = a + 1; b < fsi_min(model->assessment.responses.rows, MAX_RUNS_PAIRED); b++) {
            if (!behave_differently(model, a, b) || !fsi_are_neighbours(varied, a, b) ||
                (values && !fsi_lies_between(varied, a, b, values)))
                continue;
            const char *first = fsi_format_values(ctx, varied, fsi_row(varied->values, a)),
                       *second = fsi_format_values(ctx, varied, fsi_row(varied->values, b));
            const regime here = regime_of(model, a), there = regime_of(model, b);
            if (first && second)
                fsi_notice(ctx,
                           "%s: neighbouring runs behave differently: at %s the motion %s, and at "
                           "%s it %s. Do not trust the model between them; simulate there",
                           where, first, regime_names[here], second,
                           here == there ? "has quite another period" : regime_names[there]);
            warned = true;
        }
    return warned;
}

/* The width of the gap between two runs, raised by how much the response changes across it. */
static double need_between(const fsi_forecaster *model, long a, long b)
{
    const fsi_run_values *varied = &model->origin.varied;
    double change = behave_differently(model, a, b) ? regime_weight : 0;
    for (long k = FSI_RESPONSE_PERIOD; k <= FSI_RESPONSE_AMPLITUDE; k++) {
        const double here = FSI_AT(model->assessment.responses, a, k),
                     there = FSI_AT(model->assessment.responses, b, k);
        change += here + there > 0 ? fabs(here - there) / (here + there) : 0;
    }
    return (1 + change) *
           fsi_scaled_distance(varied, fsi_row(varied->values, a), fsi_row(varied->values, b));
}

const char *fsi_next_run(fsi_ctx *ctx, const fsi_forecaster *model)
{
    const fsi_run_values *varied = &model->origin.varied;
    double most = 0, *middle = fsi_alloc(ctx, varied->count, sizeof *middle);
    for (long a = 0; middle && a < fsi_min(model->assessment.responses.rows, MAX_RUNS_PAIRED); a++)
        for (long b = a + 1; b < fsi_min(model->assessment.responses.rows, MAX_RUNS_PAIRED); b++) {
            if (need_between(model, a, b) <= most || !fsi_are_neighbours(varied, a, b))
                continue;
            most = need_between(model, a, b);
            for (long j = 0; j < varied->count; j++)
                middle[j] = (FSI_AT(varied->values, a, j) + FSI_AT(varied->values, b, j)) / 2;
        }
    return !middle ? NULL : most > 0 ? fsi_format_values(ctx, varied, middle) : "";
}
