#include "rom/terms/fields.h"

#include "shared/data/trajectory.h"
#include "shared/parallel.h"

static long monomial(long a, long b)
{
    return fsi_flow_monomial_count(a + b) + b;
}

void fsi_flow_set_curl(long degree, fsi_mat streams, fsi_mat velocity)
{
    for (long a = 0; a < degree; a++)
        for (long b = 0; a + b < degree; b++)
            for (long k = 0; k < streams.rows; k++) {
                FSI_AT(velocity, monomial(a, b), k) =
                    (double)(b + 1) * FSI_AT(streams, k, monomial(a, b + 1) - 1);
                FSI_AT(velocity, monomial(a, b), streams.rows + k) =
                    -(double)(a + 1) * FSI_AT(streams, k, monomial(a + 1, b) - 1);
            }
}

fsi_status fsi_flow_curl(fsi_ctx *ctx, long degree, fsi_mat streams, fsi_mat *velocity)
{
    FSI_NEW_MAT(ctx, *velocity, fsi_flow_monomial_count(degree), 2 * streams.rows);
    fsi_flow_set_curl(degree, streams, *velocity);
    return FSI_OK;
}

void fsi_flow_derivative(long degree, double length, int axis, fsi_mat velocity, fsi_mat derivative)
{
    fsi_mat_zero(derivative);
    for (long a = 0; a < degree; a++)
        for (long b = 0; a + b + 1 < degree; b++)
            fsi_axpy(velocity.cols, (double)((axis ? b : a) + 1) / length,
                     fsi_row(velocity, monomial(a + !axis, b + axis)),
                     fsi_row(derivative, monomial(a, b)));
}

FSI_VECTORISED void fsi_flow_tabulate(long degree, double length, const double *x, fsi_mat table)
{
    const long n = table.cols;
    const double scale = 1 / length;
    double centre[2];
    fsi_centroid(n, x, centre);
    for (long i = 0; i < n; i++)
        table.a[i] = 1;
    for (long axis = 0; axis < 2 && degree > 1; axis++)
        for (long i = 0; i < n; i++)
            fsi_row(table, 1 + axis)[i] = (x[2 * i + axis] - centre[axis]) * scale;
    for (long total = 2; total < degree; total++)
        for (long b = 0; b <= total; b++) {
            const double *below = fsi_row(table,
                                          b ? monomial(total - b, b - 1) : monomial(total - 1, 0)),
                         *factor = fsi_row(table, b ? 2 : 1);
            double *row = fsi_row(table, monomial(total - b, b));
#pragma omp simd
            for (long i = 0; i < n; i++)
                row[i] = below[i] * factor[i];
        }
}

/* Rows 2i and 2i + 1 of `fields` lie side by side, as one row of all u and then all v. */
void fsi_flow_evaluate(fsi_mat table, fsi_mat velocity, fsi_mat fields)
{
    fsi_gemm(1, fsi_t(table), velocity, 0, fsi_view(fields.a, table.cols, velocity.cols));
}
