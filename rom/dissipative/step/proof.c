#include "rom/dissipative/step/proof.h"

#include "rom/dissipative/step/confinement.h"
#include "rom/dissipative/terms/terms.h"

/* Whether E is the same wherever the drift takes x. */
static bool is_rigid(const fsi_dissipative *model, const double *drift)
{
    bool rigid = model->l % 2 == 0 && fsi_energy_is(&model->energy, FSI_TRANSLATION_INVARIANT);
    for (long j = 2; j < model->l; j++)
        rigid = rigid && drift[j] == drift[j % 2];
    return rigid;
}

/* NULL if there is none. */
static const char *find_instability(const fsi_dissipative *model, const double *drift)
{
    const fsi_dissipative_term *terms[FSI_MAX_MODEL_TERMS];
    for (long k = 0, count = fsi_terms_of(model, terms); k < count; k++)
        if (terms[k]->instability && terms[k]->instability(model))
            return terms[k]->instability(model);
    if (!fsi_energy_is(&model->energy, FSI_NONNEGATIVE))
        return "none: the energy is not bounded below, so V bounds nothing";
    if (drift && !is_rigid(model, drift))
        return "none: the drift is not a rigid translation that leaves the energy alone, so x and "
               "V grow with it without bound";
    return NULL;
}

static const char *describe_confinement(fsi_confinement confinement, bool drifts)
{
    switch (confinement) {
    case FSI_CONFINED:
        return drifts ? "That bounds x about its drift, but the drift itself has no bound"
                      : "That bounds x, since E grows in every direction in which x can move";
    case FSI_SHAPE_CONFINED:
        return "That bounds the size of the body. V does not bound x itself, since the body can "
               "travel without changing E";
    default:
        return "V does not bound x here: E does not grow in every direction in which x can move, "
               "so x may grow without limit";
    }
}

fsi_status fsi_prove_dissipative(fsi_ctx *ctx, const fsi_dissipative *model, const double *drift,
                                 fsi_certificate *out)
{
    fsi_confinement confinement;
    out->statement = find_instability(model, drift);
    if (out->statement)
        return FSI_OK;
    FSI_TRY(fsi_confinement_of(ctx, model, &confinement));
    out->guarantee = FSI_GLOBALLY_STABLE;
    out->bounds_x = confinement == FSI_CONFINED && !drift;
    FSI_GOT(out->statement =
                fsi_format(ctx,
                           "global: the energy V = |z|^2/2 + E(x) never grows, from any start. %s. "
                           "None of this says how accurate a forecast is",
                           describe_confinement(confinement, drift != NULL)));
    return FSI_OK;
}
