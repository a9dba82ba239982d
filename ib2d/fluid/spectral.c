#include "ib2d/fluid/spectral.h"

#include "shared/parallel.h"

#include <fftw3.h>
#include <string.h>

enum { BLOCK = 8 }; /* columns at a time: two cache lines of each row */

struct fsi_spectral {
    long nx, ny, modes, stride, column_stride; /* modes = nx/2 + 1; strides in complex numbers */
    int workers;
    fftw_complex *rows;    /* ny × stride: the transformed rows */
    fftw_complex *scratch; /* for each worker, two blocks of columns and a row */
    fftw_plan plans[4];
};

enum { ROW_FORWARD, ROW_BACKWARD, COLUMN_FORWARD, COLUMN_BACKWARD };

static void destroy_plans(void *object)
{
    fsi_spectral *s = object;
#pragma omp critical(fsi_fftw_planner)
    for (long i = 0; i < FSI_COUNT(s->plans); i++)
        if (s->plans[i])
            fftw_destroy_plan(s->plans[i]);
}

static long scratch_size(const fsi_spectral *s)
{
    return 2L * BLOCK * s->column_stride + s->stride;
}

fsi_status fsi_spectral_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_spectral **out)
{
    fsi_spectral *s;
    double *row;
    FSI_NEW(ctx, s, 1);
    /* Strides keep rows aligned, and away from the powers of two that collide in the cache. */
    *s = (fsi_spectral){
        .nx = grid->nx, .ny = grid->ny, .modes = grid->nx / 2 + 1, .workers = workers};
    s->stride = (s->modes + 3) / 4 * 4;
    s->column_stride = (s->ny + 7) / 4 * 4;
    FSI_NEW(ctx, s->rows, s->ny * s->stride);
    FSI_NEW(ctx, s->scratch, workers * scratch_size(s));
    FSI_GOT(row = fsi_new_rows(ctx, grid, 1));
    FSI_TRY(fsi_defer(ctx, destroy_plans, s));
    fftw_complex *modal = s->scratch + BLOCK * s->column_stride;
#pragma omp critical(fsi_fftw_planner) /* only execution is thread-safe in FFTW */
    {
        s->plans[ROW_FORWARD] = fftw_plan_dft_r2c_1d((int)s->nx, row, s->rows, FFTW_ESTIMATE);
        s->plans[ROW_BACKWARD] = fftw_plan_dft_c2r_1d((int)s->nx, s->rows, row, FFTW_ESTIMATE);
        s->plans[COLUMN_FORWARD] =
            fftw_plan_dft_1d((int)s->ny, s->scratch, modal, FFTW_FORWARD, FFTW_ESTIMATE);
        s->plans[COLUMN_BACKWARD] =
            fftw_plan_dft_1d((int)s->ny, modal, s->scratch, FFTW_BACKWARD, FFTW_ESTIMATE);
    }
    for (long i = 0; i < FSI_COUNT(s->plans); i++)
        if (!s->plans[i])
            return FSI_FAIL(ctx, "FFTW cannot plan a %ld x %ld transform; try another grid size",
                            s->nx, s->ny);
    *out = s;
    return FSI_OK;
}

void fsi_spectral_fill(const fsi_spectral *s, fsi_symbol *symbol, const void *data, double *table)
{
    for (long m = 0; m < s->modes; m++)
        for (long n = 0; n <= s->ny / 2; n++)
            table[m * s->ny + n] = table[m * s->ny + (s->ny - n) % s->ny] =
                symbol(data, m, n) / (double)(s->nx * s->ny);
}

fsi_status fsi_spectral_table(fsi_ctx *ctx, const fsi_spectral *s, fsi_symbol *symbol,
                              const void *data, double **table)
{
    FSI_NEW(ctx, *table, s->modes * s->ny);
    fsi_spectral_fill(s, symbol, data, *table);
    return FSI_OK;
}

void fsi_spectral_put(const fsi_spectral *s, long j, double *row)
{
    fftw_execute_dft_r2c(s->plans[ROW_FORWARD], row, s->rows + j * s->stride);
}

void fsi_spectral_get(const fsi_spectral *s, int worker, long j, double *row)
{
    /* The inverse transform destroys its input, and neighbouring workers need the same rows. */
    fftw_complex *copy = s->scratch + (worker + 1) * scratch_size(s) - s->stride;
    memcpy(copy, s->rows + j * s->stride, (size_t)s->modes * sizeof *copy);
    fftw_execute_dft_c2r(s->plans[ROW_BACKWARD], copy, row);
}

typedef struct {
    const fsi_spectral *spectral;
    const double *table;
} product;

FSI_INLINE void transpose_block(const fsi_spectral *s, long first, long width, fftw_complex *block,
                                bool back)
{
    const long ny = s->ny, stride = s->stride, column_stride = s->column_stride;
    fftw_complex *rows = s->rows + first;
    for (long j = 0; j < ny; j++)
        for (long c = 0; c < width; c++) {
            fftw_complex *in_row = &rows[j * stride + c], *in_block = &block[c * column_stride + j];
            memcpy(back ? in_row : in_block, back ? in_block : in_row, sizeof *block);
        }
}

FSI_VECTORISED static void multiply_columns(void *data, fsi_share share)
{
    const fsi_spectral *s = ((const product *)data)->spectral;
    fftw_complex *block = s->scratch + share.worker * scratch_size(s),
                 *modal = block + BLOCK * s->column_stride;
    const long ny = s->ny;
    for (long first = share.begin * BLOCK; first < share.end * BLOCK; first += BLOCK) {
        const long width = fsi_min(BLOCK, s->modes - first);
        transpose_block(s, first, width, block, false);
        for (long c = 0; c < width; c++) {
            const double *symbol = ((const product *)data)->table + (first + c) * ny;
            fftw_execute_dft(s->plans[COLUMN_FORWARD], block + c * s->column_stride, modal);
#pragma omp simd
            for (long n = 0; n < ny; n++) {
                modal[n][0] *= symbol[n];
                modal[n][1] *= symbol[n];
            }
            fftw_execute_dft(s->plans[COLUMN_BACKWARD], modal, block + c * s->column_stride);
        }
        transpose_block(s, first, width, block, true);
    }
}

void fsi_spectral_apply(const fsi_spectral *s, const double *table)
{
    fsi_parallel(s->workers, (s->modes + BLOCK - 1) / BLOCK, multiply_columns,
                 &(product){s, table});
}
