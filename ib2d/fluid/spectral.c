/* For mode m along x the operator is a − c δ²_y, with a = shift + 4 cx sin²(π m span/nx). With E
 * the step to the next row of a cycle, that is (1 − r E)(1 − r E⁻¹)/κ, where
 *
 *     κ = 2/(a + 2c + √(a (a + 4c))),    r = c κ < 1.
 *
 * So dividing is the recurrence y ← x + r y, once up the rows and once down. Each runs round a
 * cycle of N rows, so it starts from Σ rᵏ x_(last − k)/(1 − rᴺ). */
#include "ib2d/fluid/spectral.h"

#include "ib2d/fluid/real_fft.h"
#include "shared/parallel.h"

#include <float.h>

/* A block of columns goes through all its recurrences while it is in cache. Its vectors are
 * independent, so each hides the others' latency. */
enum { VECTORS = 4, BLOCK = VECTORS * FSI_LANES };

struct fsi_spectral {
    long nx, ny, blocks, stride;
    int workers;
    double *rows; /* ny × stride: the modes of each row, as real and imaginary parts */
    fsi_real_fft *fft;
};

typedef struct {
    double ratio[BLOCK], gain[BLOCK], closure[BLOCK]; /* r, √κ and 1/(1 − rᴺ) */
    long depth; /* the rows after which every rᵏ is below round-off, at most N */
} recurrences;

struct fsi_divisor {
    fsi_helmholtz helmholtz;
    recurrences *blocks;
};

fsi_status fsi_spectral_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_spectral **out)
{
    fsi_spectral *s;
    FSI_NEW(ctx, s, 1);
    *s = (fsi_spectral){.nx = grid->nx,
                        .ny = grid->ny,
                        .blocks = (grid->nx + 2 + BLOCK - 1) / BLOCK,
                        .workers = workers};
    s->stride = (s->blocks | 1) * BLOCK; /* rows a power of two apart would collide in the cache */
    FSI_NEW(ctx, s->rows, s->ny * s->stride);
    *out = s;
    return fsi_real_fft_new(ctx, s->nx, workers, &s->fft);
}

static bool is_singular(const fsi_spectral *s, const fsi_helmholtz *h, long m)
{
    return h->shift == 0 && m * h->span % s->nx == 0;
}

/* Singular modes pass through unchanged, and are summed afterwards. */
static void set_block(const fsi_spectral *s, const fsi_helmholtz *h, long block, recurrences *out)
{
    const long length = s->ny / h->span;
    double slowest = DBL_MIN;
    for (long k = 0; k < BLOCK; k += 2) {
        const long m = (block * BLOCK + k) / 2;
        const double sine = sin(FSI_PI * (double)(m * h->span % s->nx) / (double)s->nx),
                     a = h->shift + 4 * h->cx * sine * sine, c = h->cy;
        const bool passes = is_singular(s, h, m);
        const double kappa = passes ? 1 : 2 / (a + 2 * c + sqrt(a) * sqrt(a + 4 * c)),
                     r = passes ? 0 : fmin(c * kappa, 1 - DBL_EPSILON);
        out->ratio[k] = out->ratio[k + 1] = r;
        out->gain[k] = out->gain[k + 1] = sqrt(kappa);
        out->closure[k] = out->closure[k + 1] = 1 / (1 - pow(r, (double)length));
        slowest = fmax(slowest, r);
    }
    out->depth = (long)fmin((double)length, ceil(log(DBL_EPSILON / 2) / log(slowest)));
}

void fsi_divisor_set(const fsi_spectral *s, fsi_helmholtz helmholtz, fsi_divisor *divisor)
{
    divisor->helmholtz = helmholtz;
    for (long block = 0; block < s->blocks; block++)
        set_block(s, &helmholtz, block, &divisor->blocks[block]);
}

fsi_status fsi_divisor_new(fsi_ctx *ctx, const fsi_spectral *s, fsi_helmholtz helmholtz,
                           fsi_divisor **out)
{
    FSI_NEW(ctx, *out, 1);
    FSI_NEW(ctx, (*out)->blocks, s->blocks);
    fsi_divisor_set(s, helmholtz, *out);
    return FSI_OK;
}

void fsi_spectral_put(const fsi_spectral *s, int worker, long j, const double *row)
{
    fsi_real_fft_forward(s->fft, worker, row, s->rows + j * s->stride);
}

void fsi_spectral_get(const fsi_spectral *s, int worker, long j, double *row)
{
    fsi_real_fft_inverse(s->fft, worker, s->rows + j * s->stride, row);
}

/* The values first[k · step], for 0 ≤ k < length. */
typedef struct {
    double *first;
    long step, length;
} cycle;

static cycle reversed(cycle c)
{
    return (cycle){c.first + (c.length - 1) * c.step, -c.step, c.length};
}

FSI_INLINE void recur(const recurrences *block, cycle c)
{
    fsi_lanes y[VECTORS] = {{0}}, ratio[VECTORS], gain[VECTORS];
    for (long v = 0; v < VECTORS; v++) {
        ratio[v] = FSI_LANES_AT(block->ratio + v * FSI_LANES);
        gain[v] = FSI_LANES_AT(block->gain + v * FSI_LANES);
    }
    for (long k = c.length - block->depth; k < c.length; k++)
        for (long v = 0; v < VECTORS; v++)
            y[v] = FSI_LANES_AT(c.first + k * c.step + v * FSI_LANES) + ratio[v] * y[v];
    for (long v = 0; v < VECTORS; v++)
        y[v] *= FSI_LANES_AT(block->closure + v * FSI_LANES);
    for (long k = 0; k < c.length; k++)
        for (long v = 0; v < VECTORS; v++) {
            double *x = c.first + k * c.step + v * FSI_LANES;
            y[v] = FSI_LANES_AT(x) + ratio[v] * y[v];
            FSI_LANES_AT(x) = gain[v] * y[v];
        }
}

static double mean_of(cycle c)
{
    double sum = 0;
    for (long k = 0; k < c.length; k++)
        sum += c.first[k * c.step];
    return sum / (double)c.length;
}

/* x ← scale Σ (x − mean) up to each row. Returns the new mean. */
static double accumulate(cycle c, double mean, double scale)
{
    double y = 0, sum = 0;
    for (long k = 0; k < c.length; k++) {
        y += scale * (c.first[k * c.step] - mean);
        sum += c.first[k * c.step] = y;
    }
    return sum / (double)c.length;
}

/* The limit a = 0, r = 1, on what has no mean. A singular mode is real. */
static void divide_singular(cycle c, double cy)
{
    const double mean = accumulate(reversed(c), accumulate(c, mean_of(c), 1), 1 / cy);
    for (long k = 0; k < c.length; k++)
        c.first[k * c.step] -= mean;
}

FSI_INLINE void divide_block(const fsi_spectral *s, const fsi_divisor *divisor, long block)
{
    const fsi_helmholtz *h = &divisor->helmholtz;
    for (long j = 0; j < h->span; j++) {
        double *row = s->rows + j * s->stride;
        cycle c = {row + block * BLOCK, h->span * s->stride, s->ny / h->span};
        recur(&divisor->blocks[block], c);
        recur(&divisor->blocks[block], reversed(c));
        for (long m = 0; m <= s->nx / 2; m += s->nx / 2)
            if (2 * m / BLOCK == block && is_singular(s, h, m))
                divide_singular((cycle){row + 2 * m, c.step, c.length}, h->cy);
    }
}

typedef struct {
    const fsi_spectral *spectral;
    fsi_divisor *const *divisors;
    long count;
} division;

FSI_VECTORISED static void divide_share(void *data, fsi_share blocks)
{
    const division *d = data;
    for (long block = blocks.begin; block < blocks.end; block++)
        for (long k = 0; k < d->count; k++)
            divide_block(d->spectral, d->divisors[k], block);
}

void fsi_spectral_divide(const fsi_spectral *s, fsi_divisor *const *divisors, long count)
{
    fsi_parallel(s->workers, s->blocks, divide_share, &(division){s, divisors, count});
}
