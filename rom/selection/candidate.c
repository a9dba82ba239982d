#include "rom/selection/candidate.h"

static bool is_same(const fsi_candidate *a, const fsi_candidate *b)
{
    return a->family == b->family && a->size == b->size && a->degree == b->degree &&
           a->features == b->features && a->ridge == b->ridge;
}

void fsi_offer(fsi_menu *menu, fsi_candidate candidate, long p)
{
    for (long k = 0; k < menu->count; k++)
        if (is_same(&menu->list[k], &candidate))
            return;
    if (p >= 1 && (!menu->asked || p <= menu->asked) && menu->count < FSI_MOST_CANDIDATES)
        menu->list[menu->count++] = candidate;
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
