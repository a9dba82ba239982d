/* Driving a flow simulation: its samples, field dumps, history and checkpoints. */
#include "cli/pipeline/flow_saver.h"
#include "cli/pipeline/pipeline.h"
#include "cli/pipeline/recorder.h"
#include "cli/pipeline/spool.h"
#include "cli/pipeline/stale.h"
#include "ib2d/case/settings.h"
#include "ib2d/case/shapes.h"
#include "ib2d/step/advice.h"
#include "ib2d/step/state.h"
#include "postproc/export/fields.h"
#include "shared/options/record.h"

#include <unistd.h>

typedef struct {
    const fsi_case *c;
    fsi_fom_job *job;
    fsi_sim *sim;
    long series; /* being simulated; only the first has fields and a history */
    long every, dump_every;
    bool hdf5, vtk;
    fsi_spool spool;
    fsi_flow_saver flow;
    fsi_recorder recorder;
    fsi_provenance made;
    const char *checkpoint, *fingerprint;
} driver;

static fsi_status save_sample(fsi_ctx *ctx, driver *d)
{
    const long n = fsi_min(d->sim->now.n, d->spool.width / 2 - 1),
               stride = fsi_int(&d->c->options, OPT_POINT_STRIDE);
    d->spool.row[0] = (double)d->sim->now.step;
    d->spool.row[1] = fsi_sim_clock(d->sim);
    fsi_mat_copy((fsi_mat){d->sim->now.X, n, 2, 2 * stride, false},
                 fsi_view(d->spool.row + 2, n, 2));
    FSI_TRY(fsi_flow_saver_append(ctx, &d->flow, d->sim));
    return fsi_spool_append(ctx, &d->spool);
}

static fsi_status observe(fsi_ctx *ctx, driver *d)
{
    const long step = d->sim->now.step;
    if (step % d->every == 0)
        FSI_TRY(save_sample(ctx, d));
    if (d->series == 0 && d->job->history)
        FSI_TRY(fsi_record_step(ctx, &d->recorder, d->sim));
    if (d->series > 0 || !(d->hdf5 || d->vtk) || step % d->dump_every != 0)
        return FSI_OK;
    fsi_snapshot snapshot;
    FSI_TRY(fsi_sim_snapshot(ctx, d->sim, &snapshot));
    if (d->hdf5)
        FSI_TRY(
            fsi_dump_hdf5(ctx, d->job->fields_folder, step / d->dump_every, &snapshot, d->made));
    return d->vtk ? fsi_dump_vtk(ctx, d->job->fields_folder, step / d->dump_every, &snapshot,
                                 &d->c->options)
                  : FSI_OK;
}

static fsi_status index_fields(fsi_ctx *ctx, const driver *d)
{
    fsi_snapshot snapshot;
    if (d->series > 0 || !d->hdf5)
        return FSI_OK;
    FSI_TRY(fsi_sim_snapshot(ctx, d->sim, &snapshot));
    return fsi_write_xdmf(ctx, d->job->fields_folder, d->sim->now.step / d->dump_every + 1,
                          d->sim->start_time, (double)d->dump_every * d->sim->fluid.dt, &snapshot,
                          d->sim->scalar.C != NULL);
}

enum { SERIES, ROWS, HASH_HIGH, HASH_LOW, SECONDS, PLACE_SIZE };

static fsi_status save_checkpoint(fsi_ctx *ctx, driver *d)
{
    const double place[PLACE_SIZE] = {(double)d->series, (double)d->spool.rows,
                                      (double)(d->spool.hash >> 32U),
                                      (double)(d->spool.hash & 0xFFFFFFFFU), d->job->seconds};
    FSI_TRY(index_fields(ctx, d));
    FSI_TRY(fsi_spool_sync(ctx, &d->spool));
    fsi_block *mark = fsi_mark(ctx);
    fsi_store *store;
    FSI_TRY(fsi_store_create(ctx, d->checkpoint, "simulation checkpoint",
                             (fsi_provenance){.options = d->fingerprint, .seed = d->made.seed},
                             &store));
    fsi_store_put_vector(store, "place", PLACE_SIZE, place);
    FSI_TRY(fsi_flow_saver_checkpoint(ctx, &d->flow, store));
    FSI_TRY(fsi_sim_save(ctx, d->sim, store));
    if (d->job->history)
        fsi_history_save(d->job->history, store);
    FSI_TRY(fsi_store_commit(ctx, store));
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status resume(fsi_ctx *ctx, driver *d)
{
    fsi_store *store;
    fsi_provenance made;
    double place[PLACE_SIZE];
    FSI_TRY(fsi_store_open(ctx, d->checkpoint, "simulation checkpoint", &store));
    FSI_TRY(fsi_store_provenance(ctx, store, &made));
    FSI_TRY(fsi_require_same_record(ctx, d->job->path, made.options, d->fingerprint));
    FSI_TRY(fsi_store_fill(ctx, store, "place", fsi_view(place, 1, PLACE_SIZE)));
    for (long k = 0; k < PLACE_SIZE; k++)
        if (!(place[k] >= 0 && place[k] < (k == SERIES ? (double)d->job->series : 1e15)))
            return fsi_store_damaged(ctx, store, "place");
    d->series = (long)place[SERIES];
    d->job->seconds = place[SECONDS];
    if (d->series > 0)
        FSI_TRY(fsi_sim_new(ctx, &d->c->options, d->c->folder, d->series, &d->sim));
    FSI_TRY(fsi_sim_restore(ctx, d->sim, store));
    if (d->job->history)
        FSI_TRY(fsi_history_restore(ctx, d->job->history, store));
    if (d->sim->now.step > d->job->steps)
        return FSI_REFUSE(ctx,
                          "%s: the checkpoint is at step %ld, past the %ld steps asked for; ask "
                          "for more, or run without --resume",
                          d->job->path, d->sim->now.step, d->job->steps);
    FSI_TRY(fsi_flow_saver_begin(ctx, &d->flow, store, (long)place[ROWS]));
    fsi_store_close(store);
    FSI_TRY(fsi_spool_open(ctx, d->job->path, d->spool.width - 2, &d->spool));
    return fsi_spool_rewind(ctx, &d->spool, (long)place[ROWS],
                            (uint64_t)place[HASH_HIGH] << 32U | (uint64_t)place[HASH_LOW]);
}

static fsi_status start_afresh(fsi_ctx *ctx, driver *d)
{
    FSI_TRY(fsi_remove_stale_fields(ctx, d->job->path, d->job->fields_folder));
    if (d->job->for_report)
        FSI_TRY(fsi_remove_stale_models(ctx, d->job->path, d->job->fields_folder));
    unlink(d->checkpoint);
    FSI_TRY(fsi_spool_open(ctx, d->job->path, d->spool.width - 2, &d->spool));
    FSI_TRY(fsi_spool_rewind(ctx, &d->spool, 0, FSI_HASH_START));
    FSI_TRY(fsi_flow_saver_begin(ctx, &d->flow, NULL, 0));
    return observe(ctx, d);
}

/* The last checkpoint comes before the odd last sample, so that a finished run can be extended. */
static fsi_status run_series(fsi_ctx *ctx, driver *d)
{
    fsi_fom_job *job = d->job;
    double saved = fsi_seconds();
    while (d->sim->now.step < job->steps && !fsi_stopping(ctx)) {
        const double before = fsi_seconds();
        const fsi_status status = fsi_sim_step(ctx, d->sim);
        job->blew_up = status != FSI_OK && !fsi_must_give_up(ctx);
        FSI_TRY(status);
        const double after = fsi_seconds();
        job->seconds += after - before;
        FSI_TRY(observe(ctx, d));
        fsi_progress(ctx, "simulating",
                     ((double)d->series + (double)d->sim->now.step / (double)job->steps) /
                         (double)job->series);
        if (after - saved >= fsi_real(&d->c->options, OPT_CHECKPOINT_SECONDS)) {
            FSI_TRY(save_checkpoint(ctx, d));
            saved = fsi_seconds();
        }
    }
    FSI_TRY(save_checkpoint(ctx, d));
    if (d->sim->now.step < job->steps)
        return FSI_INTERRUPT(ctx);
    if (d->series == 0 && job->history)
        FSI_TRY(fsi_record_end(ctx, &d->recorder, d->sim));
    return d->sim->now.step % d->every ? save_sample(ctx, d) : FSI_OK;
}

/* A case that is only looked at need not fill the disk with every step. */
static void plan_output(const fsi_ctx *ctx, driver *d)
{
    const fsi_options *options = &d->c->options;
    const long steps = d->job->steps, dump = fsi_int(options, OPT_PRINT_DUMP), n = d->sim->now.n,
               stride = fsi_int(options, OPT_POINT_STRIDE);
    const double most_bytes = 256e6, bytes = 16 * (double)(n + 1) * (double)steps;
    d->spool.width = 2 + 2 * fsi_max(1, (n + stride - 1) / stride);
    d->every = fsi_int_or(options, OPT_EVERY, 1);
    if (!fsi_given(options, OPT_EVERY) && d->job->for_report && !options->has_rom &&
        bytes > most_bytes) {
        d->every = dump > 0 ? dump : (long)ceil(bytes / most_bytes);
        fsi_notice(
            ctx,
            "%s: every step would take %.2g GB, so one in %ld is saved; --every overrides this",
            d->job->path, bytes / 1e9, d->every);
    }
    const bool both = fsi_is(options, OPT_FIELDS, "both");
    d->hdf5 = both || fsi_is(options, OPT_FIELDS, "hdf5") ||
              (!fsi_given(options, OPT_FIELDS) && d->job->for_report && dump > 0);
    d->vtk = both || fsi_is(options, OPT_FIELDS, "vtk");
    d->dump_every = dump > 0                             ? dump
                    : fsi_given(options, OPT_PRINT_DUMP) ? steps + 1
                                                         : fsi_max(1, steps / 50);
}

/* All that must not change across a resume. One series may be made longer. */
static fsi_status take_fingerprint(fsi_ctx *ctx, driver *d)
{
    const char *files;
    FSI_TRY(fsi_options_record(ctx, &d->c->options, "fom", &d->made.options));
    FSI_TRY(fsi_case_checksums(ctx, d->c, d->job->path, &files));
    char *record =
        fsi_format(ctx,
                   "%s%sthe command = %s\nevery = %ld\nthe steps between dumps = %ld\nthe steps of "
                   "each series = %ld\n",
                   d->made.options, files, d->job->for_report ? "run" : "simulate", d->every,
                   (d->hdf5 || d->vtk) && d->dump_every <= d->job->steps ? d->dump_every : 0,
                   d->job->series > 1 ? d->job->steps : 0);
    FSI_GOT(record);
    if (d->flow.grid.values > 0)
        FSI_GOT(record = fsi_format(ctx, "%srom.flow = %s\n", record,
                                    fsi_string(&d->c->options, OPT_FLOW)));
    fsi_drop_line(record, "fom.steps");
    fsi_drop_line(record, "fom.Tfinal");
    fsi_drop_line(record, "fom.every");
    fsi_drop_line(record, "fom.checkpoint_seconds");
    d->fingerprint = record;
    d->made.seed = fsi_int(&d->c->options, OPT_DATA_SEED);
    return FSI_OK;
}

static fsi_status set_up(fsi_ctx *ctx, driver *d)
{
    const fsi_options *options = &d->c->options;
    fsi_fom_job *job = d->job;
    job->series = fsi_given(options, OPT_SHAPE) ? fsi_shape_count(options) : 1;
    FSI_TRY(fsi_trajectory_check_path(ctx, job->path, job->series));
    if (job->series > 1)
        FSI_TRY(fsi_require(ctx, options, OPT_POINTS, d->c->folder));
    FSI_TRY(fsi_sim_new(ctx, options, d->c->folder, 0, &d->sim));
    FSI_TRY(fsi_case_steps(ctx, options, d->c->folder, d->sim->start_time, &job->steps));
    FSI_TRY(fsi_sim_advise(ctx, options, d->sim));
    plan_output(ctx, d);
    FSI_TRY(fsi_flow_saver_new(ctx, options, d->sim, job->path, &d->flow));
    FSI_TRY(take_fingerprint(ctx, d));
    if (job->for_report)
        FSI_TRY(fsi_recorder_new(ctx, options, d->sim, job->steps, &d->recorder));
    job->history = d->recorder.history;
    FSI_TRY(fsi_claim(ctx, job->path));
    FSI_GOT(d->checkpoint = fsi_companion(ctx, job->path, "checkpoint"));
    return fsi_on(options, OPT_RESUME) && fsi_is_file(d->checkpoint) ? resume(ctx, d)
                                                                     : start_afresh(ctx, d);
}

static fsi_status write_trajectory(fsi_ctx *ctx, driver *d)
{
    fsi_trajectory labels = {.is_points = true, .made = d->made};
    fsi_name_units(&d->c->options, &labels);
    FSI_TRY(
        fsi_flow_saver_finish(ctx, &d->flow, fsi_sample_count(d->job->steps, d->every), d->made));
    return fsi_spool_finish(ctx, &d->spool, fsi_sample_count(d->job->steps, d->every), &labels,
                            &d->c->options);
}

/* After a blow-up or a failure of a hook, keep what there is and still report it. */
static fsi_status keep_steps_so_far(fsi_ctx *ctx, driver *d, fsi_status status)
{
    const char *reason = fsi_format(ctx, "%s", ctx->message);
    FSI_GOT(reason);
    d->job->blew_up = false;
    if (d->sim->now.step % d->every)
        FSI_TRY(save_sample(ctx, d));
    FSI_TRY(index_fields(ctx, d));
    FSI_TRY(write_trajectory(ctx, d));
    d->job->blew_up = true;
    d->job->steps = d->sim->now.step;
    fsi_set_message(ctx, "%s. The steps before it are in %s", reason, d->job->path);
    return status;
}

static void remark_on_scripts(const fsi_ctx *ctx, const driver *d)
{
    const double *seconds = d->sim->hooks.script_seconds, worth_saying = 1;
    if (seconds && *seconds > fmax(worth_saying, d->job->seconds / 2))
        fsi_notice(ctx,
                   "%s: its scripts took %.0f%% of the run. The same law as a function in "
                   "hooks.lua is much faster; so is a key of case.ini, if the law is exactly one "
                   "of the three in docs/hooks.md",
                   d->c->folder, 100 * *seconds / d->job->seconds);
}

fsi_status fsi_simulate_flow(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job)
{
    driver d = {.c = c, .job = job};
    FSI_TRY(set_up(ctx, &d));

    fsi_block *mark = fsi_mark(ctx);
    for (;;) {
        const fsi_status status = run_series(ctx, &d);
        if (job->blew_up)
            return keep_steps_so_far(ctx, &d, status);
        FSI_TRY(status);
        if (d.series == 0)
            remark_on_scripts(ctx, &d);
        if (++d.series == job->series)
            return write_trajectory(ctx, &d);
        fsi_release(ctx, mark);
        FSI_TRY(fsi_sim_new(ctx, &c->options, c->folder, d.series, &d.sim));
        FSI_TRY(observe(ctx, &d));
    }
}
