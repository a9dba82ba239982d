#include "rom/fit/modes.h"

#include "shared/numerics/decompose.h"

#include <complex.h>

/* In 1/steps: every mode decays a little, and none is faster than a step can carry. */
static const double min_damping_ratio = 1e-9, min_decay = 1e-12, fastest = 20;
static const double min_amplitude = 1e-6; /* in the weighting, for a mode that the data lack */

/* The rate whose midpoint step multiplies by λ, or by λ mirrored into the unit circle. */
static double complex stable_rate(double complex lambda)
{
    const double complex rate = 2 * (lambda - 1) / (lambda + 1 + 1e-9);
    return (-fabs(creal(rate)) - min_damping_ratio * cabs(rate) - min_decay + I * cimag(rate)) *
           fmin(1, fastest / cabs(rate));
}

static fsi_status identify(fsi_ctx *ctx, const fsi_hankel *hankel, long order, fsi_modes *out)
{
    fsi_spectrum spectrum;
    FSI_TRY(fsi_hankel_system(ctx, hankel, order, &out->system));
    FSI_TRY(fsi_spectrum_of(ctx, out->system.A, true, &spectrum));
    FSI_TRY(fsi_product(ctx, out->system.C, spectrum.vectors, &out->C));
    FSI_TRY(fsi_inverse(ctx, spectrum.vectors, &out->to_modal));
    FSI_NEW_MAT(ctx, out->A, order, order);
    out->im = spectrum.im;
    for (long i = 0; i < order; i++) {
        const double complex rate = stable_rate(spectrum.re[i] + I * spectrum.im[i]);
        FSI_AT(out->A, i, i) = creal(rate);
        if (spectrum.im[i] != 0)
            FSI_AT(out->A, i, spectrum.im[i] > 0 ? i + 1 : i - 1) = cimag(rate);
    }
    return FSI_OK;
}

fsi_status fsi_modal_states(fsi_ctx *ctx, const fsi_modes *modes, fsi_mat states, fsi_mat *out)
{
    FSI_CLONE_MAT(ctx, states, fsi_cols(states, 0, modes->A.rows));
    for (long k = 0; k < states.rows; k++)
        fsi_axpy(states.cols, -1, modes->system.rest, fsi_row(states, k));
    return fsi_product(ctx, states, fsi_t(modes->to_modal), out);
}

/* Any weighting of the modes is a valid energy. In this one, x belongs mostly to the modes that
 * move it most, which are those that a nonlinear force will matter for. */
static fsi_status weigh_modes(fsi_ctx *ctx, const fsi_hankel *hankel, const fsi_modes *modes)
{
    fsi_mat states;
    FSI_TRY(fsi_modal_states(ctx, modes, hankel->now, &states));
    for (long i = 0, size; i < modes->A.rows; i += size) {
        size = modes->im[i] > 0 ? 2 : 1;
        const fsi_mat C = fsi_cols(modes->C, i, size),
                      to_modal = fsi_rows(modes->to_modal, i, size);
        const double amplitude =
            fsi_mat_norm(C) * fsi_mat_norm(fsi_cols(states, i, size)) / sqrt((double)states.rows);
        const double factor = sqrt(amplitude + min_amplitude) / fmax(1e-100, fsi_mat_norm(C));
        fsi_mat_add(factor, C, 0, C);
        fsi_mat_add(1 / factor, to_modal, 0, to_modal);
    }
    return FSI_OK;
}

fsi_status fsi_find_modes(fsi_ctx *ctx, const fsi_hankel *hankel, long order, fsi_modes *out)
{
    FSI_TRY(identify(ctx, hankel, order, out));
    return weigh_modes(ctx, hankel, out);
}
