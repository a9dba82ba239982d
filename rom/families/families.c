/* Which candidates suit a problem. The lists depend on the kind of force and data, never on a case.
 */
#include "rom/fit/candidate.h"
#include "rom/terms/fields.h"

typedef struct {
    const fsi_window *window;
    const fsi_options *options;
    fsi_candidate *list;
    long count, asked; /* asked: --latent, or 0 */
} menu;

static void offer(menu *m, fsi_candidate candidate, long p)
{
    for (long k = 0; k < m->count; k++) {
        const fsi_candidate *other = &m->list[k];
        if (other->family == candidate.family && other->size == candidate.size &&
            other->degree == candidate.degree && other->fast == candidate.fast &&
            other->odd == candidate.odd && other->leak == candidate.leak &&
            other->state_damping == candidate.state_damping && other->slack == candidate.slack &&
            other->ridge == candidate.ridge)
            return;
    }
    if (p >= 1 && (!m->asked || p <= m->asked) && m->count < FSI_MOST_CANDIDATES)
        m->list[m->count++] = candidate;
}

/* Whether an option of the form auto|no|yes allows `on`. */
static bool allows(const menu *m, fsi_option option, bool on)
{
    const int word = m->options->values[option].word;
    return word == 0 || (word == 2) == on;
}

static void offer_passive(menu *m)
{
    const long l = m->window->reduced.l, most = m->window->hankel.rank;
    for (long k = 0; k <= 10; k++) {
        const long order = k < 10 ? 2 * l + k * fsi_max(1, l / 4) : m->asked;
        if (order > l && order <= most)
            offer(m, (fsi_candidate){.family = FSI_PASSIVE, .size = order, .fast = true}, order);
    }
    for (long p = l; p <= 2 * l && p + l <= most; p += l)
        offer(m, (fsi_candidate){.family = FSI_PASSIVE, .size = p + l}, p);
}

/* Nonlinear energies are tried on the smaller systems only: with more modes, the data cannot tell
 * a harmonic from a mode of its own. */
static void offer_modal(menu *m, bool learned)
{
    const long l = m->window->reduced.l, orders[] = {2, 4, 6, 8, 12, 16, 24, l + l % 2, 2 * l};
    const long low = l == 1 ? 3 : 2, high = l == 1 ? 6 : l == 2 ? 4 : low;
    for (long k = 0; k < FSI_COUNT(orders); k++) {
        const long order = orders[k];
        if (order > m->window->hankel.rank || order > fsi_max(8, 2 * l) || (order < l && l <= 4))
            continue;
        for (int fast = order < 2 * l; fast <= (l > 1 && order <= l + 3); fast++) {
            const long p = fsi_max(order, l) - (fast ? 0 : l);
            fsi_candidate c = {.family = FSI_MODAL, .size = order, .fast = fast};
            if (!learned || allows(m, OPT_DAMPING, false))
                offer(m, c, p);
            for (int variant = 0; learned && l <= 6 && order <= fsi_max(4, l + 1) && variant < 4;
                 variant++) {
                c.degree = variant % 2 ? high : low;
                c.state_damping = variant / 2;
                if (allows(m, OPT_DAMPING, c.state_damping))
                    offer(m, c, p);
            }
            c = (fsi_candidate){
                .family = FSI_MODAL, .size = order, .fast = fast, .state_damping = true};
            if (learned && order <= fsi_max(4, l + 1) && allows(m, OPT_DAMPING, true))
                offer(m, c, p);
        }
    }
}

static void offer_free_motion(menu *m)
{
    const long orders[] = {2, 4, 8, 12, 16, 20, 28, m->asked};
    for (long k = 0; k < FSI_COUNT(orders); k++) {
        if (orders[k] <= m->window->hankel.rank && orders[k] <= 64)
            offer(m, (fsi_candidate){.family = FSI_FREE_MODES, .size = orders[k]}, orders[k]);
        for (int odd = 0; odd < 2 && m->window->data.count == 1 && k % 2 == 1 && orders[k] <= 64;
             odd++)
            offer(m,
                  (fsi_candidate){
                      .family = FSI_PERIODIC, .size = orders[k] / (k < 7 ? 1 : 2), .odd = odd},
                  orders[k] / (k < 7 ? 1 : 2) * 2);
    }
}

/* On points, a close fit with constant coupling forecasts worse than a loose one. */
static void offer_constant(menu *m)
{
    const long sizes[] = {1, 2, 3, 4, 6, 8, m->asked};
    const double ridges[] = {1e-3, 1e-6};
    for (long k = 0; k < FSI_COUNT(sizes); k++)
        for (long r = 0;
             r < (m->window->problem->is_points ? 1 : 2) && sizes[k] <= m->window->modes.rows; r++)
            offer(m, (fsi_candidate){.family = FSI_CONSTANT, .size = sizes[k], .ridge = ridges[r]},
                  sizes[k]);
}

/* Without a known force, the points are joined by springs with or without slack. An area that
 * changes by more than its polygon explains calls for the leak. */
static void offer_flow(menu *m, bool learned)
{
    const long sizes[] = {2, 4, 6, m->window->data.count > 1 ? 8 : 6, m->asked},
               degree = fsi_max(2, fsi_min(6, m->window->data.l / 8));
    const double area_change = m->window->area_change;
    const bool leak = fsi_is(m->options, OPT_LEAK, "auto") ? area_change > 3e-3
                                                           : fsi_is(m->options, OPT_LEAK, "yes");
    for (long k = 0; k < FSI_COUNT(sizes); k++)
        for (int slack = 0;
             slack <= learned && sizes[k] <= fsi_min(12, fsi_flow_field_count(degree)); slack++)
            offer(m,
                  (fsi_candidate){.family = FSI_FLOW,
                                  .size = sizes[k],
                                  .degree = degree,
                                  .leak = leak,
                                  .slack = slack,
                                  .ridge = 1e-3},
                  sizes[k]);
}

long fsi_list_candidates(const fsi_window *window, fsi_candidate *list)
{
    const fsi_problem *problem = window->problem;
    const bool learned = problem->energy.n_terms == 0, identity = fsi_force_is_identity(problem);
    menu m = {window, problem->options, list, 0, fsi_int(problem->options, OPT_LATENT)};
    const bool only_flow =
        fsi_is(m.options, OPT_COUPLING, "flow") || fsi_is(m.options, OPT_LEAK, "yes");
    if (only_flow ||
        (problem->is_points && !identity && window->data.l >= 8 &&
         fsi_is(m.options, OPT_COUPLING, "auto") && !fsi_is(m.options, OPT_DAMPING, "state")))
        offer_flow(&m, learned);
    if (only_flow)
        return m.count;
    if (problem->at_rest &&
        (identity || (learned && !problem->is_points && allows(&m, OPT_DAMPING, false))))
        offer_passive(&m);
    if (learned || (identity && !problem->at_rest))
        offer_modal(&m, learned);
    if (!problem->at_rest && (problem->is_points || !learned) &&
        !fsi_is(m.options, OPT_DAMPING, "state"))
        offer_free_motion(&m);
    if (!learned)
        offer_constant(&m);
    return m.count;
}
