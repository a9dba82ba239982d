/* The periodic family, for one series: x = mean + Σ a_k cos(k ω t) + b_k sin(k ω t). For a given ω
 * that is linear least squares, so only ω is searched for, with more harmonics in each round.
 * Motion that repeats mirrored after half a period has odd harmonics only, and shows its period in
 * half the time. */
#include "rom/dissipative/families/free_motion.h"

enum { MAX_PERIODS = 8, ROUNDS = 14 };
static const double longest_period = 0.95; /* share of the data, so that the orbit closes in them */
static const double highest_frequency = 0.9 * FSI_PI; /* that the samples resolve */
/* The first scan, relative to the rough frequency: how far it reaches, and in how many steps. */
static const double first_reach = 0.6, first_steps = 60;
static const double cutoff = 1e-6;

typedef struct {
    long harmonics;
    bool is_odd; /* it has only odd ones */
} periodic_form;

static void propose_form(fsi_candidate_list *list, periodic_form form)
{
    fsi_propose(list, (fsi_candidate){list->family, &form, sizeof form, .p = 2 * form.harmonics,
                                      .key = {(double)form.harmonics, 0, form.is_odd}});
}

typedef struct {
    fsi_mat x; /* at whole steps */
    bool odd;
} orbit;

static double multiple(const orbit *path, long k)
{
    return (double)(path->odd ? 2 * k + 1 : k + 1);
}

/* Rows of `amplitudes`: a₁, b₁, a₂, ..., mean. */
static fsi_status fit_series(fsi_ctx *ctx, const orbit *path, long harmonics, double omega,
                             fsi_mat *amplitudes, double *misfit)
{
    fsi_mat basis, residual;
    FSI_NEW_MAT(ctx, basis, path->x.rows, 2 * harmonics + 1);
    for (long t = 0; t < basis.rows; t++) {
        for (long k = 0; k < harmonics; k++) {
            FSI_AT(basis, t, 2 * k) = cos(multiple(path, k) * omega * (double)t);
            FSI_AT(basis, t, 2 * k + 1) = sin(multiple(path, k) * omega * (double)t);
        }
        FSI_AT(basis, t, 2 * harmonics) = 1;
    }
    FSI_TRY(fsi_least_squares(ctx, basis, path->x, cutoff, amplitudes));
    FSI_CLONE_MAT(ctx, residual, path->x);
    fsi_gemm(-1, basis, *amplitudes, 1, residual);
    *misfit = fsi_mat_norm(residual);
    return FSI_OK;
}

/* The best of 2 reach + 1 frequencies around *omega, none of whose orbits fails to close in the
 * data. */
static fsi_status scan(fsi_ctx *ctx, const orbit *path, long harmonics, long reach, double spacing,
                       double *omega)
{
    const double centre = *omega,
                 slowest = (path->odd ? 1 : 2) * FSI_PI / (longest_period * (double)path->x.rows);
    double least = INFINITY;
    for (long k = -reach; k <= reach; k++) {
        const double trial = centre + (double)k * spacing;
        fsi_block *mark = fsi_mark(ctx);
        fsi_mat amplitudes;
        double misfit = INFINITY;
        if (trial >= slowest)
            FSI_TRY(fit_series(ctx, path, harmonics, trial, &amplitudes, &misfit));
        fsi_release(ctx, mark);
        *omega = misfit < least ? trial : *omega;
        least = fmin(least, misfit);
    }
    return isfinite(least) ? FSI_OK : FSI_FAIL(ctx, "the data are shorter than a period");
}

static fsi_status find_frequency(fsi_ctx *ctx, const orbit *path, long harmonics, double period,
                                 double *omega)
{
    *omega = 2 * FSI_PI / period;
    double spacing = fmin(*omega / first_steps, 0.5 / (double)path->x.rows);
    FSI_TRY(scan(ctx, path, 2, (long)(first_reach * *omega / spacing), spacing, omega));
    for (long count = 4, round = 0; round < ROUNDS; round++, count *= 2) {
        /* New harmonics can move the best frequency, so the scan narrows more slowly until all are
         * in. */
        const bool adds_harmonics = count < 2 * harmonics;
        spacing /= adds_harmonics ? 2 : 4;
        FSI_TRY(scan(ctx, path, fsi_min(count, harmonics), adds_harmonics ? 6 : 3, spacing, omega));
    }
    return FSI_OK;
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted)
{
    const periodic_form *form = candidate->form;
    const fsi_hankel *hankel = &window->hankel;
    const long l = hankel->data->l, harmonics = form->harmonics;
    orbit path = {.odd = form->is_odd};
    fsi_mat amplitudes;
    double omega, misfit;
    FSI_TRY(fsi_resample(ctx, hankel->data->series, &path.x));
    path.x.rows = fsi_min(path.x.rows, (long)(MAX_PERIODS * hankel->period));
    FSI_TRY(find_frequency(ctx, &path, harmonics, hankel->period, &omega));
    if (multiple(&path, harmonics - 1) * omega > highest_frequency)
        return FSI_FAIL(ctx, "the highest harmonic is not resolved");
    FSI_TRY(fit_series(ctx, &path, harmonics, omega, &amplitudes, &misfit));
    FSI_TRY(fsi_dissipative_new(ctx, 2 * harmonics, l, &fitted->model));
    FSI_TRY(fsi_starts_from_data(ctx, hankel->data, fitted));
    for (long k = 0; k < harmonics; k++) { /* z is the velocity of (cos, sin) */
        const double rate = 2 * tan(multiple(&path, k) * omega / 2);
        FSI_AT(fitted->model.S, 2 * k + 1, 2 * k) = rate;
        FSI_AT(fitted->model.S, 2 * k, 2 * k + 1) = -rate;
        fitted->starts.a[2 * k + 1] = rate;
    }
    fsi_mat_copy(fsi_rows(amplitudes, 0, 2 * harmonics), fitted->model.R);
    return FSI_OK;
}

static fsi_status propose(fsi_candidate_list *list)
{
    const long harmonics[] = {4, 12, 20,
                              list->asked <= FSI_MAX_FREE_VARIABLES ? list->asked / 2 : 0};
    if (!fsi_suits_free_motion(list->window->problem) || list->window->data.count > 1)
        return FSI_OK;
    for (long k = 0; k < FSI_COUNT(harmonics); k++)
        for (int is_odd = 0; is_odd <= 1; is_odd++)
            propose_form(list, (periodic_form){harmonics[k], is_odd});
    return FSI_OK;
}

/* The frequency and the phase stay as they were found. */
static fsi_status make_plan(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            fsi_dissipative *model, fsi_fit_plan *plan)
{
    (void)ctx, (void)window, (void)candidate;
    plan->own = plan->unknowns.count = 0;
    for (long i = 0; i < model->p; i++)
        fsi_add_unknown_row(&plan->unknowns, model, FSI_W_R, i);
    return FSI_OK;
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const periodic_form *form = candidate->form;
    return fsi_format(ctx, "periodic orbit of %ld%s harmonics, weakly coupled to the force",
                      form->harmonics, form->is_odd ? " odd" : "");
}

const fsi_family fsi_periodic_family = {
    .name = "periodic",
    .fitter = &fsi_dissipative_fitter,
    .setup =
        &(const fsi_dissipative_setup){
            .is_reduced = true, .start = start, .plan = make_plan, .finish = fsi_attach_weak_force},
    .refits_afresh = true,
    .score_factor = 1,
    .propose = propose,
    .describe = describe,
};
