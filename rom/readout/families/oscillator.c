/* The families of one oscillator, w' = (growth(|w|²) + i frequency(|w|²)) w, read out through its
 * harmonics. With a source it grows to a cycle; without one it decays. */
#include "rom/readout/families/demodulate.h"
#include "rom/readout/fitter/fitter.h"
#include "rom/readout/model/step.h"
#include "shared/numerics/decompose.h"

/* Ratios of amplitudes: of a settled cycle, of growth, and of motion that has died away. */
static const double steady = 0.75, grown = 1.3, nearly_at_rest = 0.2;
static const double unchanged = 0.01; /* share by which an amplitude may change and be steady */
static const double attraction = 0.1; /* of a settled cycle, in units of its frequency */
static const double law_cutoff = 1e-3;
/* Extra modes start with these rates, in units of the frequency. */
static const double extra_decay[] = {0.15, 0.03, 0.08}, extra_frequency = 0.6;

typedef struct {
    int law_degree; /* of the growth and the frequency in |w|²; 0 for a cycle that has settled */
    int readout_degree; /* in w */
    int extra_modes;    /* variables of z besides w, which only decay */
} oscillator_form;

static const oscillator_form settled[] = {{0, 1, 0},  {0, 3, 0},  {0, 6, 0},
                                          {0, 10, 0}, {0, 16, 0}, {0, 26, 0}};
static const oscillator_form growing[] = {{1, 3, 0}, {2, 5, 0}, {4, 5, 0}, {4, 7, 0}, {6, 9, 0},
                                          {2, 3, 2}, {2, 5, 2}, {4, 7, 2}, {3, 9, 2}, {3, 5, 4}};
static const oscillator_form decaying[] = {{1, 1, 0}, {2, 1, 0}, {1, 3, 0},
                                           {2, 3, 0}, {1, 5, 0}, {2, 5, 0}};
/* Laws of high degree cannot be trusted below the amplitudes that were seen. */
static const oscillator_form dying_out[] = {{4, 3, 0}, {4, 5, 0}, {6, 5, 0}};

extern const fsi_family fsi_cycle_family, fsi_doubtful_cycle_family, fsi_oscillator_family;

typedef struct {
    bool is_settled;                  /* in every series */
    bool levels_off, grows, dies_out; /* in some */
    bool is_falling;                  /* in at least half of them */
} amplitude_trend;

static amplitude_trend amplitude_trend_of(const fsi_envelope *envelopes, long count)
{
    amplitude_trend found = {.is_settled = true};
    long falling = 0;
    for (const fsi_envelope *e = envelopes; e < envelopes + count; e++) {
        const double first = fsi_mean_amplitude(e, 0, 0.2), early = fsi_mean_amplitude(e, 0.3, 0.5),
                     late = fsi_mean_amplitude(e, 0.5, 0.7), last = fsi_mean_amplitude(e, 0.8, 1);
        const bool dies_out = last < nearly_at_rest * first;
        found.is_settled = found.is_settled && fmin(first, last) > steady * fmax(first, last);
        found.levels_off = found.levels_off || (pow(last / late, 2) > early / first && !dies_out);
        found.grows = found.grows || last > grown * first;
        found.dies_out = found.dies_out || dies_out;
        falling += dies_out || (first > early && early > late && last < (1 - unchanged) * late);
    }
    found.is_falling = 2 * falling >= count;
    return found;
}

static void propose_forms(fsi_candidate_list *list, const fsi_family *family,
                          const oscillator_form *forms, long count)
{
    for (const oscillator_form *form = forms; form < forms + count; form++)
        fsi_propose(list, (fsi_candidate){
                              family, form, sizeof *form, .p = 2 + form->extra_modes,
                              .key = {form->law_degree, form->readout_degree, form->extra_modes}});
}

static fsi_status propose(fsi_candidate_list *list)
{
    fsi_ctx *ctx = list->ctx;
    const fsi_problem *problem = list->window->problem;
    fsi_block *mark = fsi_mark(ctx);
    fsi_envelope *envelopes;
    if (!problem->allows_readout || problem->data.n_inputs > 0)
        return FSI_OK;
    if (fsi_demodulate(ctx, &list->window->shape, &envelopes) != FSI_OK)
        return fsi_must_give_up(ctx) ? FSI_FAILED : FSI_OK;
    const amplitude_trend found = amplitude_trend_of(envelopes, problem->data.count);
    fsi_release(ctx, mark);
    const bool is_sustained = found.grows || !found.is_falling;
    const fsi_family *cycle = is_sustained ? &fsi_cycle_family : &fsi_doubtful_cycle_family;
    if (found.is_settled)
        propose_forms(list, cycle, settled, FSI_COUNT(settled));
    /* A transient would only fit the wandering of each run's phase, which is not repeatable. */
    if (found.is_settled && is_sustained && problem->data.n_parameters > 0 &&
        !problem->shares_start)
        return FSI_OK;
    if (is_sustained || found.levels_off || found.is_settled)
        propose_forms(list, cycle, growing, FSI_COUNT(growing));
    if (found.grows || !fsi_readout_may_decay(problem))
        return FSI_OK;
    propose_forms(list, &fsi_oscillator_family, decaying, FSI_COUNT(decaying));
    if (found.dies_out)
        propose_forms(list, &fsi_oscillator_family, dying_out, FSI_COUNT(dying_out));
    return FSI_OK;
}

/* The rate at which the midpoint step multiplies by λ. */
static double complex rate_of(double complex lambda)
{
    return 2 * (lambda - 1) / (lambda + 1);
}

static double rho_of(double complex w)
{
    return fmin(1, pow(cabs(w) / FSI_MAX_AMPLITUDE, 2));
}

/* A run's detuning is the logarithm of its frequency over that of the first run. */
static void set_detunings(const fsi_envelope *envelopes, long count, fsi_mat detunings)
{
    for (long s = 0; s < count; s++) {
        double complex turn = 0;
        for (long k = envelopes[s].first; k + 1 < envelopes[s].end; k++)
            turn += envelopes[s].w[k + 1] * conj(envelopes[s].w[k]);
        FSI_AT(detunings, s, 0) = log(tan(fmax(1e-9, carg(turn)) / 2));
    }
    for (long s = count - 1; s >= 0; s--)
        FSI_AT(detunings, s, 0) -= *detunings.a;
}

/* Regress the rate from step to step on Bernstein polynomials of ρ. Rows of `laws`: growth and
 * frequency. */
static fsi_status regress(fsi_ctx *ctx, const fsi_envelope *envelopes, fsi_mat detunings,
                          int degree, fsi_mat *laws)
{
    const long count = detunings.rows;
    fsi_mat A, B;
    long room = 0;
    for (const fsi_envelope *e = envelopes; e < envelopes + count; e++)
        room += e->end;
    FSI_NEW_MAT(ctx, A, room, degree + 1);
    FSI_NEW_MAT(ctx, B, room, 2);
    const double usual = cimag(rate_of(cexp(I * envelopes->omega)));
    A.rows = B.rows = 0;
    for (const fsi_envelope *e = envelopes; e < envelopes + count; e++)
        for (long k = e->first; k + 1 < e->end; k++, A.rows++, B.rows++) {
            const double weight = cabs(e->w[k]);
            const double complex rate = weight > 0 ? rate_of(e->w[k + 1] / e->w[k]) : 0;
            for (int i = 0; i <= degree; i++)
                FSI_AT(A, A.rows, i) = weight * fsi_bernstein(degree, i, rho_of(e->w[k]));
            FSI_AT(B, B.rows, 0) = weight * creal(rate);
            FSI_AT(B, B.rows, 1) =
                weight * (cimag(rate) / exp(FSI_AT(detunings, e - envelopes, 0)) - usual);
        }
    FSI_TRY(fsi_least_squares(ctx, A, B, law_cutoff, laws));
    for (int i = 0; i <= degree; i++)
        FSI_AT(*laws, i, 1) += usual;
    return FSI_OK;
}

/* At ρ = 1 only the last polynomial is left, so that one damps. */
static void add_laws(fsi_readout_fit *fitted, fsi_mat laws, bool has_source)
{
    const int degree = fitted->model.bernstein_degree = (int)laws.rows - 1;
    for (int i = 0; i <= degree; i++) {
        const int bernstein = fsi_add_law(fitted, 0, FSI_BERNSTEIN, i);
        const double growth = FSI_AT(laws, i, 0);
        fsi_add_rate(fitted, FSI_RATE_ROTATION, 1, 0, bernstein, FSI_AT(laws, i, 1));
        if (has_source && i < degree)
            fsi_add_rate(fitted, FSI_RATE_GROWTH, 0, 1, bernstein, growth);
        else
            fsi_add_rate(fitted, FSI_RATE_DAMPING, 0, 1, bernstein, fmax(0, -growth));
    }
    if (has_source)
        return;
    fsi_add_rate(fitted, FSI_RATE_DAMPING, 0, 1, fsi_add_law(fitted, 0, FSI_DRAG_LAW, 0), 0);
    fsi_add_rate(fitted, FSI_RATE_DAMPING, 0, 1, fsi_add_law(fitted, 0, FSI_FRICTION_LAW, 0), 0);
}

/* Data on the cycle do not show how it attracts, so it is given a moderate pull to |w| = 1. */
static void add_settled_laws(fsi_readout_fit *fitted, double frequency)
{
    const double stiffness = attraction * frequency, on_cycle = rho_of(1);
    fitted->model.bernstein_degree = 1;
    fitted->is_fixed[0] = fitted->is_fixed[1] = true;
    fsi_add_rate(fitted, FSI_RATE_GROWTH, 0, 1, fsi_add_law(fitted, 0, FSI_BERNSTEIN, 0),
                 stiffness * on_cycle);
    fsi_add_rate(fitted, FSI_RATE_DAMPING, 0, 1, fsi_add_law(fitted, 0, FSI_BERNSTEIN, 1),
                 stiffness * (1 - on_cycle));
    fsi_add_rate(fitted, FSI_RATE_ROTATION, 1, 0, 0, frequency);
    fitted->is_on_cycle = true;
}

/* The real and imaginary parts of ρʲ wᵏ, for k + 2j up to the degree. */
static void add_harmonics(fsi_readout_fit *fitted, int degree, bool varies_in_amplitude)
{
    for (int k = 0; k <= degree; k++)
        for (int part = 0; part < (k > 0 ? 2 : 1); part++) {
            int feature = k == 0 ? 0
                          : k == 1
                              ? fsi_add_feature(fitted, 0, FSI_Z, part)
                              : fsi_add_feature(fitted, 0, part ? FSI_IM_POWER : FSI_RE_POWER, k);
            for (int j = 1; varies_in_amplitude && k + 2 * j <= degree; j++)
                feature = fsi_add_feature(fitted, feature, FSI_RHO, 0);
        }
}

/* The first two are real modes, and the next two a complex pair. Each also modulates the
 * oscillation. */
static void add_extra_modes(fsi_readout_fit *fitted, double frequency)
{
    const int p = fitted->model.p;
    for (int i = 2; i < p; i++) {
        const int feature = fsi_add_feature(fitted, 0, FSI_Z, i);
        fsi_add_feature(fitted, feature, FSI_RE_POWER, 1);
        fsi_add_feature(fitted, feature, FSI_IM_POWER, 1);
        if (i < 5)
            fsi_add_rate(fitted, FSI_RATE_DAMPING, i, i == 4 ? 5 : i, 0,
                         extra_decay[i - 2] * frequency)
                ->is_exponential = true;
        for (long s = 0; s < fitted->starts.rows; s++)
            FSI_AT(fitted->starts, s, i) = 0.5;
    }
    if (p > 4)
        fsi_add_rate(fitted, FSI_RATE_ROTATION, 5, 4, 0, extra_frequency * frequency)
            ->is_exponential = true;
}

/* Go back to the first step from where the oscillation is well under way. */
static double complex trace_back(const fsi_envelope *e, fsi_mat laws)
{
    double largest = 0;
    for (long k = e->first; k < e->end; k++)
        largest = fmax(largest, cabs(e->w[k]));
    long k = e->first;
    while (cabs(e->w[k]) < largest / 2)
        k++;
    double complex w = e->w[k];
    for (; k > 0; k--) {
        double complex rate = 0;
        for (int i = 0; i < laws.rows; i++)
            rate += fsi_bernstein((int)laws.rows - 1, i, rho_of(w)) *
                    (FSI_AT(laws, i, 0) + I * FSI_AT(laws, i, 1));
        w *= (2 - rate) / (2 + rate);
        w *= fmin(1, 1.5 / cabs(w));
    }
    return w;
}

/* Turn the start so that the run keeps in phase with the envelope on the whole. */
static void set_start(fsi_readout_fit *fitted, const fsi_dataset *data, long s,
                      const fsi_envelope *e, double complex w)
{
    double *start = fsi_row(fitted->starts, s);
    double complex agreement = 0;
    fsi_readout_run run = {0};
    fsi_copy(2, (double[]){creal(w), cimag(w)}, start);
    fsi_begin_series(fitted, data, s, &run);
    for (long k = 0; k < e->end; k++) {
        agreement += e->w[k] * (run.z[0] - I * run.z[1]);
        fsi_readout_advance(&fitted->model, &run, NULL);
    }
    w *= cexp(I * carg(agreement));
    fsi_copy(2, (double[]){creal(w), cimag(w)}, start);
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                        const fsi_candidate *candidate, fsi_readout_fit **out)
{
    (void)window;
    const oscillator_form *form = candidate->form;
    const bool is_settled = form->law_degree == 0;
    fsi_envelope *envelopes;
    fsi_mat laws;
    FSI_TRY(fsi_readout_fit_new(ctx, data, 2 + form->extra_modes, out));
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(fsi_demodulate(ctx, data, &envelopes));
    const fsi_mat detunings = (*out)->detunings;
    if (data->n_parameters > 0)
        set_detunings(envelopes, data->count, detunings);
    FSI_TRY(regress(ctx, envelopes, detunings, form->law_degree, &laws));
    if (is_settled)
        add_settled_laws(*out, FSI_AT(laws, 0, 1));
    else
        add_laws(*out, laws, candidate->family->has_source);
    add_harmonics(*out, form->readout_degree, !is_settled);
    add_extra_modes(*out, envelopes->omega);
    for (long s = 0; s < data->count; s++)
        set_start(*out, data, s, &envelopes[s], is_settled ? 1 : trace_back(&envelopes[s], laws));
    fsi_release(ctx, mark);
    return FSI_OK;
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const oscillator_form *form = candidate->form;
    if (form->law_degree == 0)
        return fsi_format(ctx, "settled cycle, read out through %d harmonics",
                          form->readout_degree);
    return fsi_format(
        ctx, "oscillator %s, with laws of degree %d, %d further modes and a readout of degree %d",
        candidate->family->has_source ? "with a source" : "that decays", form->law_degree,
        form->extra_modes, form->readout_degree);
}

static const fsi_readout_setup setup = {start};

/* Where the amplitude has grown or stopped changing, free modes may fit the record as well as a
 * cycle does, but they fall out of step after it. */
const fsi_family fsi_cycle_family = {
    .name = "cycle",
    .fitter = &fsi_readout_fitter,
    .setup = &setup,
    .refits_afresh = true,
    .has_source = true,
    .score_factor = 0.5,
    .propose = propose,
    .describe = describe,
};

/* The next two are proposed with the one above. Where the amplitude is still falling, a source
 * could carry a decay on for ever, so it has to be clearly better. */
const fsi_family fsi_doubtful_cycle_family = {
    .name = "doubtful cycle",
    .fitter = &fsi_readout_fitter,
    .setup = &setup,
    .refits_afresh = true,
    .has_source = true,
    .score_factor = 2,
    .describe = describe,
};

const fsi_family fsi_oscillator_family = {
    .name = "oscillator",
    .fitter = &fsi_readout_fitter,
    .setup = &setup,
    .refits_afresh = true,
    .score_factor = 1,
    .describe = describe,
};
