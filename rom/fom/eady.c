/* A = Λ⁻¹ [−(diag U ⊗ D₁) Λ + diag g ⊗ D₁] − I ⊗ diag r,  Λ = I ⊗ D₂ + Z ⊗ I − I. */
#include "rom/fom/eady.h"
#include "shared/numerics/decompose.h"

#include <math.h>

enum { N = FSI_EADY_POINTS, LEVELS = FSI_EADY_LEVELS, STATES = FSI_EADY_STATES };

/* Entry (i, k) of the Fourier collocation derivative of this order on a period of 4π. The Nyquist
 * mode has no first derivative at the nodes. */
static double derivative(int order, long i, long k)
{
    double sum = 0;
    for (long m = 1; m <= N / 2; m++) {
        const double wave = (double)m / 2, phase = 2 * FSI_PI * (double)(m * (i - k)) / N;
        sum -= order == 1 ? (m < N / 2 ? 2 * wave * sin(phase) : 0)
                          : (m < N / 2 ? 2 : 1) * wave * wave * cos(phase);
    }
    return sum / N;
}

/* Rayleigh damping, which absorbs waves near the ends of the channel. */
static double sponge(long i)
{
    const double x = 4 * FSI_PI * (double)i / N;
    return 2.5 * (2 - tanh((x - FSI_PI / 4) / 1.5) + tanh((x - 3.5 * FSI_PI) / 1.5));
}

static fsi_mat block(fsi_mat m, long row, long column)
{
    return fsi_submatrix(m, row * N, column * N, N, N);
}

fsi_status fsi_eady_matrix(fsi_ctx *ctx, fsi_mat *A)
{
    const double h = 1.0 / (LEVELS - 1);
    fsi_mat D1, D2, laplacian, transport;
    FSI_NEW_MAT(ctx, D1, N, N);
    FSI_NEW_MAT(ctx, D2, N, N);
    FSI_NEW_MAT(ctx, laplacian, STATES, STATES);
    FSI_NEW_MAT(ctx, transport, STATES, STATES);
    for (long k = 0; k < (long)N * N; k++) {
        D1.a[k] = derivative(1, k / N, k % N);
        D2.a[k] = derivative(2, k / N, k % N);
    }
    for (long j = 0; j < LEVELS; j++) {
        fsi_mat_copy(D2, block(laplacian, j, j));
        fsi_mat_shift(block(laplacian, j, j), -2 / (h * h) - 1);
        fsi_mat_shift(block(laplacian, j, j > 0 ? j - 1 : 1), 1 / (h * h)); /* the lids mirror */
        fsi_mat_shift(block(laplacian, j, j < LEVELS - 1 ? j + 1 : j - 1), 1 / (h * h));
        fsi_gemm(-(0.2 + (double)j * h), D1, fsi_rows(laplacian, j * N, N), 0,
                 fsi_rows(transport, j * N, N));
    }
    fsi_mat_add(2 / h, D1, 1, block(transport, 0, 0));
    fsi_mat_add(-2 / h, D1, 1, block(transport, LEVELS - 1, LEVELS - 1));
    FSI_TRY(fsi_left_divide(ctx, laplacian, transport, A));
    for (long k = 0; k < STATES; k++)
        FSI_AT(*A, k, k) -= sponge(k % N);
    return FSI_OK;
}

fsi_status fsi_eady_coupling(fsi_ctx *ctx, long ports, fsi_mat *L)
{
    if (ports > N)
        return FSI_REFUSE(ctx, "ports = %ld is past the limit of %d for the Eady system; lower it",
                          ports, N);
    FSI_NEW_MAT(ctx, *L, STATES, ports);
    for (long k = 0; k < STATES; k++)
        FSI_AT(*L, k, ports * (k % N) / N) = 1;
    for (long m = 0; m < ports; m++) {
        const fsi_mat column = fsi_cols(*L, m, 1);
        fsi_mat_add(sqrt(STATES) / fsi_mat_norm(column), column, 0, column);
    }
    return FSI_OK;
}
