/* A periodic orbit: x = mean + Σ a_k cos(k ω t) + b_k sin(k ω t). For a given ω that is linear
 * least squares, so only ω is searched for, with more harmonics in each round. Motion that repeats
 * mirrored after half a period has odd harmonics only, and shows its period in half the time. */
#include "rom/families/start.h"
#include "rom/fit/problem.h"
#include "shared/numerics/decompose.h"

typedef struct {
    fsi_mat x; /* at whole steps */
    bool odd;
} orbit;

static double multiple(const orbit *o, long k)
{
    return (double)(o->odd ? 2 * k + 1 : k + 1);
}

/* Rows of `amplitudes`: a₁, b₁, a₂, ..., mean. */
static fsi_status fit_series(fsi_ctx *ctx, const orbit *o, long harmonics, double omega,
                             fsi_mat *amplitudes, double *misfit)
{
    fsi_mat basis, residual;
    FSI_NEW_MAT(ctx, basis, o->x.rows, 2 * harmonics + 1);
    for (long t = 0; t < basis.rows; t++) {
        for (long k = 0; k < harmonics; k++) {
            FSI_AT(basis, t, 2 * k) = cos(multiple(o, k) * omega * (double)t);
            FSI_AT(basis, t, 2 * k + 1) = sin(multiple(o, k) * omega * (double)t);
        }
        FSI_AT(basis, t, 2 * harmonics) = 1;
    }
    FSI_TRY(fsi_least_squares(ctx, basis, o->x, 1e-6, amplitudes));
    FSI_CLONE_MAT(ctx, residual, o->x);
    fsi_gemm(-1, basis, *amplitudes, 1, residual);
    *misfit = fsi_mat_norm(residual);
    return FSI_OK;
}

/* The best of 2 reach + 1 frequencies around *omega, none of whose orbits fails to close in the
 * data. */
static fsi_status scan(fsi_ctx *ctx, const orbit *o, long harmonics, long reach, double spacing,
                       double *omega)
{
    const double centre = *omega, slowest = (o->odd ? 1 : 2) * FSI_PI / (0.95 * (double)o->x.rows);
    double least = INFINITY;
    for (long k = -reach; k <= reach; k++) {
        const double trial = centre + (double)k * spacing;
        fsi_block *mark = fsi_mark(ctx);
        fsi_mat amplitudes;
        double misfit = INFINITY;
        if (trial >= slowest)
            FSI_TRY(fit_series(ctx, o, harmonics, trial, &amplitudes, &misfit));
        fsi_release(ctx, mark);
        *omega = misfit < least ? trial : *omega;
        least = fmin(least, misfit);
    }
    return isfinite(least) ? FSI_OK : FSI_FAIL(ctx, "the data are shorter than a period");
}

static fsi_status find_frequency(fsi_ctx *ctx, const orbit *o, long harmonics, double period,
                                 double *omega)
{
    *omega = 2 * FSI_PI / period;
    double spacing = fmin(*omega / 60, 0.5 / (double)o->x.rows);
    FSI_TRY(scan(ctx, o, 2, (long)(0.6 * *omega / spacing), spacing, omega));
    for (long count = 4, round = 0; round < 14; round++, count *= 2) {
        spacing /= count < 2 * harmonics ? 2 : 4;
        FSI_TRY(
            scan(ctx, o, fsi_min(count, harmonics), count < 2 * harmonics ? 6 : 3, spacing, omega));
    }
    return FSI_OK;
}

fsi_status fsi_start_periodic(fsi_ctx *ctx, const fsi_hankel *hankel, long harmonics, bool odd,
                              fsi_fitted *out)
{
    const long l = hankel->data->l;
    orbit o = {.odd = odd};
    fsi_mat amplitudes;
    double omega, misfit;
    FSI_TRY(fsi_resample(ctx, hankel->data->series, &o.x));
    o.x.rows = fsi_min(o.x.rows, (long)(8 * hankel->period));
    FSI_TRY(find_frequency(ctx, &o, harmonics, hankel->period, &omega));
    if (multiple(&o, harmonics - 1) * omega > 0.9 * FSI_PI)
        return FSI_FAIL(ctx, "the highest harmonic is not resolved");
    FSI_TRY(fit_series(ctx, &o, harmonics, omega, &amplitudes, &misfit));
    FSI_TRY(fsi_model_new(ctx, 2 * harmonics, l, l, &out->model));
    FSI_TRY(fsi_starts_from_data(ctx, hankel->data, out));
    for (long k = 0; k < harmonics; k++) { /* z is the velocity of (cos, sin) */
        const double rate = 2 * tan(multiple(&o, k) * omega / 2);
        FSI_AT(out->model.S, 2 * k + 1, 2 * k) = rate;
        FSI_AT(out->model.S, 2 * k, 2 * k + 1) = -rate;
        out->starts.a[2 * k + 1] = rate;
    }
    fsi_mat_copy(fsi_rows(amplitudes, 0, 2 * harmonics), out->model.R);
    return FSI_OK;
}
