#include "ib2d/fluid/stokes.h"

#include "ib2d/fluid/differences.h"

typedef struct {
    const fsi_stokes *stokes;
    double *const *r, *const *u;
    double scale;
} job;

fsi_status fsi_stokes_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_stokes *out)
{
    *out = (fsi_stokes){.grid = *grid, .workers = workers};
    FSI_NEW_FIELD(ctx, grid, out->psi);
    FSI_NEW(ctx, out->mean, fsi_max(grid->nx, grid->ny));
    FSI_NEW(ctx, out->pivots, fsi_max(grid->nx, grid->ny));
    return fsi_stream_new(ctx, grid, workers, &out->stream);
}

void fsi_stokes_tune(fsi_stokes *stokes, double g)
{
    stokes->g = g;
    fsi_stream_tune(stokes->stream, g);
}

FSI_VECTORISED static void take_curl(void *data, fsi_share share)
{
    const job *work = data;
    const fsi_grid *grid = &work->stokes->grid;
    for (long j = share.begin; j < share.end; j++) {
        const double *u = fsi_field_row(grid, work->r[0], j);
        double *v = fsi_field_row(grid, work->r[1], j),
               *out = fsi_field_row(grid, work->stokes->psi, j), sum = 0;
        if (!fsi_is_bounded(grid, 0)) {
            v[-1] = v[grid->nx - 1];
#pragma omp simd reduction(+ : sum)
            for (long i = 0; i < grid->nx; i++)
                sum += u[i];
            work->stokes->mean[j] = sum / (double)grid->nx;
        }
        if (j == 0 && fsi_is_bounded(grid, 1))
            continue;
        fsi_curl_row(grid, (const double *[]){fsi_field_row(grid, work->r[0], j - 1), u, u}, v,
                     out);
        out[0] = fsi_is_bounded(grid, 0) ? 0 : out[0];
    }
}

static void take_column_means(const fsi_stokes *stokes, const double *v)
{
    const fsi_grid *grid = &stokes->grid;
    fsi_zero(grid->nx, stokes->mean);
    for (long j = 0; j < grid->ny; j++)
        fsi_axpy(grid->nx, 1 / (double)grid->ny, fsi_field_row(grid, v, j), stokes->mean);
}

/* The mean flow feels no pressure: (1 − g D²) ū = r̄, by Thomas's algorithm. */
static void solve_mean(const fsi_stokes *stokes, int across)
{
    const fsi_grid *grid = &stokes->grid;
    const long n = across ? grid->ny : grid->nx;
    const double c = stokes->g / pow(across ? grid->dy : grid->dx, 2);
    double *mean = stokes->mean, *pivots = stokes->pivots;
    pivots[0] = 1 + c * (2 - fsi_mirror(grid, across, 0));
    for (long k = 1; k < n; k++) {
        pivots[k] =
            1 + c * (2 - (k == n - 1 ? fsi_mirror(grid, across, 1) : 0)) - c * c / pivots[k - 1];
        mean[k] += c * mean[k - 1] / pivots[k - 1];
    }
    for (long k = n - 1; k >= 0; k--)
        mean[k] = (mean[k] + (k < n - 1 ? c * mean[k + 1] : 0)) / pivots[k];
}

/* u += scale ((D_y ψ, −D_x ψ) + the mean flow) */
FSI_VECTORISED static void add_velocity(void *data, fsi_share share)
{
    const job *work = data;
    const fsi_stokes *stokes = work->stokes;
    const fsi_grid *grid = &stokes->grid;
    const double cx = work->scale / grid->dx, cy = work->scale / grid->dy;
    for (long j = share.begin; j < share.end; j++) {
        const double *psi = fsi_field_row(grid, stokes->psi, j),
                     *north = fsi_field_row(grid, stokes->psi, j + 1),
                     mean = fsi_is_bounded(grid, 0) ? 0 : work->scale * stokes->mean[j];
        double *u = fsi_field_row(grid, work->u[0], j), *v = fsi_field_row(grid, work->u[1], j);
#pragma omp simd
        for (long i = 0; i < grid->nx; i++) {
            u[i] += mean + cy * (north[i] - psi[i]);
            v[i] -= cx * (psi[i + 1] - psi[i]);
        }
        for (long i = 0; !fsi_is_bounded(grid, 1) && i < grid->nx; i++)
            v[i] += work->scale * stokes->mean[i];
    }
}

void fsi_stokes_add(const fsi_stokes *stokes, double *const r[2], double scale, double *const u[2])
{
    const fsi_grid *grid = &stokes->grid;
    job work = {stokes, r, u, scale};
    fsi_parallel(stokes->workers, grid->ny, take_curl, &work);
    fsi_stream_solve(stokes->stream, stokes->psi);
    if (!fsi_is_bounded(grid, 0)) {
        fsi_wrap_field(grid, stokes->psi);
        solve_mean(stokes, 1);
    } else if (!fsi_is_bounded(grid, 1)) {
        take_column_means(stokes, r[1]);
        solve_mean(stokes, 0);
    }
    fsi_parallel(stokes->workers, grid->ny, add_velocity, &work);
}
