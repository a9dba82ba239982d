#include "api/models/training.h"

#include "api/cases/folders.h"
#include "rom/assessment/model_warnings.h"
#include "rom/parameters/responses.h"

fsi_status fsi_set_up_training(fsi_ctx *ctx, const char *case_name, const fsi_options *given,
                               fsi_train_job *out)
{
    fsi_case *c = NULL;
    if (case_name) {
        FSI_TRY(fsi_open_case(ctx, case_name, given, &c));
        FSI_TRY(fsi_case_prepare(ctx, c, NULL, &c));
    }
    *out = (fsi_train_job){.options = c ? &c->options : given};
    return fsi_case_force(ctx, c, out->options, &out->force);
}

void fsi_warn_of_training(fsi_ctx *ctx, const char *where, const fsi_forecaster *model)
{
    fsi_warn_of_model(ctx, where, model);
    fsi_warn_of_regimes(ctx, where, model, NULL);
}
