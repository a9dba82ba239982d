#include "shared/energy/laws.h"

const fsi_law *fsi_law_named(const char *name)
{
    static const fsi_law *const laws[] = {
        &fsi_spring_law,  &fsi_beam_law,   &fsi_noninvariant_beam_law,
        &fsi_bending_law, &fsi_target_law, &fsi_identity_law,
        &fsi_learned_law};
    for (long i = 0; i < FSI_COUNT(laws); i++)
        if (strcmp(laws[i]->name, name) == 0)
            return laws[i];
    return NULL;
}
