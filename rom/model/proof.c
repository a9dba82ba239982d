#include "rom/model/proof.h"

#include "rom/terms/terms.h"

const char *fsi_objection(const fsi_model *model)
{
    const fsi_model_term *terms[FSI_MOST_MODEL_TERMS];
    for (long k = 0, count = fsi_terms_of(model, terms); k < count; k++)
        if (terms[k]->objection && terms[k]->objection(model))
            return terms[k]->objection(model);
    if (!fsi_energy_is(&model->energy, FSI_NONNEGATIVE))
        return "none: the energy is not bounded below, so V bounds nothing";
    return NULL;
}

bool fsi_drift_is_rigid(const fsi_model *model, const double *drift)
{
    bool rigid = model->l % 2 == 0 && fsi_energy_is(&model->energy, FSI_TRANSLATION_INVARIANT);
    for (long j = 2; j < model->l; j++)
        rigid = rigid && drift[j] == drift[j % 2];
    return rigid;
}

void fsi_state_guarantee(const fsi_model *model, const double *drift, fsi_certificate *certificate)
{
    certificate->statement = fsi_objection(model);
    if (certificate->statement)
        return;
    certificate->guarantee = FSI_GLOBALLY_STABLE;
    certificate->statement = drift
                                 ? "global: V = |z|^2/2 + E(x) never grows, from any start, in the "
                                   "frame that moves with the drift"
                                 : "global: V = |z|^2/2 + E(x) never grows, from any start";
}
