/* The family of linear modes with a linear readout. Its poles come from the Hankel fit. Unlike the
 * modal family it need not hold x, so x may be of any size. */
#include "rom/fit/modes.h"
#include "rom/readout/fitter/fitter.h"
#include "rom/readout/fitter/trends.h"
#include "rom/readout/fitter/variable_projection.h"

/* Besides a position and a velocity for each coordinate. More would learn each series by heart. */
enum { SPARE_STATES = 8 };
enum { MAX_WITH_PARAMETERS = 8 }; /* every rate then has a law of its own to be found */

static const fsi_fit_budget polishing = {1000, 10, 1e-2};

typedef struct {
    long order; /* of the Hankel fit */
} linear_modes_form;

static void propose_form(fsi_candidate_list *list, linear_modes_form form)
{
    fsi_propose(list, (fsi_candidate){list->family, &form, sizeof form, .p = form.order,
                                      .key = {(double)form.order}});
}

static fsi_status propose(fsi_candidate_list *list)
{
    static const long orders[] = {1, 2, 3, 4, 5, 6, 8, 12, 16, 24, FSI_MAX_STATES};
    const fsi_problem *problem = list->window->problem;
    const bool suits = problem->allows_readout && fsi_readout_may_decay(problem) &&
                       problem->data.n_inputs == 0 && !problem->travels;
    const long l = list->window->shape.l,
               most =
                   fsi_min(fsi_min(list->window->hankel.rank, 2 * l + SPARE_STATES),
                           problem->data.n_parameters > 0 ? MAX_WITH_PARAMETERS : FSI_MAX_STATES);
    for (long k = 0;
         suits && (l > 1 || problem->needs_readout) && k < FSI_COUNT(orders) && orders[k] <= most;
         k++)
        propose_form(list, (linear_modes_form){orders[k]});
    return FSI_OK;
}

static void add_mode(fsi_readout_fit *fitted, fsi_mat A, int i, int size, long known)
{
    const fsi_mat starts = fsi_cols(fitted->starts, i, size);
    fsi_add_rate(fitted, FSI_RATE_DAMPING, i, i + size - 1, 0, -FSI_AT(A, i, i))->is_exponential =
        true;
    if (size == 2)
        fsi_add_rate(fitted, FSI_RATE_ROTATION, i, i + 1, 0, FSI_AT(A, i, i + 1))->is_exponential =
            true;
    for (int k = i; k < i + size; k++)
        fsi_add_feature(fitted, 0, FSI_Z, k);
    fsi_mat_add(sqrt((double)known) / (fsi_mat_norm(starts) + 1e-100), starts, 0, starts);
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                        const fsi_candidate *candidate, fsi_readout_fit **out)
{
    const linear_modes_form *form = candidate->form;
    const int p = (int)fsi_min(form->order, window->hankel.rank);
    fsi_modes modes;
    fsi_mat starts;
    FSI_TRY(fsi_readout_fit_new(ctx, data, p, out));
    FSI_TRY(fsi_find_modes(ctx, &window->hankel, p, &modes));
    FSI_TRY(fsi_modal_states(
        ctx, &modes,
        fsi_rows(window->hankel.first, 0, fsi_min(data->count, window->hankel.first.rows)),
        &starts));
    fsi_mat_copy(starts, fsi_submatrix((*out)->starts, 0, 0, starts.rows, p));
    for (int i = 0, size; i < p; i += size) {
        size = modes.im[i] > 0 ? 2 : 1;
        add_mode(*out, modes.A, i, size, starts.rows);
    }
    if (data->n_parameters == 0)
        return FSI_OK;
    fsi_dataset first = *data; /* which alone gave the modes */
    first.count = 1;
    FSI_TRY(fsi_fit_by_projection(ctx, &first, polishing, *out));
    return fsi_find_detunings(ctx, data, *out);
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const linear_modes_form *form = candidate->form;
    return fsi_format(ctx, "linear modes of order %ld, with a linear readout", form->order);
}

const fsi_family fsi_linear_modes_family = {
    .name = "linear modes",
    .fitter = &fsi_readout_fitter,
    .setup = &(const fsi_readout_setup){start},
    .refits_afresh = true,
    .score_factor = 1,
    .propose = propose,
    .describe = describe,
};
