#include "rom/selection/candidate.h"

static bool is_same(const fsi_candidate *a, const fsi_candidate *b)
{
    bool same = a->family == b->family;
    for (int k = 0; k < FSI_KEY_SIZE; k++)
        same = same && a->key[k] == b->key[k];
    return same;
}

void fsi_propose(fsi_candidate_list *list, fsi_candidate candidate)
{
    const bool has_allowed_size = candidate.p >= 1 && (!list->asked || candidate.p <= list->asked);
    if (list->status != FSI_OK || !has_allowed_size || list->count == FSI_MAX_CANDIDATES)
        return;
    for (long k = 0; k < list->count; k++)
        if (is_same(&list->items[k], &candidate))
            return;
    void *copy = fsi_alloc(list->ctx, 1, candidate.form_size);
    if (!copy) {
        list->status = FSI_FAILED;
        return;
    }
    candidate.form = memcpy(copy, candidate.form, candidate.form_size);
    list->items[list->count++] = candidate;
}

/* A known force says more of a decay than the data do. And the dissipative model knows that series
 * start at rest, so that it can forecast a new one from a single sample. */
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
