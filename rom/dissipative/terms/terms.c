#include "rom/dissipative/terms/terms.h"

extern const fsi_dissipative_term fsi_operator_term, fsi_constant_coupling_term,
    fsi_flow_coupling_term, fsi_damping_term, fsi_leak_term;

const fsi_dissipative_term *const fsi_dissipative_terms[] = {
    &fsi_operator_term,      &fsi_constant_coupling_term,
    &fsi_flow_coupling_term, &fsi_damping_term,
    &fsi_leak_term,          NULL};

long fsi_terms_of(const fsi_dissipative *model,
                  const fsi_dissipative_term *terms[FSI_MAX_MODEL_TERMS])
{
    long count = 0;
    for (const fsi_dissipative_term *const *term = fsi_dissipative_terms; *term; term++)
        if (fsi_weight_of(model, (*term)->weight).a)
            terms[count++] = *term;
    return count;
}
