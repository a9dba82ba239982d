/* The family of free modes, for steady motion: z has the poles of an identified system. */
#include "rom/dissipative/families/free_motion.h"
#include "rom/fit/modes.h"

typedef struct {
    long order; /* of the Hankel fit */
} free_modes_form;

static void propose_form(fsi_candidate_list *list, free_modes_form form)
{
    fsi_propose(list, (fsi_candidate){list->family, &form, sizeof form, .p = form.order,
                                      .key = {(double)form.order}});
}

static fsi_status propose(fsi_candidate_list *list)
{
    const long orders[] = {2, 4, 8, 12, 16, 20, 28, list->asked},
               most = fsi_min(list->window->hankel.rank, FSI_MAX_FREE_VARIABLES);
    for (long k = 0; fsi_suits_free_motion(list->window->problem) && k < FSI_COUNT(orders); k++)
        if (orders[k] <= most)
            propose_form(list, (free_modes_form){orders[k]});
    return FSI_OK;
}

/* z is the modal velocity. Its mean over the first step is that step's change, (A − I) s + b. */
static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted)
{
    const free_modes_form *form = candidate->form;
    const fsi_hankel *hankel = &window->hankel;
    const long order = fsi_min(form->order, hankel->rank);
    fsi_modes modes;
    double *change, *mean;
    FSI_TRY(fsi_find_modes(ctx, hankel, order, &modes));
    FSI_TRY(fsi_dissipative_new(ctx, order, modes.C.rows, &fitted->model));
    FSI_TRY(fsi_starts_from_data(ctx, hankel->data, fitted));
    FSI_NEW(ctx, change, order);
    FSI_NEW(ctx, mean, order);
    fsi_mat_copy(fsi_t(modes.C), fitted->model.R);
    fsi_mat_add(0.5, modes.A, 0, fitted->model.S);
    fsi_mat_add(-0.5, fsi_t(modes.A), 1, fitted->model.S);
    for (long i = 0; i < order; i++)
        fitted->model.D.a[i] = FSI_AT(modes.A, i, i);
    for (long s = 0; s < fitted->starts.rows; s++) {
        const double *state = fsi_row(hankel->first, s);
        fsi_copy(order, modes.system.b, change);
        fsi_gemv(1, modes.system.A, state, 1, change);
        fsi_axpy(order, -1, state, change);
        fsi_gemv(1, modes.to_modal, change, 0, mean);
        fsi_copy(order, mean, fsi_row(fitted->starts, s));
        fsi_gemv(-0.5, modes.A, mean, 1, fsi_row(fitted->starts, s));
    }
    return FSI_OK;
}

/* W stays block diagonal. */
static fsi_status make_plan(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            fsi_dissipative *model, fsi_fit_plan *plan)
{
    (void)ctx, (void)window, (void)candidate;
    plan->unknowns.count = 0;
    for (long i = 0; i < model->p; i++) {
        fsi_add_unknown_row(&plan->unknowns, model, FSI_W_D, i);
        if (i > 0 && FSI_AT(model->S, i, i - 1) != 0)
            fsi_add_unknown(&plan->unknowns, FSI_W_S, i, i - 1);
        fsi_add_unknown_row(&plan->unknowns, model, FSI_W_R, i);
    }
    return FSI_OK;
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const free_modes_form *form = candidate->form;
    return fsi_format(ctx, "%ld free modes, weakly coupled to the force", form->order);
}

const fsi_family fsi_free_modes_family = {
    .round = FSI_LATER_ROUND,
    .name = "free modes",
    .fitter = &fsi_dissipative_fitter,
    .setup =
        &(const fsi_dissipative_setup){
            .is_reduced = true, .start = start, .plan = make_plan, .finish = fsi_attach_weak_force},
    .refits_afresh = true,
    .score_factor = 1,
    .propose = propose,
    .describe = describe,
};
