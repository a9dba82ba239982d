#include "rom/peers/dmd.h"

#include <complex.h>

static const double overflow = 1e290; /* of a state's square */

typedef struct {
    const fsi_dmd *dmd;
    double *z, *next;
    const fsi_conditions *given;
    long steps;
    double drive[2 * FSI_MAX_INPUTS + 1]; /* u⁺, u and 1 */
} dmd_run;

fsi_dynamics fsi_dmd_dynamics(const fsi_dmd *dmd)
{
    return (fsi_dynamics){.method = &fsi_dmd_method,
                          .weights = dmd,
                          .step = "Hankel DMD",
                          .coupling = "constant",
                          .p = dmd->A.rows,
                          .n_state = dmd->A.rows,
                          .l = dmd->R.cols,
                          .n_inputs = dmd->B.cols / 2,
                          .x_initial = dmd->x_initial};
}

static void start(const fsi_dynamics *f, const double *sample, const fsi_conditions *given,
                  double *state)
{
    (void)given;
    const fsi_dmd *dmd = f->weights;
    fsi_copy(f->p, dmd->z_initial, state);
    fsi_gemv(1, dmd->gain, sample, 1, state);
    fsi_gemv(-1, dmd->gain, dmd->x_initial, 1, state);
}

static fsi_status new_run(fsi_ctx *ctx, const fsi_dynamics *f, void **out)
{
    dmd_run *run;
    FSI_NEW(ctx, run, 1);
    run->dmd = f->weights;
    FSI_NEW(ctx, run->z, f->p);
    FSI_NEW(ctx, run->next, f->p);
    *out = run;
    return FSI_OK;
}

static void begin(void *data, const double *state, const fsi_conditions *given)
{
    dmd_run *run = data;
    run->given = given;
    run->steps = 0;
    fsi_copy(run->dmd->A.rows, state, run->z);
    fsi_copy(run->dmd->B.cols / 2, fsi_input_at(given, 0), run->drive);
}

static void add_control(dmd_run *run)
{
    const long m = run->dmd->B.cols / 2;
    fsi_copy(m, run->drive, run->drive + m);
    fsi_copy(m, fsi_input_at(run->given, ++run->steps), run->drive);
    run->drive[2 * m] = 1;
    fsi_gemv(1, run->dmd->B, run->drive, 1, run->next);
}

static bool advance(void *data)
{
    dmd_run *run = data;
    const long p = run->dmd->A.rows;
    fsi_gemv(1, run->dmd->A, run->z, 0, run->next);
    if (run->dmd->B.cols > 0)
        add_control(run);
    fsi_copy(p, run->next, run->z);
    return fsi_dot(p, run->z, run->z) < overflow;
}

static const double *state_of(const void *run)
{
    return ((const dmd_run *)run)->z;
}

static void observe(const void *data, double *sample)
{
    const dmd_run *run = data;
    fsi_copy(run->dmd->R.cols, run->dmd->rest, sample);
    fsi_gemv(1, fsi_t(run->dmd->R), run->z, 1, sample);
}

static fsi_status certify(fsi_ctx *ctx, const fsi_dynamics *f, fsi_certificate *out)
{
    const fsi_dmd *dmd = f->weights;
    out->statement = "none: Hankel DMD has no stability constraint";
    if (f->p > FSI_LARGEST_ANALYSED)
        return FSI_OK;
    FSI_TRY(fsi_spectrum_of(ctx, dmd->A, false, &out->continuous));
    double *re = out->continuous.re, *im = out->continuous.im;
    out->equilibrium = dmd->rest;
    out->residual = out->spectral_radius = 0;
    for (long i = 0; i < f->p; i++) {
        const double complex pole = re[i] + I * im[i], rate = clog(pole + 1e-300) / f->dt;
        out->spectral_radius = fmax(out->spectral_radius, cabs(pole));
        re[i] = creal(rate);
        im[i] = cimag(rate);
    }
    return FSI_OK;
}

static void write_weights(fsi_archive *file, const fsi_dynamics *f)
{
    const fsi_dmd *dmd = f->weights;
    const double *zeros =
        fsi_alloc(file->ctx, f->p, sizeof *zeros); /* every model's file has a D */
    file->status = zeros ? file->status : FSI_FAILED;
    fsi_archive_vector(file, "D", f->p, zeros);
    fsi_archive_matrix(file, "A", dmd->A);
    fsi_archive_matrix(file, "B", dmd->B);
    fsi_archive_matrix(file, "R", dmd->R);
    fsi_archive_vector(file, "rest", f->l, dmd->rest);
    fsi_archive_vector(file, "z_initial", f->p, dmd->z_initial);
    fsi_archive_vector(file, "x_initial", f->l, dmd->x_initial);
    fsi_archive_matrix(file, "gain", dmd->gain);
}

static fsi_status read_weights(fsi_archive *file, const void *variant, fsi_dynamics *f)
{
    (void)variant;
    fsi_dmd *dmd;
    FSI_NEW(file->ctx, dmd, 1);
    dmd->R = fsi_restore_array(file, "R", -1, -1, true);
    const long p = dmd->R.rows, l = dmd->R.cols;
    fsi_refuse_unless(file, p >= 1 && p <= FSI_MAX_LATENT && l >= 1 && l <= FSI_MAX_COMPONENTS,
                      "size");
    dmd->A = fsi_restore_array(file, "A", p, p, true);
    dmd->B = fsi_restore_array(file, "B", p, -1, false);
    fsi_refuse_unless(
        file, !dmd->B.a || (dmd->B.cols % 2 == 1 && dmd->B.cols / 2 <= FSI_MAX_INPUTS), "B");
    dmd->rest = fsi_restore_array(file, "rest", 1, l, true).a;
    dmd->z_initial = fsi_restore_array(file, "z_initial", 1, p, true).a;
    dmd->x_initial = fsi_restore_array(file, "x_initial", 1, l, true).a;
    dmd->gain = fsi_restore_array(file, "gain", p, l, true);
    *f = fsi_dmd_dynamics(dmd);
    return file->status;
}

const fsi_method fsi_dmd_method = {
    .start = start,
    .new_run = new_run,
    .begin = begin,
    .advance = advance,
    .state_of = state_of,
    .observe = observe,
    .certify = certify,
    .write = write_weights,
    .read = read_weights,
};
