#include "rom/fit/checkpoint.h"

#include "shared/io/store.h"
#include "shared/options/record.h"
#include "shared/text/files.h"

#include <unistd.h>

static fsi_status take_values(fsi_ctx *ctx, const fsi_store *store, const fsi_training_state *state)
{
    fsi_mat stored;
    FSI_TRY(fsi_store_matrix(ctx, store, "state", state->values.rows, -1, &stored));
    if (stored.cols < state->min_columns)
        return fsi_store_damaged(ctx, store, "state");
    fsi_mat_copy(stored, fsi_cols(state->values, 0, fsi_min(state->values.cols, stored.cols)));
    return FSI_OK;
}

fsi_status fsi_load_training_state(fsi_ctx *ctx, const fsi_problem *problem,
                                   const fsi_training_state *state)
{
    const char *path = problem->checkpoint;
    if (path && !problem->resume) /* an earlier run's must not pass for this one's */
        unlink(path);
    if (!path || !fsi_is_file(path))
        return FSI_OK;
    fsi_block *mark = fsi_mark(ctx);
    fsi_store *store;
    fsi_provenance made;
    FSI_TRY(fsi_store_open(ctx, path, "training checkpoint", &store));
    FSI_TRY(fsi_store_provenance(ctx, store, &made));
    FSI_TRY(fsi_require_same_record(ctx, path, made.options, problem->fingerprint));
    if (fsi_store_number(store, "meaning", 0) == state->checksum)
        FSI_TRY(take_values(ctx, store, state));
    else
        fsi_notice(
            ctx,
            "%s: is from a release that trained such data differently, so training starts again",
            path);
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_save_training_state(fsi_ctx *ctx, const fsi_problem *problem,
                                   fsi_training_state *state)
{
    const char *path = problem->checkpoint;
    if (!path || !(fsi_stopping(ctx) || fsi_seconds() - state->saved >=
                                            fsi_real(problem->options, OPT_CHECKPOINT_SECONDS)))
        return FSI_OK;
    fsi_block *mark = fsi_mark(ctx);
    fsi_store *store;
    FSI_TRY(fsi_store_create(ctx, path, "training checkpoint",
                             (fsi_provenance){.options = problem->fingerprint,
                                              .seed = fsi_int(problem->options, OPT_SEED)},
                             &store));
    fsi_store_put_matrix(store, "state", state->values);
    fsi_store_put_number(store, "meaning", state->checksum);
    FSI_TRY(fsi_store_commit(ctx, store));
    fsi_release(ctx, mark);
    state->saved = fsi_seconds();
    return FSI_OK;
}
