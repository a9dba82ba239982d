#include "rom/fit/candidate.h"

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

bool fsi_allows_constant_coupling(const fsi_problem *problem)
{
    return !fsi_is(problem->options, OPT_COUPLING, "flow") &&
           !fsi_is(problem->options, OPT_LEAK, "yes");
}

bool fsi_allows_damping(const fsi_problem *problem, bool by_state)
{
    return !fsi_is(problem->options, OPT_DAMPING, by_state ? "constant" : "state");
}
