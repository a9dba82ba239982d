#include "rom/data/problem.h"

#include "rom/data/run_values.h"
#include "shared/options/record.h"

/* Columns are weighed by their own spreads if they are this few, and differ by this factor. */
enum { MAX_SCALED_COLUMNS = 32, MAX_NUMBERED_QUANTITIES = 12 };
static const double unequal_spreads = 3;
/* Motion grows if its variance rises by the first factor from each quarter of the record to the
 * next, and by the second in all. */
static const double growth_per_quarter = 1.1, growth_in_all = 1.7;
enum { MIN_IN_A_QUARTER = 10 };
/* A body travels if it ends this many of its radii from its start, and this many times as far as it
 * had been by half way. */
static const double min_travel = 0.3, keeps_going = 1.3;

static fsi_status check_options(fsi_ctx *ctx, const fsi_problem *problem)
{
    const fsi_options *options = problem->options;
    const bool is_auto = !fsi_uses_adam(options) && fsi_is(options, OPT_METHOD, "stable");
    const bool flow = fsi_is(options, OPT_COUPLING, "flow") || fsi_is(options, OPT_LEAK, "yes");
    if (flow && !problem->is_points)
        return FSI_REFUSE(
            ctx,
            "%s: flow coupling needs points in a plane, with columns x1, y1, x2, y2, ..., and "
            "these data are not; use --coupling constant, or --as-points yes if they are",
            problem->path);
    if (!is_auto &&
        (flow || fsi_int(options, OPT_ENSEMBLE) > 0 || fsi_is(options, OPT_DAMPING, "state")))
        return FSI_REFUSE(ctx, "flow coupling, state-dependent damping and ensembles belong to "
                               "--recipe auto with --method stable; drop one of the options");
    if (flow && fsi_is(options, OPT_COUPLING, "constant"))
        return FSI_REFUSE(ctx, "%s: the leak belongs to flow coupling; drop one of the options",
                          fsi_origin(options, OPT_LEAK));
    if (fsi_is(options, OPT_DAMPING, "state") &&
        (flow || strcmp(problem->force->name, "learned") != 0))
        return FSI_REFUSE(ctx,
                          "%s: state-dependent damping needs --force learned and constant "
                          "coupling; drop one of the options",
                          fsi_origin(options, OPT_DAMPING));
    if (!fsi_is(options, OPT_CELL, "midpoint") &&
        !(fsi_uses_adam(options) && fsi_is(options, OPT_METHOD, "stable")))
        return FSI_REFUSE(ctx, "%s: the ablated cells need the paper's recipe; add --recipe paper",
                          fsi_origin(options, OPT_CELL));
    return FSI_OK;
}

/* In a simulation's output a NaN means that it failed; in a measurement, that a value was lost. */
static fsi_status check_missing(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                                const fsi_problem *problem)
{
    const bool refuse = fsi_is(problem->options, OPT_MISSING, "refuse") ||
                        (fsi_is(problem->options, OPT_MISSING, "auto") &&
                         strcmp(problem->force->name, "learned") != 0);
    for (const fsi_trajectory *file = files; file < files + n_files; file++) {
        long missing = 0;
        for (long i = 0; i < file->n_series * file->n_times * file->n_dof; i++)
            missing += isnan(file->x[i]) != 0;
        if (missing > 0 && refuse &&
            (file->first_nan || fsi_is(problem->options, OPT_MISSING, "refuse")))
            return FSI_REFUSE(ctx,
                              "%s: a value is NaN; correct the data, or add --missing skip to "
                              "treat it as missing",
                              file->first_nan ? file->first_nan : file->path);
        if (missing > 0)
            fsi_notice(ctx, "%s: %ld values are missing or NaN, and are skipped", file->path,
                       missing);
    }
    return FSI_OK;
}

static fsi_status set_energy(fsi_ctx *ctx, fsi_problem *problem)
{
    const long l = problem->data.l;
    fsi_mat table = {0};
    problem->energy = (fsi_energy){.n_dof = l};
    if (problem->needs_readout)
        return FSI_OK;
    if (strcmp(problem->force->name, "identity") == 0)
        problem->energy = fsi_energy_of(&fsi_identity_law, table, l);
    if (strcmp(problem->force->name, "structure") == 0) {
        if (problem->force->structure.n_dof != l)
            return FSI_REFUSE(ctx,
                              "%s: has %ld components but the case's structure has %ld; give the "
                              "case that made the data",
                              problem->path, l, problem->force->structure.n_dof);
        problem->energy = problem->force->structure;
    }
    if (strcmp(problem->force->name, "bending") == 0) {
        if (!problem->is_points || l < 6)
            return FSI_REFUSE(
                ctx,
                "%s: the bending force needs a ring of at least three points, with columns x1, y1, "
                "x2, y2, ...; use another --force, or --as-points yes",
                problem->path);
        FSI_TRY(fsi_ring_bending(ctx, l / 2, problem->data.series->x.a, 1, &table));
        problem->energy = fsi_energy_of(&fsi_bending_law, table, l);
    }
    return FSI_OK;
}

static fsi_status remove_drift(fsi_ctx *ctx, fsi_problem *problem)
{
    const fsi_dataset *data = &problem->data;
    FSI_NEW(ctx, problem->drift, data->l);
    fsi_dataset_trend(data, problem->is_points, problem->drift);
    FSI_TRY(fsi_dataset_view(ctx, data, &problem->data));
    for (fsi_samples *series = data->series; series < data->series + data->count; series++) {
        FSI_CLONE_MAT(ctx, series->x, series->x);
        fsi_outer(-1, series->at, problem->drift, series->x);
    }
    return FSI_OK;
}

/* Many columns such as a1, a2, ... are one quantity, as the coefficients of a field's modes are. */
static bool are_one_quantity(const fsi_trajectory *file)
{
    const char *digits = "0123456789";
    const size_t stem = strcspn(file->names[0], digits);
    bool alike = file->n_dof > MAX_NUMBERED_QUANTITIES;
    for (long j = 0; alike && j < file->n_dof; j++)
        alike = strcspn(file->names[j], digits) == stem && file->names[j][stem] &&
                strncmp(file->names[j], file->names[0], stem) == 0;
    return alike;
}

/* A few measured columns of very different size are each weighed by their own spread. */
static fsi_status set_scales(fsi_ctx *ctx, const fsi_trajectory *file, fsi_problem *problem)
{
    const long l = problem->data.l;
    double *mean, *deviation, least = INFINITY, most = 0;
    FSI_NEW(ctx, mean, l);
    FSI_NEW(ctx, deviation, l);
    fsi_column_moments(&problem->data, mean, deviation);
    for (long j = 0; j < l; j++) {
        most = fmax(most, deviation[j]);
        least = deviation[j] > 0 ? fmin(least, deviation[j]) : least;
    }
    if (!(most > 1e-100 && most < 1e100))
        return FSI_REFUSE(ctx,
                          "%s: the values never change, or vary by more than the limit of 1e100; "
                          "there is nothing to fit",
                          problem->path);
    problem->is_scaled = problem->energy.n_terms == 0 && !problem->is_points &&
                         !fsi_uses_adam(problem->options) && l <= MAX_SCALED_COLUMNS &&
                         most > unequal_spreads * least && !are_one_quantity(file);
    for (long j = 0; j < l; j++)
        deviation[j] = deviation[j] > 0 ? deviation[j] : most;
    if (problem->is_scaled)
        problem->data.scale = deviation;
    return FSI_OK;
}

/* Whether the spread about the mean rises from each quarter of the record to the next, and is not
 * just motion that is getting under way. */
static bool grows(const fsi_dataset *data)
{
    double spread[4] = {0};
    long turns = 0;
    FSI_EACH_SERIES (series, data)
        for (long quarter = 0; quarter < 4; quarter++) {
            const long size = series->x.rows / 4;
            for (long j = 0; j < data->l; j++) {
                fsi_samples part = {.x = fsi_submatrix(series->x, quarter * size, j, size, 1)};
                double mean, deviation;
                fsi_column_moments(&(fsi_dataset){.series = &part, .count = 1, .l = 1}, &mean,
                                   &deviation);
                spread[quarter] += isnan(deviation) ? 0 : pow(deviation / data->scale[j], 2);
            }
            turns += size >= MIN_IN_A_QUARTER;
        }
    const bool is_levelling_off = pow(spread[3] / spread[2], 2) < spread[2] / spread[1];
    return turns > 0 && spread[1] > growth_per_quarter * spread[0] &&
           spread[2] > growth_per_quarter * spread[1] &&
           spread[3] > growth_per_quarter * spread[2] && spread[3] > growth_in_all * spread[0] &&
           !is_levelling_off;
}

/* Naming a force, a coupling, a leak or a kind of damping asks for the dissipative model. */
static fsi_status decide_on_readout(fsi_ctx *ctx, fsi_problem *problem)
{
    const fsi_options *options = problem->options;
    const bool is_driven = problem->data.n_inputs > 0,
               asks_for_dissipative =
                   fsi_is(options, OPT_READOUT, "no") || fsi_asks_for_dissipative(options);
    const char *reason = is_driven                             ? "inputs need"
                         : problem->data.n_parameters > 0      ? "parameters need"
                         : problem->has_flow                   ? "a flow needs"
                         : fsi_is(options, OPT_READOUT, "yes") ? "--readout yes asks for"
                                                               : NULL;
    problem->needs_readout = reason != NULL;
    if ((problem->data.n_parameters > 0 || problem->has_flow) && fsi_is(options, OPT_METHOD, "dmd"))
        return FSI_REFUSE(ctx,
                          "%s: DMD takes no parameters and forecasts no flow; leave out --method",
                          problem->path);
    problem->allows_readout =
        problem->needs_readout || (!asks_for_dissipative && fsi_int(options, OPT_LATENT) == 0);
    if (problem->needs_readout &&
        (fsi_uses_adam(options) || (asks_for_dissipative && fsi_is(options, OPT_METHOD, "stable"))))
        return FSI_REFUSE(ctx,
                          "%s: %s the readout model, which has no force or coupling and is "
                          "not trained by Adam; drop the options that ask for another",
                          problem->path, reason);
    return FSI_OK;
}

static bool travels(const fsi_dataset *data)
{
    const long n = data->l / 2;
    bool found = false;
    FSI_EACH_SERIES (series, data) {
        double first[2], now[2], size = 0, farthest = 0, halfway = 0, distance = 0;
        fsi_centroid(n, series->x.a, first);
        for (long j = 0; j < data->l; j++)
            size += pow(series->x.a[j] - first[j % 2], 2) / (double)n;
        for (long k = 0; k < series->x.rows; k++) {
            fsi_centroid(n, fsi_row(series->x, k), now);
            distance =
                isnan(now[0] + now[1]) ? distance : hypot(now[0] - first[0], now[1] - first[1]);
            farthest = fmax(farthest, distance);
            halfway = 2 * k <= series->x.rows ? farthest : halfway;
        }
        found = found || (distance > min_travel * sqrt(size) && distance > keeps_going * halfway);
    }
    return found;
}

static fsi_status take_fingerprint(fsi_ctx *ctx, fsi_problem *problem)
{
    uint64_t hash = FSI_HASH_START, force = FSI_HASH_START;
    FSI_EACH_SERIES (series, &problem->data) {
        hash = fsi_hash(hash, series->given.parameters,
                        (size_t)problem->data.n_parameters * sizeof(double));
        hash = fsi_hash(hash, series->at, (size_t)series->x.rows * sizeof(double));
        hash =
            fsi_hash(hash, series->x.a, (size_t)(series->x.rows * series->x.cols) * sizeof(double));
        hash = fsi_hash(hash, series->given.u.a,
                        (size_t)(series->given.u.rows * series->given.u.cols) * sizeof(double));
    }
    for (const fsi_term *term = problem->energy.terms;
         term < problem->energy.terms + problem->energy.n_terms; term++)
        for (long i = 0; i < term->table.rows; i++)
            force =
                fsi_hash(force, fsi_row(term->table, i), (size_t)term->table.cols * sizeof(double));
    const char *record, *paper;
    FSI_TRY(fsi_options_record(ctx, problem->options, "rom", &record));
    FSI_TRY(fsi_options_record(ctx, problem->options, "paper", &paper));
    char *text = fsi_format(ctx, "%s%sthe data = #%016llx\nthe force = %s #%016llx\n", record,
                            fsi_uses_adam(problem->options) ? paper : "", (unsigned long long)hash,
                            problem->force->name, (unsigned long long)force);
    FSI_GOT(problem->fingerprint = text);
    if (fsi_uses_adam(problem->options)) { /* whose iterations may be extended */
        fsi_drop_line(text, "rom.iterations");
        fsi_drop_line(text, "paper.iterations");
    }
    return FSI_OK;
}

fsi_status fsi_prepare(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                       fsi_problem *problem)
{
    const fsi_options *options = problem->options;
    problem->files = files;
    problem->path = files->path;
    problem->is_points = files->is_points;
    FSI_TRY(check_options(ctx, problem));
    FSI_TRY(check_missing(ctx, files, n_files, problem));
    FSI_TRY(fsi_dataset_from(ctx, files, n_files, &problem->data));
    FSI_TRY(fsi_attach_variation(ctx, problem->path, &problem->varied, &problem->data));
    problem->shares_start = fsi_share_a_start(&problem->varied, &problem->data);
    FSI_TRY(decide_on_readout(ctx, problem));
    FSI_TRY(set_energy(ctx, problem));
    FSI_TRY(set_scales(ctx, files, problem));
    FSI_TRY(take_fingerprint(ctx, problem));
    problem->as_given = problem->data;
    if (fsi_on(options, OPT_DRIFT) && !fsi_uses_adam(options))
        FSI_TRY(remove_drift(ctx, problem));
    problem->at_rest = fsi_starts_at_rest(&problem->data);
    problem->travels = problem->is_points && travels(&problem->data);
    problem->grows = problem->data.n_inputs + problem->data.n_parameters == 0 &&
                     !problem->travels && grows(&problem->data);
    return FSI_OK;
}
