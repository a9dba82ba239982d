#include "rom/data/dataset.h"

#include "rom/data/inputs.h"
#include "shared/data/outline.h"

#include <strings.h>

enum { MIN_SAMPLES = 6, MAX_STEPS_PER_SAMPLE = 200, MAX_ROUNDED_DIGITS = 4 };
/* In steps: a gap past `skipped` has lost a sample, a time stamp may be `jitter` off its grid, and
 * a time within `whole_step` of a step is on it. */
static const double skipped = 1.6, jitter = 5e-3, whole_step = 1e-6;
static const double rounding_reach = 0.75; /* half a unit, and the error of the fitted grid */
static const double clearly_finer = 0.8;   /* ratio of two series' steps */
static const double resting = 0.01;        /* squared speed, relative to the largest */

/* The coarsest power of ten, below half a step, of which every time is a multiple; or 0. */
static double rounding_unit(const double *time, long count, double step)
{
    for (int digits = 0; digits < MAX_ROUNDED_DIGITS; digits++) {
        const double unit = pow(10, floor(log10(step / 2)) - digits);
        long k = 0;
        while (k < count && fabs(remainder(time[k], unit)) < 1e-3 * unit)
            k++;
        if (k == count)
            return unit;
    }
    return 0;
}

/* Put the times on a uniform grid, with gaps, if they lie on one to within their rounding. `index`
 * receives the place of each on it. *step is its spacing, or 0 if there is no such grid. */
static fsi_status find_grid(fsi_ctx *ctx, const double *time, long count, double *index,
                            double *step)
{
    double median, mean[2] = {0}, covariance = 0, variance = 0;
    FSI_TRY(fsi_median_step(ctx, time, count, &median));
    double total = 0,
           usual = 0; /* rounding biases the median, but not the mean of the usual gaps */
    for (long k = 1; k < count; k++)
        if (time[k] - time[k - 1] < skipped * median) {
            total += time[k] - time[k - 1];
            usual++;
        }
    *step = 0;
    for (long k = 0; k < count; k++) {
        index[k] = k ? index[k - 1] + fmax(1, round((time[k] - time[k - 1]) * usual / total)) : 0;
        mean[0] += index[k] / (double)count;
        mean[1] += (time[k] - time[0]) / (double)count;
    }
    for (long k = 0; k < count; k++) {
        covariance += (index[k] - mean[0]) * (time[k] - time[0] - mean[1]);
        variance += (index[k] - mean[0]) * (index[k] - mean[0]);
    }
    const double slope = covariance / variance,
                 tolerance =
                     fmax(jitter * slope, rounding_reach * rounding_unit(time, count, median));
    for (long k = 0; k < count; k++)
        if (!(fabs(time[k] - time[0] - mean[1] - slope * (index[k] - mean[0])) <= tolerance))
            return FSI_OK;
    *step = fabs(slope / (time[1] - time[0]) - 1) < 1e-13 ? time[1] - time[0] : slope;
    return FSI_OK;
}

fsi_status fsi_steps_at(fsi_ctx *ctx, const double *time, long count, double dt, double *at)
{
    double step = 0;
    if (count > 2)
        FSI_TRY(find_grid(ctx, time, count, at, &step));
    for (long k = 0; k < count; k++) {
        at[k] = step > 0 ? at[k] * (step / dt) : (time[k] - time[0]) / dt;
        if (fabs(at[k] - round(at[k])) < whole_step)
            at[k] = round(at[k]);
    }
    return FSI_OK;
}

static bool is_empty(long n, const double *x)
{
    for (long j = 0; j < n; j++)
        if (!isnan(x[j]))
            return false;
    return true;
}

/* From the first complete sample to the last that has any value. */
static fsi_status take_series(fsi_ctx *ctx, const fsi_trajectory *file, long s, fsi_samples *out,
                              const double **time)
{
    long first = 0, end = file->n_times;
    while (first < end && !fsi_all_finite(file->n_dof, fsi_sample(file, s, first)))
        first++;
    while (end > first && is_empty(file->n_dof, fsi_sample(file, s, end - 1)))
        end--;
    if (end - first < MIN_SAMPLES)
        return FSI_REFUSE(ctx,
                          "%s:%ld: the record is too short to fit: it has %ld samples from its "
                          "first complete one; give at least %d",
                          file->path, file->last_line ? file->last_line : s + 1, end - first,
                          MIN_SAMPLES);
    *out = (fsi_samples){.x = fsi_rows(fsi_series(file, s), first, end - first)};
    *time = file->time + first;
    return FSI_OK;
}

static fsi_status check_columns(fsi_ctx *ctx, const fsi_trajectory *file,
                                const fsi_trajectory *first)
{
    if (file->n_dof > FSI_MAX_COMPONENTS)
        return FSI_REFUSE(
            ctx, "%s: has %ld components, past the limit of 10^5; pick fewer with --columns",
            file->path, file->n_dof);
    if (file->n_dof != first->n_dof)
        return FSI_REFUSE(
            ctx,
            "%s:1: has %ld columns of values where %s has %ld; pick the same ones with --columns",
            file->path, file->n_dof, first->path, first->n_dof);
    for (long j = 0; j < file->n_dof; j++)
        if (strcasecmp(file->names[j], first->names[j]) != 0)
            return FSI_REFUSE(ctx,
                              "%s:1: has the column '%.40s' where %s has '%.40s'; rename it, or "
                              "pick the same ones with --columns",
                              file->path, file->names[j], first->path, first->names[j]);
    return FSI_OK;
}

/* The model's step is that of the most finely sampled series, unless the first is about as fine. */
static fsi_status count_steps(fsi_ctx *ctx, const char *path, const double *const *times,
                              fsi_dataset *data)
{
    double **at;
    FSI_NEW(ctx, at, data->count);
    data->dt = INFINITY;
    for (long s = 0; s < data->count; s++) {
        const fsi_samples *series = &data->series[s];
        double step;
        FSI_NEW(ctx, at[s], series->x.rows);
        FSI_TRY(find_grid(ctx, times[s], series->x.rows, at[s], &step));
        if (step == 0)
            FSI_TRY(fsi_median_step(ctx, times[s], series->x.rows, &step));
        if (step < clearly_finer * data->dt)
            data->dt = step;
    }
    for (long s = 0; s < data->count; s++) {
        fsi_samples *series = &data->series[s];
        FSI_TRY(fsi_steps_at(ctx, times[s], series->x.rows, data->dt, at[s]));
        series->at = at[s];
        if (!(fsi_last_step(series) < MAX_STEPS_PER_SAMPLE * (double)series->x.rows))
            return FSI_REFUSE(ctx,
                              "%s: the gaps in time are past the limit of 200 steps for each "
                              "sample; split the record, or use --time-to",
                              path);
    }
    return FSI_OK;
}

static bool is_constant_input(const fsi_dataset *data, long j)
{
    const double first = data->series->given.u.a[j];
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->given.u.rows; k++)
            if (fabs(FSI_AT(series->given.u, k, j) - first) > 1e-12 * fabs(first))
                return false;
    return true;
}

static fsi_status add_inputs(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                             fsi_dataset *data)
{
    fsi_samples *series = data->series;
    for (const fsi_trajectory *file = files; file < files + n_files; file++)
        for (long s = 0; s < file->n_series; s++, series++) {
            const long first = (series->x.a - fsi_sample(file, s, 0)) / file->n_dof;
            FSI_TRY(fsi_inputs_at_steps(ctx, file, s, first, series->at, series->x.rows,
                                        &series->given.u));
        }
    for (long j = 0; j < data->n_inputs; j++)
        if (is_constant_input(data, j))
            return FSI_REFUSE(ctx,
                              "%s: the input %.40s is constant, so the data do not show what it "
                              "does; leave it out with --inputs and --columns",
                              files->path, files->input_names[j]);
    return FSI_OK;
}

fsi_status fsi_dataset_from(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                            fsi_dataset *out)
{
    long count = 0;
    double *scale;
    const double **times;
    for (long k = 0; k < n_files; k++)
        count += files[k].n_series;
    FSI_NEW(ctx, scale, files->n_dof);
    *out = (fsi_dataset){.l = files->n_dof, .n_inputs = files->n_inputs, .scale = scale};
    FSI_NEW(ctx, out->series, count);
    FSI_NEW(ctx, times, count);
    for (long j = 0; j < out->l; j++)
        scale[j] = 1;
    for (const fsi_trajectory *file = files; file < files + n_files; file++) {
        FSI_TRY(check_columns(ctx, file, files));
        for (long s = 0; s < file->n_series; s++) {
            fsi_samples *series = &out->series[out->count];
            FSI_TRY(take_series(ctx, file, s, series, &times[out->count++]));
            series->run = file - files;
            series->in_run = s;
        }
    }
    FSI_TRY(count_steps(ctx, files->path, times, out));
    return add_inputs(ctx, files, n_files, out);
}

fsi_status fsi_dataset_view(fsi_ctx *ctx, const fsi_dataset *data, fsi_dataset *out)
{
    const fsi_dataset whole = *data;
    *out = whole;
    FSI_NEW(ctx, out->series, whole.count);
    for (long s = 0; s < whole.count; s++)
        out->series[s] = whole.series[s];
    return FSI_OK;
}

void fsi_moments_of_column(const fsi_dataset *data, long j, double *mean, double *deviation)
{
    const double first = data->series->x.a[j];
    double count = 0, sum = 0, squares = 0;
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->x.rows; k++) {
            const double value = fsi_row(series->x, k)[j] - first;
            count += !isnan(value);
            sum += isnan(value) ? 0 : value;
            squares += isnan(value) ? 0 : value * value;
        }
    *mean = first + sum / count;
    *deviation = sqrt(fmax(0, squares / count - pow(sum / count, 2)));
}

void fsi_column_moments(const fsi_dataset *data, double *mean, double *deviation)
{
    for (long j = 0; j < data->l; j++)
        fsi_moments_of_column(data, j, &mean[j], &deviation[j]);
}

fsi_status fsi_resample(fsi_ctx *ctx, const fsi_samples *series, fsi_mat *out)
{
    const fsi_mat x = series->x;
    FSI_NEW_MAT(ctx, *out, (long)fsi_last_step(series) + 1, x.cols);
    for (long j = 0; j < x.cols; j++) {
        long before = 0, after = 0;
        for (long k = 0; k < out->rows; k++) {
            for (; after < x.rows && (series->at[after] < (double)k || isnan(FSI_AT(x, after, j)));
                 after++)
                before = isnan(FSI_AT(x, after, j)) ? before : after;
            const long next = after < x.rows ? after : before;
            const double t = next > before ? ((double)k - series->at[before]) /
                                                 (series->at[next] - series->at[before])
                                           : 0;
            FSI_AT(*out, k, j) = (1 - t) * FSI_AT(x, before, j) + t * FSI_AT(x, next, j);
        }
    }
    return FSI_OK;
}

double fsi_dataset_span(const fsi_dataset *data)
{
    double span = 0;
    for (long s = 0; s < data->count; s++)
        span = fmax(span, fsi_last_step(&data->series[s]));
    return span;
}

long fsi_dataset_size(const fsi_dataset *data)
{
    long size = 0;
    for (long s = 0; s < data->count; s++)
        size += data->series[s].x.rows;
    return size;
}

bool fsi_starts_at_rest(const fsi_dataset *data)
{
    double initial = 0, fastest = 0;
    FSI_EACH_SERIES (series, data) {
        const fsi_mat x = series->x;
        const double *t = series->at;
        double top = 0;
        for (long k = 1; k < x.rows; k++) {
            double speed = 0;
            for (long j = 0; j < x.cols; j++) {
                const double v = (FSI_AT(x, k, j) - FSI_AT(x, k - 1, j)) / (t[k] - t[k - 1]);
                speed += v * v;
                if (k == 1) { /* the slope at 0 of the parabola through three samples */
                    const double next = (FSI_AT(x, 2, j) - FSI_AT(x, 1, j)) / (t[2] - t[1]);
                    initial += pow(v - t[1] / t[2] * (next - v), 2);
                }
            }
            top = fmax(top, speed);
        }
        fastest += top;
    }
    return initial <= resting * fastest;
}

void fsi_dataset_trend(const fsi_dataset *data, bool is_points, double *trend)
{
    const long l = data->l;
    double spread = 0;
    fsi_zero(l, trend);
    FSI_EACH_SERIES (series, data) {
        double mean = 0, count = 0;
        for (long k = 0; k < series->x.rows; k++)
            if (fsi_all_finite(l, fsi_row(series->x, k)))
                mean += (series->at[k] - mean) / ++count;
        for (long k = 0; k < series->x.rows; k++)
            if (fsi_all_finite(l, fsi_row(series->x, k))) {
                spread += pow(series->at[k] - mean, 2);
                fsi_axpy(l, series->at[k] - mean, fsi_row(series->x, k), trend);
            }
    }
    fsi_scale(l, spread > 0 ? 1 / spread : 0, trend);
    double velocity[2];
    if (is_points)
        fsi_centroid(l / 2, trend, velocity);
    for (long j = 0; is_points && j < l; j++)
        trend[j] = velocity[j % 2];
}
