#include "rom/fom/linear.h"

#include "rom/fom/eady.h"
#include "shared/io/matrix_file.h"
#include "shared/numerics/decompose.h"
#include "shared/numerics/random.h"
#include "shared/text/files.h"

static bool are_equal(fsi_mat a, fsi_mat b)
{
    bool equal = a.rows == b.rows && a.cols == b.cols;
    for (long k = 0; equal && k < a.rows * a.cols; k++)
        equal = FSI_AT(a, k / a.cols, k % a.cols) == FSI_AT(b, k / a.cols, k % a.cols);
    return equal;
}

/* The loop is u' = A u − B x, x' = Bᵀ u, which has no place for a mass matrix or other outputs. */
static fsi_status check_descriptor(fsi_ctx *ctx, const char *path, fsi_mat B, fsi_mat C, fsi_mat E)
{
    for (long k = 0; k < E.rows * E.cols; k++)
        if ((E.rows > 1 || B.rows == 1) && E.rows == E.cols && E.a[k] != (k / E.cols == k % E.cols))
            return FSI_REFUSE(
                ctx,
                "%s: has a matrix E that is not the identity, and descriptor systems E u' = A u + "
                "B x are not solved; save E\\A and E\\B as A and B, without E",
                path);
    if (C.a && B.a && !are_equal(C, fsi_t(B)))
        fsi_notice(ctx, "%s: its C is not used: the loop is closed through the transpose of B",
                   path);
    return FSI_OK;
}

/* A or B, by its letter. */
static fsi_status read_matrix(fsi_ctx *ctx, const char *folder, const char *file, const char *name,
                              fsi_mat *out)
{
    const char *path = fsi_resolve(ctx, folder, file);
    fsi_mat found[4];
    FSI_GOT(path);
    if (!fsi_has_extension(path, ".mat"))
        return fsi_market_read(ctx, path, out);
    FSI_TRY(fsi_matlab_read_matrices(ctx, path, "ABCE", found));
    *out = found[*name - 'A'];
    if (!out->a)
        return FSI_REFUSE(ctx, "%s: has no real matrix called %s; save it under that name", path,
                          name);
    return *name == 'A' ? check_descriptor(ctx, path, found[1], found[2], found[3]) : FSI_OK;
}

/* More ports than B has columns are shuffles of its first column, as in the paper. */
static fsi_status make_ports(fsi_ctx *ctx, const fsi_options *options, fsi_mat B, fsi_mat *L)
{
    const long ports = fsi_int_or(options, OPT_PORTS, B.cols), kept = fsi_min(ports, B.cols);
    fsi_random random = fsi_random_seeded(fsi_int(options, OPT_DATA_SEED), FSI_STREAM_WEIGHTS);
    FSI_NEW_MAT(ctx, *L, B.rows, ports);
    fsi_mat_copy(fsi_cols(B, 0, kept), fsi_cols(*L, 0, kept));
    for (long m = kept; m < ports; m++)
        for (long i = 0; i < B.rows; i++) {
            const long k = (long)fsi_uniform(&random, 0, (double)i + 1);
            FSI_AT(*L, i, m) = FSI_AT(*L, k, m);
            FSI_AT(*L, k, m) = FSI_AT(B, i, 0);
        }
    return FSI_OK;
}

static fsi_status load_system(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              fsi_mat *A, fsi_mat *L)
{
    if (fsi_is(options, OPT_MODEL, "eady")) {
        FSI_TRY(fsi_eady_coupling(ctx, fsi_int_or(options, OPT_PORTS, 1), L));
        return fsi_eady_matrix(ctx, A);
    }
    FSI_TRY(fsi_require(ctx, options, OPT_MATRICES, folder));
    const char *file = fsi_string(options, OPT_MATRICES);
    fsi_mat B;
    if (!fsi_has_extension(file, ".mat"))
        FSI_TRY(fsi_require(ctx, options, OPT_INPUT_MATRIX, folder));
    FSI_TRY(read_matrix(ctx, folder, file, "A", A));
    FSI_TRY(read_matrix(ctx, folder,
                        fsi_given(options, OPT_INPUT_MATRIX) ? fsi_string(options, OPT_INPUT_MATRIX)
                                                             : file,
                        "B", &B));
    if (A->rows != A->cols || B.rows != A->rows)
        return FSI_REFUSE(
            ctx, "%s: A is %ld x %ld and B is %ld x %ld; A must be square, with as many rows as B",
            fsi_origin(options, OPT_MATRICES), A->rows, A->cols, B.rows, B.cols);
    FSI_TRY(fsi_check_memory(ctx, 100 * (double)A->rows * (double)A->rows, file));
    return make_ports(ctx, options, B, L);
}

static fsi_status close_loop(fsi_ctx *ctx, const char *folder, fsi_mat A, fsi_mat L, fsi_mat *loop)
{
    const long n = A.rows, l = L.cols;
    fsi_spectrum spectrum;
    FSI_NEW_MAT(ctx, *loop, n + l, n + l);
    fsi_mat_copy(A, fsi_submatrix(*loop, 0, 0, n, n));
    fsi_mat_add(-1, L, 0, fsi_submatrix(*loop, 0, n, n, l));
    fsi_mat_copy(fsi_t(L), fsi_submatrix(*loop, n, 0, l, n));
    FSI_TRY(fsi_spectrum_of(ctx, *loop, false, &spectrum));
    long rightmost = 0;
    for (long i = 1; i < n + l; i++)
        rightmost = spectrum.re[i] > spectrum.re[rightmost] ? i : rightmost;
    if (spectrum.re[rightmost] > 1e-11 * fsi_mat_norm(*loop))
        return FSI_FAIL(ctx,
                        "%s: the closed loop is unstable, with the eigenvalue %.6g %+.6gi, so no "
                        "stable model can follow it; use other ports or matrices",
                        folder, spectrum.re[rightmost], spectrum.im[rightmost]);
    return FSI_OK;
}

static fsi_status initial_values(fsi_ctx *ctx, const fsi_options *options, long l, fsi_mat *x)
{
    const fsi_value *given = &options->values[OPT_X_INITIAL];
    fsi_random random = fsi_random_seeded(fsi_int(options, OPT_DATA_SEED), FSI_STREAM_DATA);
    if (given->count > l)
        return FSI_REFUSE(ctx, "%s: x_initial has %ld values for %ld ports; shorten it",
                          given->origin, given->count, l);
    FSI_NEW_MAT(ctx, *x, fsi_int(options, OPT_SERIES), l);
    for (long i = 0; i < x->rows * l; i++)
        x->a[i] = fsi_uniform(&random, -1, 1);
    for (long j = 0; given->count > 0 && j < l; j++)
        x->a[j] = j < given->count ? given->list[j] : 0;
    return FSI_OK;
}

/* The l responses to unit starts are stepped, and every series is a combination of them. */
fsi_status fsi_linear_simulate(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                               long steps, long every, fsi_trajectory *out)
{
    const double dt = fsi_real(options, OPT_DT);
    fsi_mat A, L, loop, propagator, x, response, next;
    FSI_TRY(load_system(ctx, options, folder, &A, &L));
    const long n = A.rows, l = L.cols;
    FSI_TRY(initial_values(ctx, options, l, &x));
    FSI_TRY(fsi_trajectory_new(ctx, x.rows, fsi_sample_count(steps, every), l, false, out));
    FSI_TRY(close_loop(ctx, folder, A, L, &loop));
    fsi_mat_add(dt, loop, 0, loop);
    FSI_TRY(fsi_exponential(ctx, loop, &propagator));
    FSI_NEW_MAT(ctx, response, l, n + l);
    FSI_NEW_MAT(ctx, next, l, n + l);
    fsi_mat_shift(fsi_cols(response, n, l), 1);
    for (long step = 0, k = 0; step <= steps; step++) {
        if (step % every == 0 || step == steps) {
            out->step[k] = (double)step;
            out->time[k] = (double)step * dt;
            fsi_gemm(1, x, fsi_cols(response, n, l), 0,
                     (fsi_mat){fsi_sample(out, 0, k++), x.rows, l, out->n_times * l, false});
        }
        if (fsi_stopping(ctx))
            return FSI_INTERRUPT(ctx);
        fsi_gemm(1, response, fsi_t(propagator), 0, next);
        fsi_mat_copy(next, response);
        fsi_progress(ctx, "simulating", (double)step / (double)fsi_max(1, steps));
    }
    return FSI_OK;
}
