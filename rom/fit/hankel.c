#include "rom/fit/hankel.h"

#include "shared/numerics/decompose.h"

/* These bound the cost of the SVD. */
enum { MAX_WINDOWS = 3000, WIDEST = 240, MIN_DELAYS = 8, MAX_RANK = 160 };
enum { PERIODS_IN_A_WINDOW = 3 };
/* A gap is bridged if it is within either of these. */
static const double short_gap_steps = 3, short_gaps_in_a_period = 5;
/* The column of the affine term is small, so that a constant among the states is not displaced. */
static const double affine_column = 1e-3;
/* Singular values that count as zero: of the windows, the regression for A, I − A, the first
 * samples, and C. */
static const double window_cutoff = 1e-12, regression_cutoff = 1e-13, rest_cutoff = 1e-7,
                    sample_cutoff = 1e-6, output_cutoff = 1e-8;

typedef struct {
    fsi_mat x;   /* at whole steps */
    long *clear; /* for each step, the number of steps from it to the next long gap */
} track;

typedef struct {
    track *tracks;
    long count, delays, stride; /* a window is `delays` samples, `stride` steps apart */
} layout;

static double covariance_at(const layout *windows, long lag)
{
    double sum = 0;
    for (const track *path = windows->tracks; path < windows->tracks + windows->count; path++)
        if (path->x.rows > lag)
            sum += fsi_dot((path->x.rows - lag) * path->x.cols, path->x.a, fsi_row(path->x, lag));
    return sum;
}

/* The autocovariance first turns negative after a quarter of a period. The data are centred. */
static double dominant_period(const layout *windows, double span)
{
    long lag = 1;
    while ((double)lag < span / 2 && covariance_at(windows, lag) > 0)
        lag += 1 + lag / 16;
    return 4 * (double)lag;
}

static fsi_status mark_gaps(fsi_ctx *ctx, const fsi_samples *series, double longest, track *path)
{
    FSI_NEW(ctx, path->clear, path->x.rows + 1);
    for (long k = 0; k < path->x.rows; k++)
        path->clear[k] = 1;
    for (long j = 0; j < series->x.cols; j++)
        for (long k = 1, before = 0; k < series->x.rows; k++) {
            if (isnan(FSI_AT(series->x, k, j)) && k < series->x.rows - 1)
                continue;
            for (long i = (long)series->at[before] + 1;
                 series->at[k] - series->at[before] > longest && (double)i < series->at[k]; i++)
                path->clear[i] = 0;
            before = k;
        }
    for (long k = path->x.rows - 1; k >= 0; k--)
        path->clear[k] *= 1 + path->clear[k + 1];
    return FSI_OK;
}

static bool window_fits(const layout *windows, const track *path, long k)
{
    return path->clear[k] >= (windows->delays - 1) * windows->stride + 2;
}

static long count_windows(const layout *windows)
{
    long count = 0;
    for (const track *path = windows->tracks; path < windows->tracks + windows->count; path++)
        for (long k = 0; k < path->x.rows; k++)
            count += window_fits(windows, path, k);
    return count;
}

/* Windows cover three periods, or half a series, or less if gaps would leave too few. */
static void size_windows(layout *windows, long l, double period, double span)
{
    for (long reach = (long)fmin(PERIODS_IN_A_WINDOW * period, (span + 1) / 2);;
         reach = reach * 3 / 4) {
        const long most = fsi_max(MIN_DELAYS, WIDEST / l);
        windows->stride = fsi_max(1, (reach + most - 1) / most);
        windows->delays = fsi_max(1, reach / windows->stride);
        if (reach <= 2 || count_windows(windows) >= reach)
            return;
    }
}

/* A series shorter than a window repeats its last sample. */
static void copy_window(const layout *windows, const track *path, long k, double *row)
{
    for (long d = 0; d < windows->delays; d++)
        fsi_copy(path->x.cols, fsi_row(path->x, fsi_min(k + d * windows->stride, path->x.rows - 1)),
                 row + d * path->x.cols);
}

static fsi_status gather(fsi_ctx *ctx, const layout *windows, long width, fsi_mat *now,
                         fsi_mat *next, fsi_mat *first)
{
    const long available = count_windows(windows), stride = 1 + available / MAX_WINDOWS;
    FSI_NEW_MAT(ctx, *now, (available + stride - 1) / stride, width);
    FSI_NEW_MAT(ctx, *next, now->rows, width);
    FSI_NEW_MAT(ctx, *first, windows->count, width);
    for (long s = 0, seen = 0; s < windows->count; s++) {
        const track *path = &windows->tracks[s];
        copy_window(windows, path, 0, fsi_row(*first, s));
        for (long k = 0; k < path->x.rows; k++)
            if (window_fits(windows, path, k) && seen++ % stride == 0) {
                copy_window(windows, path, k, fsi_row(*now, (seen - 1) / stride));
                copy_window(windows, path, k + 1, fsi_row(*next, (seen - 1) / stride));
            }
    }
    return now->rows > 0 ? FSI_OK
                         : FSI_REFUSE(ctx, "the data have no two samples close enough in time to "
                                           "show their motion; give denser records");
}

fsi_status fsi_hankel_of(fsi_ctx *ctx, const fsi_dataset *data, bool affine, fsi_hankel *out)
{
    const double span = fsi_dataset_span(data);
    layout windows = {.count = data->count};
    FSI_NEW(ctx, windows.tracks, windows.count);
    for (long s = 0; s < windows.count; s++)
        FSI_TRY(fsi_resample(ctx, &data->series[s], &windows.tracks[s].x));
    *out = (fsi_hankel){.data = data, .affine = affine, .period = dominant_period(&windows, span)};
    for (long s = 0; s < windows.count; s++)
        FSI_TRY(mark_gaps(ctx, &data->series[s],
                          fmax(short_gap_steps, out->period / short_gaps_in_a_period),
                          &windows.tracks[s]));
    size_windows(&windows, data->l, out->period, span);
    fsi_mat now, next, first;
    fsi_svd svd;
    FSI_TRY(gather(ctx, &windows, windows.delays * data->l, &now, &next, &first));
    FSI_TRY(fsi_svd_of(ctx, now, &svd));
    out->rank = fsi_max(1, fsi_min(MAX_RANK, fsi_svd_rank(&svd, window_cutoff)));
    const fsi_mat V = fsi_t(fsi_rows(svd.Vt, 0, out->rank));
    out->sigma = svd.s;
    FSI_CLONE_MAT(ctx, out->output, fsi_rows(V, 0, data->l));
    FSI_TRY(fsi_product(ctx, now, V, &out->now));
    FSI_TRY(fsi_product(ctx, next, V, &out->next));
    return fsi_product(ctx, first, V, &out->first);
}

/* A pole at 1 leaves the equilibrium open in its direction; the data's mean then stands in. */
static fsi_status find_rest(fsi_ctx *ctx, fsi_linear *system)
{
    fsi_mat M, rest;
    FSI_CLONE_MAT(ctx, M, system->A);
    fsi_scale(M.rows * M.cols, -1, M.a);
    fsi_mat_shift(M, 1);
    FSI_TRY(fsi_least_squares(ctx, M, fsi_view(system->b, M.rows, 1), rest_cutoff, &rest));
    system->rest = rest.a;
    return FSI_OK;
}

fsi_status fsi_hankel_system(fsi_ctx *ctx, const fsi_hankel *hankel, long order, fsi_linear *out)
{
    const long rows = hankel->now.rows;
    fsi_mat inputs, solution;
    FSI_NEW_MAT(ctx, inputs, rows, order + 1);
    fsi_mat_copy(fsi_cols(hankel->now, 0, order), fsi_cols(inputs, 0, order));
    for (long k = 0; hankel->affine && k < rows; k++)
        FSI_AT(inputs, k, order) = affine_column;
    FSI_TRY(fsi_least_squares(ctx, inputs, fsi_cols(hankel->next, 0, order), regression_cutoff,
                              &solution));
    FSI_CLONE_MAT(ctx, out->A, fsi_t(fsi_rows(solution, 0, order)));
    out->b = fsi_row(solution, order);
    fsi_scale(order, affine_column, out->b);
    out->C = fsi_cols(hankel->output, 0, order);
    return find_rest(ctx, out);
}

/* B = B₀ + C⁺(I − C B₀), where the regression B₀ misses directions that no series has. */
fsi_status fsi_hankel_gain(fsi_ctx *ctx, const fsi_hankel *hankel, const fsi_linear *system,
                           const double *origin, fsi_mat *B)
{
    const long n = system->A.rows;
    fsi_mat states, samples, regression, missing, completion;
    FSI_CLONE_MAT(ctx, states, fsi_cols(hankel->first, 0, n));
    for (long s = 0; s < states.rows; s++)
        fsi_axpy(n, -1, origin, fsi_row(states, s));
    FSI_TRY(fsi_product(ctx, states, fsi_t(system->C), &samples));
    FSI_TRY(fsi_least_squares(ctx, samples, states, sample_cutoff, &regression));
    FSI_CLONE_MAT(ctx, *B, fsi_t(regression));
    FSI_TRY(fsi_product(ctx, system->C, *B, &missing));
    fsi_mat_shift(missing, -1);
    FSI_TRY(fsi_least_squares(ctx, system->C, missing, output_cutoff, &completion));
    fsi_mat_add(-1, completion, 1, *B);
    return FSI_OK;
}
