#include "ib2d/fluid/stream.h"

#include "ib2d/fluid/real_fft.h"
#include "shared/parallel.h"

enum { LANE = 8 /* modes, which are shared out in whole vectors */, SPARE_LINES = 2, PARITIES = 2 };

struct fsi_stream_solver {
    fsi_grid grid;
    int across, workers; /* the axis of the banded systems */
    bool by_sines;
    long n, lines, width; /* cells along the transform; inner lines across it; doubles to a line */
    double g, second_band;
    /* lines × width, with zeros in the lines before and after. The factors are L D Lᵀ. */
    double *given, *solved, *first_band, *inverse;
    double *wavenumbers; /* squared, of each column; 0 where it holds no mode that is solved */
    int n_groups;        /* of modes that the ends of the transform couple: 0, 1, or 2 by parity */
    double *edge[PARITIES]; /* the value of each mode of a group next to the first end */
    fsi_mat capacitance[PARITIES];
    double *loads[PARITIES]; /* for each line */
    double *buffers;
    long buffer_size;
    fsi_real_fft *fft;
};

typedef struct {
    const fsi_stream_solver *stream;
    double *field;
} job;

static long transform_length(const fsi_stream_solver *s)
{
    return s->by_sines ? 2 * s->n : s->n;
}

/* A worker has two. */
static double *buffer_of(const fsi_stream_solver *s, int worker, int which)
{
    return s->buffers + (2L * worker + which) * s->buffer_size;
}

/* The sine transform is that of the odd extension. FFTW's own sine transform allocates in each
 * call, and is not vectorised. */
static fsi_status plan(fsi_ctx *ctx, fsi_stream_solver *s)
{
    s->buffer_size = (transform_length(s) / LANE + 2) * LANE;
    FSI_NEW(ctx, s->buffers, 2L * s->workers * s->buffer_size);
    return fsi_real_fft_new(ctx, transform_length(s), s->workers, &s->fft);
}

static fsi_status describe_modes(fsi_ctx *ctx, fsi_stream_solver *s)
{
    const double h = s->across ? s->grid.dx : s->grid.dy, n = (double)s->n;
    FSI_NEW(ctx, s->wavenumbers, s->width);
    for (long column = 0; column < (s->by_sines ? s->n : s->n + 2); column++) {
        const long half_waves =
            s->by_sines ? column : column - column % 2; /* real, then imaginary */
        s->wavenumbers[column] = pow(2 * sin(FSI_PI * (double)half_waves / (2 * n)) / h, 2);
    }
    s->n_groups = !s->by_sines ? 0 : s->grid.boundary[0] == FSI_WALL ? PARITIES : 1;
    for (int group = 0; group < PARITIES; group++) {
        FSI_NEW(ctx, s->edge[group], s->width);
        FSI_NEW(ctx, s->loads[group], s->lines);
    }
    for (int group = 0; group < s->n_groups; group++)
        FSI_NEW_MAT(ctx, s->capacitance[group], s->lines, s->lines);
    for (long m = 1; s->n_groups > 0 && m < s->n; m++)
        s->edge[m % s->n_groups][m] = sqrt(2 / n) * sin(FSI_PI * (double)m / n);
    return FSI_OK;
}

fsi_status fsi_stream_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_stream_solver **out)
{
    const int across = fsi_is_bounded(grid, 1);
    fsi_stream_solver *s;
    FSI_NEW(ctx, s, 1);
    *s = (fsi_stream_solver){.grid = *grid,
                             .across = across,
                             .workers = workers,
                             .by_sines = fsi_is_bounded(grid, 1 - across),
                             .n = across ? grid->nx : grid->ny,
                             .lines = (across ? grid->ny : grid->nx) - 1};
    s->width = (s->n + 2 + LANE - 1) / LANE * LANE;
    double **const tables[] = {&s->given, &s->solved, &s->first_band, &s->inverse};
    for (long k = 0; k < FSI_COUNT(tables); k++) {
        FSI_NEW(ctx, *tables[k], (s->lines + 2L * SPARE_LINES) * s->width);
        *tables[k] += SPARE_LINES * s->width;
    }
    *out = s;
    FSI_TRY(describe_modes(ctx, s));
    return plan(ctx, s);
}

/* Across the lines K has the bands (−c, d, −c). The ghost beyond an end adds ±c² to K². */
FSI_VECTORISED static void factor(fsi_stream_solver *s)
{
    const double c = pow(s->across ? s->grid.dy : s->grid.dx, -2), g = s->g, far = g * c * c;
    const long width = s->width;
    s->second_band = far;
    for (long j = 0; j < s->lines; j++) {
        const double ends = (j == 0 ? fsi_mirror(&s->grid, s->across, 0) : 0) +
                            (j == s->lines - 1 ? fsi_mirror(&s->grid, s->across, 1) : 0);
        double *band = s->first_band + j * width, *inverse = s->inverse + j * width;
        for (long m = 0; m < width; m++) {
            const double d = s->wavenumbers[m] + 2 * c,
                         near = -c - 2 * g * d * c - far * band[m - width];
            band[m] = near * inverse[m - width];
            const double pivot = d + g * d * d + far * (2 - ends) - band[m] * near -
                                 far * far * inverse[m - 2 * width];
            inverse[m] = s->wavenumbers[m] > 0 ? 1 / pivot : 0;
        }
    }
}

/* solved = A⁻¹ (given − edge · loads), for some lanes of modes. */
FSI_VECTORISED static void sweep(void *data, fsi_share lanes)
{
    const fsi_stream_solver *s = ((const job *)data)->stream;
    const long width = s->width, begin = lanes.begin * LANE, end = lanes.end * LANE;
    const double far = s->second_band, *even = s->edge[0], *odd = s->edge[1];
    for (long j = 0; j < s->lines; j++) {
        const double *b = s->given + j * width, *band = s->first_band + j * width,
                     *inverse = s->inverse + (j - 2) * width, even_load = s->loads[0][j],
                     odd_load = s->loads[1][j];
        double *y = s->solved + j * width;
#pragma omp simd
        for (long m = begin; m < end; m++)
            y[m] = b[m] - even_load * even[m] - odd_load * odd[m] - band[m] * y[m - width] -
                   far * inverse[m] * y[m - 2 * width];
    }
    for (long j = s->lines - 1; j >= 0; j--) {
        const double *band = s->first_band + (j + 1) * width, *inverse = s->inverse + j * width;
        double *x = s->solved + j * width;
#pragma omp simd
        for (long m = begin; m < end; m++)
            x[m] = inverse[m] * (x[m] - far * x[m + 2 * width]) - band[m] * x[m + width];
    }
}

static void sweep_all(const fsi_stream_solver *s)
{
    fsi_parallel(s->workers, s->width / LANE, sweep, &(job){.stream = s});
}

static void clear_loads(const fsi_stream_solver *s)
{
    for (int group = 0; group < PARITIES; group++)
        fsi_zero(s->lines, s->loads[group]);
}

FSI_VECTORISED static double value_at_edge(const fsi_stream_solver *s, int group, long line)
{
    const double *edge = s->edge[group], *modes = s->solved + line * s->width;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (long m = 0; m < s->width; m++)
        sum += edge[m] * modes[m];
    return sum;
}

/* What no slip adds to the diagonal next to an end, for each end that a group stands for. */
static double sticking(const fsi_stream_solver *s)
{
    return 2 * s->g * s->n_groups / pow(s->grid.dx, 4);
}

/* 1 + β G, where G is the response at the edge to a load there. Both ends of the lines are alike,
 * so half of its columns give the rest. */
static void form_capacitance(const fsi_stream_solver *s)
{
    const long last = s->lines - 1;
    fsi_zero(s->lines * s->width, s->given);
    for (long k = 0; 2 * k <= last; k++) {
        clear_loads(s);
        s->loads[0][k] = s->loads[1][k] = -sticking(s);
        sweep_all(s);
        for (int group = 0; group < s->n_groups; group++)
            for (long j = 0; j <= last; j++)
                FSI_AT(s->capacitance[group], k, j) =
                    FSI_AT(s->capacitance[group], last - k, last - j) =
                        value_at_edge(s, group, j) + (j == k);
    }
    for (int group = 0; group < s->n_groups; group++)
        fsi_cholesky(s->capacitance[group]);
}

void fsi_stream_tune(fsi_stream_solver *s, double g)
{
    s->g = g;
    factor(s);
    if (s->n_groups > 0)
        form_capacitance(s);
}

static void find_loads(const fsi_stream_solver *s, int group)
{
    const fsi_mat U = s->capacitance[group], loads = fsi_view(s->loads[group], s->lines, 1);
    const double beta = sticking(s);
    for (long j = 0; j < s->lines; j++)
        loads.a[j] = beta * value_at_edge(s, group, j);
    for (long j = 0; j < s->lines; j++) { /* Uᵀ U loads = that */
        loads.a[j] /= FSI_AT(U, j, j);
        fsi_axpy(s->lines - j - 1, -loads.a[j], fsi_row(U, j) + j + 1, loads.a + j + 1);
    }
    for (long j = s->lines - 1; j >= 0; j--)
        loads.a[j] =
            (loads.a[j] - fsi_dot(s->lines - j - 1, fsi_row(U, j) + j + 1, loads.a + j + 1)) /
            FSI_AT(U, j, j);
}

/* out = −2 Σ in_i sin(π m i/n), times the scale. Doing it twice multiplies by 2n. */
FSI_INLINE void sine_transform(const fsi_stream_solver *s, int worker, const double *in,
                               double scale, double *out)
{
    double *odd = buffer_of(s, worker, 0), *modal = buffer_of(s, worker, 1);
    const long n = s->n;
    odd[0] = odd[n] = 0;
    fsi_copy(n - 1, in + 1, odd + 1);
#pragma omp simd
    for (long i = 1; i < n; i++)
        odd[2 * n - i] = -in[i];
    fsi_real_fft_forward(s->fft, worker, odd, modal);
#pragma omp simd
    for (long m = 1; m < n; m++)
        out[m] = scale * modal[2 * m + 1];
}

FSI_INLINE double *line_of(const job *work, long line)
{
    return work->field + (line + 1) * (work->stream->across ? work->stream->grid.stride : 1);
}

FSI_INLINE bool is_zero(const double *line, long count, long step)
{
    long i = 0;
    while (i < count && line[i * step] == 0)
        i++;
    return i == count;
}

FSI_VECTORISED static void analyse(void *data, fsi_share share)
{
    const fsi_stream_solver *s = ((const job *)data)->stream;
    const long step = s->across ? 1 : s->grid.stride;
    const double scale = 1 / (double)transform_length(s);
    double *real = buffer_of(s, share.worker, 0);
    for (long j = share.begin; j < share.end; j++) {
        const double *line = line_of(data, j);
        if (is_zero(line, s->n, step)) { /* as most are in the response to a body */
            fsi_zero(s->width, s->given + j * s->width);
            continue;
        }
        if (s->by_sines) {
            sine_transform(s, share.worker, line, scale, s->given + j * s->width);
            continue;
        }
        for (long i = 0; i < s->n; i++)
            real[i] = line[i * step];
        fsi_real_fft_forward(s->fft, share.worker, real, s->given + j * s->width);
    }
}

FSI_VECTORISED static void synthesise(void *data, fsi_share share)
{
    const fsi_stream_solver *s = ((const job *)data)->stream;
    const long step = s->across ? 1 : s->grid.stride;
    double *real = buffer_of(s, share.worker, 0);
    for (long j = share.begin; j < share.end; j++) {
        double *line = line_of(data, j), *modes = s->solved + j * s->width;
        if (s->by_sines) {
            sine_transform(s, share.worker, modes, 1, line);
            continue;
        }
        fsi_real_fft_inverse(s->fft, share.worker, modes, real);
        for (long i = 0; i < s->n; i++)
            line[i * step] = real[i];
    }
}

void fsi_stream_solve(const fsi_stream_solver *s, double *field)
{
    job work = {s, field};
    fsi_parallel(s->workers, s->lines, analyse, &work);
    clear_loads(s);
    sweep_all(s);
    for (int group = 0; group < s->n_groups; group++)
        find_loads(s, group);
    if (s->n_groups > 0)
        sweep_all(s);
    fsi_parallel(s->workers, s->lines, synthesise, &work);
}
