#include "rom/selection/candidate.h"

static bool is_same(const fsi_candidate *a, const fsi_candidate *b)
{
    bool same = a->family == b->family;
    for (int k = 0; k < FSI_KEY_SIZE; k++)
        same = same && a->key[k] == b->key[k];
    return same;
}

void fsi_offer(fsi_menu *menu, fsi_candidate candidate)
{
    const bool has_allowed_size = candidate.p >= 1 && (!menu->asked || candidate.p <= menu->asked);
    if (menu->status != FSI_OK || !has_allowed_size || menu->count == FSI_MOST_CANDIDATES)
        return;
    for (long k = 0; k < menu->count; k++)
        if (is_same(&menu->items[k], &candidate))
            return;
    void *copy = fsi_alloc(menu->ctx, 1, candidate.form_size);
    if (!copy) {
        menu->status = FSI_FAILED;
        return;
    }
    candidate.form = memcpy(copy, candidate.form, candidate.form_size);
    menu->items[menu->count++] = candidate;
}

/* A known force says more of a decay than the data do. And the other models know that series start
 * at rest, so that one sample is enough to forecast another. */
bool fsi_readout_may_decay(const fsi_problem *problem)
{
    return problem->needs_readout ||
           (fsi_force_is_learned(problem) && !(problem->at_rest && problem->data.count > 1));
}

bool fsi_allows_constant_coupling(const fsi_problem *problem)
{
    return !fsi_is(problem->options, OPT_COUPLING, "flow") &&
           !fsi_is(problem->options, OPT_LEAK, "yes");
}

bool fsi_allows_damping(const fsi_problem *problem, bool by_state)
{
    return !fsi_is(problem->options, OPT_DAMPING, by_state ? "constant" : "state");
}
