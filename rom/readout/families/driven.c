/* The driven family: pairs z₀' = ω z₁, z₁' = −ω z₀ − d z₁ + g·u, found one after another, which may
 * then become nonlinear. A stiffness that depends on the displacement is an ω that does. */
#include "rom/readout/fitter/fitter.h"
#include "rom/readout/fitter/trends.h"
#include "rom/readout/fitter/variable_projection.h"

static const fsi_fit_budget scanning = {1500, 12, 1e-2};
/* The frequencies tried for a new pair, in radians a step, and the damping ratios. */
static const double highest_frequency = 2.4, frequency_ratio = 1.25, damping_ratios[] = {0.1, 0.8};
static const double turn_in_a_substep = 0.2; /* at most, in radians */
enum { MAX_SUBSTEPS = 4, MAX_SCANNED_SAMPLES = 4000 };

typedef struct {
    int pairs;
    int law_degree;  /* of each pair's frequency in its own displacement */
    bool is_coupled; /* every entry of S is linear in z and u, and the readout is quadratic */
} driven_form;

static void propose_form(fsi_candidate_list *list, driven_form form)
{
    fsi_propose(list, (fsi_candidate){list->family, &form, sizeof form, .p = 2L * form.pairs,
                                      .key = {form.pairs, form.law_degree, form.is_coupled}});
}

static fsi_status propose(fsi_candidate_list *list)
{
    static const driven_form forms[] = {{3, 0, true},  {2, 0, true},  {2, 4, false}, {3, 2, false},
                                        {2, 2, false}, {1, 4, false}, {1, 2, false}, {1, 0, true},
                                        {6, 0, false}, {4, 0, false}, {3, 0, false}, {2, 0, false},
                                        {1, 0, false}};
    for (long k = 0; list->window->data.n_inputs > 0 && k < FSI_COUNT(forms); k++)
        propose_form(list, forms[k]);
    return FSI_OK;
}

/* Driven by one input to begin with, so that its response is of order 1 at resonance. */
static void add_pair(fsi_readout_fit *fitted, double omega, double ratio, int input)
{
    const int i = fitted->model.p;
    fitted->model.p += 2;
    fsi_add_rate(fitted, FSI_RATE_ROTATION, i, i + 1, 0, omega)->is_exponential = true;
    fsi_add_rate(fitted, FSI_RATE_DAMPING, i + 1, i + 1, 0, 2 * ratio * omega)->is_exponential =
        true;
    for (int j = 0; j < fitted->model.n_inputs; j++)
        fsi_add_rate(fitted, FSI_RATE_FORCING, i + 1, i + 1, fsi_add_law(fitted, 0, FSI_U, j),
                     j == input ? 2 * ratio * omega : 0);
    fsi_add_feature(fitted, 0, FSI_Z, i);
    fsi_add_feature(fitted, 0, FSI_Z, i + 1);
}

static fsi_status add_best_pair(fsi_ctx *ctx, const fsi_dataset *data, fsi_readout_fit *fitted)
{
    const double lowest = FSI_PI / fsi_dataset_span(data);
    const int tries = (int)FSI_COUNT(damping_ratios) * fitted->model.n_inputs;
    fsi_block *mark = fsi_mark(ctx);
    fsi_readout_fit *before, *trial;
    double least = INFINITY, loss;
    FSI_NEW(ctx, before, 1);
    FSI_NEW(ctx, trial, 1);
    *before = *fitted;
    for (int rung = 0; highest_frequency * pow(frequency_ratio, -rung) > lowest; rung++)
        for (int k = 0; k < tries; k++) {
            *trial = *before;
            add_pair(trial, highest_frequency * pow(frequency_ratio, -rung), damping_ratios[k % 2],
                     k / 2);
            FSI_TRY(fsi_readout_loss(ctx, data, scanning.rows, trial, &loss));
            if (loss < least)
                *fitted = *trial;
            least = fmin(least, loss);
        }
    fsi_release(ctx, mark);
    return isfinite(least) ? FSI_OK : FSI_FAIL(ctx, "no pair can be run through the data");
}

/* Scale a pair to reach 1, where the laws are resolved. */
static void normalise(fsi_readout_fit *fitted, const fsi_dataset *data, int i)
{
    const double factor = 1 / fmax(1e-100, fsi_largest_amplitude(fitted, data, i, 2));
    fsi_mat_add(factor, fsi_cols(fitted->starts, i, 2), 0, fsi_cols(fitted->starts, i, 2));
    for (fsi_rate *rate = fitted->model.rates; rate < fitted->model.rates + fitted->model.n_rates;
         rate++)
        rate->c[0] *= rate->kind == FSI_RATE_FORCING && rate->i / 2 == i / 2 ? factor : 1;
}

/* The rates change so that each pair still turns as far in a step. */
static void take_substeps(fsi_readout *model)
{
    double fastest = 0;
    for (const fsi_rate *rate = model->rates; rate < model->rates + model->n_rates; rate++)
        fastest =
            fmax(fastest, rate->kind == FSI_RATE_ROTATION ? 2 * atan(fabs(rate->c[0]) / 2) : 0);
    const int n = model->substeps =
        (int)fmin(MAX_SUBSTEPS, ceil(fastest / turn_in_a_substep + 1e-9));
    for (fsi_rate *rate = model->rates; rate < model->rates + model->n_rates; rate++)
        if (rate->kind == FSI_RATE_ROTATION)
            rate->c[0] = 2 * n * tan(atan(rate->c[0] / 2) / n);
}

static void add_own_laws(fsi_readout_fit *fitted, int i, int degree)
{
    const int speed = fsi_add_law(fitted, 0, FSI_SATURATED_Z, i + 1);
    int law = 0, feature = fsi_add_feature(fitted, 0, FSI_Z, i);
    for (int power = 1; power <= degree; power++) {
        law = fsi_add_law(fitted, law, FSI_SATURATED_Z, i);
        feature = fsi_add_feature(fitted, feature, FSI_SATURATED_Z, i);
        fsi_add_rate(fitted, FSI_RATE_ROTATION, i, i + 1, law, 0);
        if (power == 2)
            fsi_add_rate(fitted, FSI_RATE_DAMPING, i + 1, i + 1, law, 0);
    }
    fsi_add_rate(fitted, FSI_RATE_DAMPING, i + 1, i + 1, speed, 0);
    fsi_add_rate(fitted, FSI_RATE_DAMPING, i + 1, i + 1,
                 fsi_add_law(fitted, speed, FSI_SATURATED_Z, i + 1), 0);
    for (int k = i; k < i + 2; k++) {
        feature =
            fsi_add_feature(fitted, fsi_add_feature(fitted, 0, FSI_Z, i + 1), FSI_SATURATED_Z, k);
        fsi_add_feature(fitted, feature, FSI_SATURATED_Z, k);
    }
}

/* A drive that is not linear in the input: `degree` further powers of it. */
static void add_input_laws(fsi_readout_fit *fitted, int i, int degree)
{
    for (int j = 0; j < fitted->model.n_inputs; j++) {
        int law = fsi_add_law(fitted, 0, FSI_U, j);
        fsi_add_rate(fitted, FSI_RATE_FORCING, i, i, law, 0);
        for (int power = 0; power < degree; power++)
            fsi_add_rate(fitted, FSI_RATE_FORCING, i + 1, i + 1,
                         law = fsi_add_law(fitted, law, FSI_SATURATED_U, j), 0);
    }
}

static void couple(fsi_readout_fit *fitted)
{
    const int p = fitted->model.p, factors = p + fitted->model.n_inputs;
    for (int i = 0; i < p; i++) {
        fsi_add_rate(fitted, FSI_RATE_DAMPING, i, i, fsi_add_law(fitted, 0, FSI_SATURATED_NORM, 0),
                     0);
        for (int k = 0; k < factors; k++) {
            const fsi_factor factor = k < p ? FSI_SATURATED_Z : FSI_SATURATED_U;
            const int index = k < p ? k : k - p;
            if (k >= i)
                fsi_add_feature(fitted, fsi_add_feature(fitted, 0, FSI_Z, i), factor, index);
            for (int j = 0; j < i; j++)
                fsi_add_rate(fitted, FSI_RATE_ROTATION, j, i, fsi_add_law(fitted, 0, factor, index),
                             0);
        }
    }
    for (int j = 0; j < fitted->model.n_inputs; j++)
        fsi_add_feature(fitted, fsi_add_feature(fitted, 0, FSI_U, j), FSI_SATURATED_U, j);
}

static fsi_status find_pairs(fsi_ctx *ctx, const fsi_dataset *data, long pairs,
                             fsi_readout_fit *fitted)
{
    fsi_dataset brief;
    FSI_TRY(fsi_dataset_view(ctx, data, &brief));
    brief.count = data->n_parameters > 0 ? 1 : brief.count;
    for (long s = 0; s < brief.count; s++)
        brief.series[s].x.rows = fsi_min(brief.series[s].x.rows, MAX_SCANNED_SAMPLES / brief.count);
    for (int j = 0; j < fitted->model.n_inputs; j++) {
        fsi_add_feature(fitted, 0, FSI_U, j);
        fsi_add_feature(fitted, 0, FSI_LAST_U, j);
    }
    for (long k = 0; k < pairs; k++) {
        FSI_TRY(add_best_pair(ctx, &brief, fitted));
        FSI_TRY(fsi_fit_by_projection(ctx, &brief, scanning, fitted));
    }
    return data->n_parameters > 0 ? fsi_find_detunings(ctx, data, fitted) : FSI_OK;
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                        const fsi_candidate *candidate, fsi_readout_fit **out)
{
    (void)window;
    const driven_form *form = candidate->form;
    FSI_TRY(fsi_readout_fit_new(ctx, data, 0, out));
    fsi_readout_fit *fitted = *out;
    FSI_TRY(find_pairs(ctx, data, form->pairs, fitted));
    for (int i = 0; i < fitted->model.p; i += 2)
        normalise(fitted, data, i);
    take_substeps(&fitted->model);
    for (int i = 0; i < fitted->model.p; i += 2) {
        add_input_laws(fitted, i, form->is_coupled ? 1 : form->law_degree > 0 ? 2 : 0);
        if (form->law_degree > 0)
            add_own_laws(fitted, i, form->law_degree);
    }
    if (form->is_coupled)
        couple(fitted);
    return FSI_OK;
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const driven_form *form = candidate->form;
    if (form->law_degree > 0)
        return fsi_format(ctx, "driven oscillators (%d) with laws of degree %d", form->pairs,
                          form->law_degree);
    return fsi_format(ctx, "driven oscillators (%d), %s", form->pairs,
                      form->is_coupled ? "coupled, with a quadratic readout" : "linear");
}

const fsi_family fsi_driven_family = {
    .name = "driven",
    .fitter = &fsi_readout_fitter,
    .setup = &(const fsi_readout_setup){start},
    .score_factor = 1,
    .propose = propose,
    .describe = describe,
};
