#include "rom/dissipative/terms/fields.h"

#include "shared/data/trajectory.h"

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
                     fsi_row(velocity, fsi_flow_monomial_index(a + !axis, b + axis)),
                     fsi_row(derivative, fsi_flow_monomial_index(a, b)));
}

FSI_VECTORISED void fsi_flow_tabulate(long degree, double length, const double *x, fsi_mat table)
{
    double centre[2];
    fsi_centroid(table.cols, x, centre);
    fsi_flow_monomials(degree, length, centre, x, table);
}
