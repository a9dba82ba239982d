/* Each coordinate is multiplied by exp(−iωt) and smoothed under a triangle two periods wide, which
 * removes the mean and every harmonic. The results are projected on the shape of the main mode. */
#include "rom/readout/families/demodulate.h"

#include "shared/data/cycle.h"

/* Other series are looked for within this factor of the strongest one's frequency; more widely
 * where their parameters differ. */
static const double frequency_spread = 1.45, parametric_spread = 1.9;
static const double still_large = 0.1; /* share of the largest squared amplitude */
enum { MIN_STEPS = 4 };

/* An oscillation that grows or decays shows best in one half of its series. */
static fsi_status strongest_peak(fsi_ctx *ctx, fsi_mat x, double near, double spread, fsi_peak *out)
{
    const fsi_mat parts[] = {x, fsi_rows(x, 0, x.rows / 2),
                             fsi_rows(x, x.rows / 2, x.rows - x.rows / 2)};
    const double clearly_higher = 1.5;
    *out = (fsi_peak){0};
    for (long k = 0; k < FSI_COUNT(parts); k++) {
        fsi_peak peak;
        FSI_TRY(near > 0 ? fsi_highest_peak(ctx, parts[k], near / spread, near * spread, &peak)
                         : fsi_fundamental(ctx, parts[k], &peak));
        *out = peak.power > (k > 0 ? clearly_higher : 0) * out->power ? peak : *out;
    }
    return FSI_OK;
}

/* The amplitude of each coordinate at step k, with its phase there. */
static void amplitudes_at(fsi_mat x, double omega, long k, double complex *out)
{
    const double period = 2 * FSI_PI / omega;
    const long reach = (long)period;
    const double complex turn = cexp(-I * omega);
    double complex phase = cexp(I * omega * (double)reach);
    for (long j = 0; j < x.cols; j++)
        out[j] = 0;
    for (long d = -reach; d <= reach; d++, phase *= turn)
        for (long j = 0; j < x.cols; j++)
            out[j] += (1 - fabs((double)d) / period) / period * phase * fsi_row(x, k + d)[j];
}

static fsi_status lay_out(fsi_ctx *ctx, fsi_mat x, double near, double spread, fsi_envelope *out)
{
    fsi_peak peak;
    FSI_TRY(strongest_peak(ctx, x, near, spread, &peak));
    out->omega = peak.omega > 0 ? peak.omega : near;
    out->first = (long)(2 * FSI_PI / out->omega);
    out->end = x.rows - out->first;
    if (out->end - out->first < MIN_STEPS)
        return FSI_FAIL(ctx, "the data do not oscillate");
    FSI_NEW(ctx, out->w, x.rows);
    return FSI_OK;
}

/* The amplitudes where they are last large, since a transient may have another shape. */
static void find_shape(fsi_mat x, const fsi_envelope *envelope, double complex *now,
                       double complex *shape)
{
    double most = -1;
    for (long k = envelope->first; k < envelope->end; k += envelope->first) {
        double size = 0;
        amplitudes_at(x, envelope->omega, k, now);
        for (long j = 0; j < x.cols; j++)
            size += creal(now[j] * conj(now[j]));
        if (size > still_large * most)
            memcpy(shape, now, (size_t)x.cols * sizeof *shape);
        most = fmax(most, size);
    }
}

/* Returns the largest |w|. */
static double project(fsi_mat x, const double complex *shape, double complex *now,
                      fsi_envelope *envelope)
{
    double most = 0;
    for (long k = envelope->first; k < envelope->end; k++) {
        amplitudes_at(x, envelope->omega, k, now);
        for (long j = 0; j < x.cols; j++)
            envelope->w[k] += conj(shape[j]) * now[j];
        most = fmax(most, cabs(envelope->w[k]));
    }
    return most;
}

static fsi_status resample_all(fsi_ctx *ctx, const fsi_dataset *data, fsi_mat *x, long *strongest,
                               double *omega)
{
    double most = -1;
    for (long s = 0; s < data->count; s++) {
        fsi_peak peak;
        FSI_TRY(fsi_resample(ctx, &data->series[s], &x[s]));
        FSI_TRY(strongest_peak(ctx, x[s], 0, 1, &peak));
        if (peak.power > most) {
            *strongest = s;
            *omega = peak.omega;
        }
        most = fmax(most, peak.power);
    }
    return *omega > 0 ? FSI_OK : FSI_FAIL(ctx, "the data do not oscillate");
}

fsi_status fsi_demodulate(fsi_ctx *ctx, const fsi_dataset *data, fsi_envelope **out)
{
    fsi_envelope *envelopes;
    fsi_mat *x;
    double complex *shape, *now;
    double omega = 0, largest = 0;
    long strongest = 0;
    FSI_NEW(ctx, envelopes, data->count);
    FSI_NEW(ctx, x, data->count);
    FSI_NEW(ctx, shape, data->l);
    FSI_NEW(ctx, now, data->l);
    FSI_TRY(resample_all(ctx, data, x, &strongest, &omega));
    for (long s = 0; s < data->count; s++)
        FSI_TRY(lay_out(ctx, x[s], omega,
                        data->n_parameters > 0 ? parametric_spread : frequency_spread,
                        &envelopes[s]));
    find_shape(x[strongest], &envelopes[strongest], now, shape);
    for (long s = 0; s < data->count; s++)
        largest = fmax(largest, project(x[s], shape, now, &envelopes[s]));
    for (long s = 0; s < data->count; s++)
        for (long k = envelopes[s].first; k < envelopes[s].end; k++)
            envelopes[s].w[k] /= largest;
    *out = envelopes;
    return largest > 0 ? FSI_OK : FSI_FAIL(ctx, "the data do not oscillate");
}

double fsi_mean_amplitude(const fsi_envelope *envelope, double from, double to)
{
    const double length = (double)(envelope->end - envelope->first);
    const long first = envelope->first + (long)(from * length),
               end = fsi_max(first + 1, envelope->first + (long)(to * length));
    double sum = 0;
    for (long k = first; k < end; k++)
        sum += cabs(envelope->w[k]);
    return sum / (double)(end - first);
}
