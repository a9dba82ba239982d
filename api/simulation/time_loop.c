#include "api/simulation/time_loop.h"

#include "api/simulation/flow_writer.h"
#include "api/simulation/history_writer.h"
#include "api/simulation/old_outputs.h"
#include "api/simulation/output_times.h"
#include "api/simulation/report_recorder.h"
#include "api/simulation/sample_file.h"
#include "ib2d/checkpoint.h"
#include "ib2d/setup/shapes.h"
#include "ib2d/simulation.h"
#include "ib2d/snapshot.h"
#include "ib2d/steppers/control.h"
#include "postproc/export/fields.h"
#include "shared/options/record.h"

#include <unistd.h>

typedef struct {
    const fsi_case *c;
    fsi_fom_job *job;
    fsi_sim *sim;
    long series; /* being simulated; only the first has fields and a history */
    fsi_output_times times;
    fsi_gauges *gauges; /* NULL if nothing reads them */
    fsi_history_writer history;
    fsi_sample_file samples;
    fsi_flow_writer flow;
    fsi_recorder recorder;
    fsi_provenance made;
    const char *checkpoint, *fingerprint;
} driver;

static fsi_status save_sample(fsi_ctx *ctx, driver *d)
{
    const long n = fsi_min(d->sim->system.structure.n_shown, d->samples.width / 2 - 1),
               stride = fsi_int(&d->c->options, OPT_POINT_STRIDE);
    d->samples.row[0] = (double)d->sim->system.now.step;
    d->samples.row[1] = fsi_clock(&d->sim->system);
    fsi_mat_copy((fsi_mat){d->sim->system.now.X, n, 2, 2 * stride, false},
                 fsi_view(d->samples.row + 2, n, 2));
    if (d->series == 0)
        FSI_TRY(fsi_history_writer_append(ctx, &d->history, d->sim));
    FSI_TRY(fsi_flow_writer_append(ctx, &d->flow, d->sim));
    return fsi_sample_file_append(ctx, &d->samples);
}

static fsi_status dump_fields(fsi_ctx *ctx, const driver *d)
{
    const long number = fsi_intervals_passed(d->times.dump, d->sim);
    const fsi_snapshot snapshot = fsi_sim_snapshot(d->sim);
    if (d->times.hdf5)
        FSI_TRY(fsi_dump_hdf5(ctx, d->job->fields_folder, number, &snapshot, d->made));
    return d->times.vtk
               ? fsi_dump_vtk(ctx, d->job->fields_folder, number, &snapshot, &d->c->options)
               : FSI_OK;
}

static fsi_status observe(fsi_ctx *ctx, driver *d)
{
    const bool is_sampled = fsi_is_due(d->times.sample, d->sim);
    if (d->series == 0 && d->gauges)
        fsi_follow_bodies(d->gauges, &d->sim->system);
    if (is_sampled)
        FSI_TRY(save_sample(ctx, d));
    if (d->series > 0)
        return FSI_OK;
    if (d->job->history)
        fsi_record_step(&d->recorder, d->sim);
    if (d->job->history &&
        (d->sim->system.fixed_step > 0 || is_sampled)) /* frames are even in time */
        fsi_record_frame(&d->recorder, d->sim,
                         d->sim->system.fixed_step > 0
                             ? d->sim->system.now.step
                             : fsi_intervals_passed(d->times.sample, d->sim));
    return (d->times.hdf5 || d->times.vtk) && fsi_is_due(d->times.dump, d->sim)
               ? dump_fields(ctx, d)
               : FSI_OK;
}

static fsi_status index_fields(fsi_ctx *ctx, const driver *d)
{
    if (d->series > 0 || !d->times.hdf5)
        return FSI_OK;
    const fsi_snapshot snapshot = fsi_sim_snapshot(d->sim);
    return fsi_write_xdmf(ctx, d->job->fields_folder,
                          fsi_intervals_passed(d->times.dump, d->sim) + 1,
                          d->sim->system.start_time, fsi_interval_duration(d->times.dump, d->sim),
                          &snapshot, d->sim->system.concentration.C != NULL);
}

static fsi_mat turns_of(const fsi_gauges *gauges)
{
    return fsi_view(gauges->turns, gauges->pieces.count, 1);
}

enum { SERIES, ROWS, HASH_HIGH, HASH_LOW, SECONDS, PLACE_SIZE };

static fsi_status save_checkpoint(fsi_ctx *ctx, driver *d)
{
    const double place[PLACE_SIZE] = {(double)d->series, (double)d->samples.rows,
                                      (double)(d->samples.hash >> 32U),
                                      (double)(d->samples.hash & 0xFFFFFFFFU), d->job->seconds};
    FSI_TRY(index_fields(ctx, d));
    FSI_TRY(fsi_sample_file_sync(ctx, &d->samples));
    fsi_block *mark = fsi_mark(ctx);
    fsi_store *store;
    FSI_TRY(fsi_store_create(ctx, d->checkpoint, "simulation checkpoint",
                             (fsi_provenance){.options = d->fingerprint, .seed = d->made.seed},
                             &store));
    fsi_store_put_vector(store, "place", PLACE_SIZE, place);
    FSI_TRY(fsi_flow_writer_checkpoint(ctx, &d->flow, store));
    FSI_TRY(fsi_history_writer_checkpoint(ctx, &d->history, store));
    if (d->gauges)
        fsi_store_put_matrix(store, "turns", turns_of(d->gauges));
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
    if (d->gauges && fsi_store_has(store, "turns"))
        FSI_TRY(fsi_store_fill(ctx, store, "turns", turns_of(d->gauges)));
    if (fsi_share_done(&d->times, d->sim) > 1)
        return FSI_REFUSE(
            ctx,
            "%s: the checkpoint is at step %ld (t = %g), past the end that is asked for; ask "
            "for more, or run without --resume",
            d->job->path, d->sim->system.now.step, fsi_clock(&d->sim->system));
    FSI_TRY(fsi_flow_writer_begin(ctx, &d->flow, store, (long)place[ROWS]));
    FSI_TRY(fsi_history_writer_begin(ctx, &d->history, store));
    fsi_store_close(store);
    FSI_TRY(fsi_sample_file_open(ctx, d->job->path, d->samples.width - 2, &d->samples));
    return fsi_sample_file_rewind(ctx, &d->samples, (long)place[ROWS],
                                  (uint64_t)place[HASH_HIGH] << 32U | (uint64_t)place[HASH_LOW]);
}

static fsi_status start_afresh(fsi_ctx *ctx, driver *d)
{
    FSI_TRY(fsi_remove_old_fields(ctx, d->job->path, d->job->fields_folder));
    if (d->job->for_report)
        FSI_TRY(fsi_remove_old_models(ctx, d->job->path, d->job->fields_folder));
    unlink(d->checkpoint);
    FSI_TRY(fsi_sample_file_open(ctx, d->job->path, d->samples.width - 2, &d->samples));
    FSI_TRY(fsi_sample_file_rewind(ctx, &d->samples, 0, FSI_HASH_START));
    FSI_TRY(fsi_flow_writer_begin(ctx, &d->flow, NULL, 0));
    FSI_TRY(fsi_history_writer_begin(ctx, &d->history, NULL));
    return observe(ctx, d);
}

/* The last checkpoint comes before the odd last sample, so that a finished run can be extended. */
static fsi_status run_series(fsi_ctx *ctx, driver *d)
{
    fsi_fom_job *job = d->job;
    double saved = fsi_seconds();
    while (fsi_share_done(&d->times, d->sim) < 1 && !fsi_stopping(ctx)) {
        const double before = fsi_seconds();
        const fsi_status status = fsi_sim_step(ctx, d->sim);
        job->blew_up = status != FSI_OK && !fsi_must_give_up(ctx);
        FSI_TRY(status);
        const double after = fsi_seconds();
        job->seconds += after - before;
        FSI_TRY(observe(ctx, d));
        fsi_progress(ctx, "simulating",
                     ((double)d->series + fsi_share_done(&d->times, d->sim)) / (double)job->series);
        if (after - saved >= fsi_real(&d->c->options, OPT_CHECKPOINT_SECONDS)) {
            FSI_TRY(save_checkpoint(ctx, d));
            saved = fsi_seconds();
        }
    }
    FSI_TRY(save_checkpoint(ctx, d));
    if (fsi_share_done(&d->times, d->sim) < 1)
        return FSI_INTERRUPT(ctx);
    if (d->series == 0 && job->history)
        fsi_record_end(&d->recorder, d->sim);
    fsi_sim_review(ctx, d->sim);
    return fsi_is_due(d->times.sample, d->sim) ? FSI_OK : save_sample(ctx, d);
}

/* All that must not change across a resume. One series may be made longer. */
static fsi_status take_fingerprint(fsi_ctx *ctx, driver *d)
{
    const char *files;
    FSI_TRY(fsi_options_record(ctx, &d->c->options, "fom", &d->made.options));
    FSI_TRY(fsi_case_checksums(ctx, d->c, d->job->path, &files));
    const char *times = fsi_record_output_times(ctx, &d->times, d->sim, d->job->series);
    FSI_GOT(times);
    char *record = fsi_format(ctx, "%s%sthe command = %s\n%s", d->made.options, files,
                              d->job->for_report ? "run" : "simulate", times);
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

static fsi_status set_up_history(fsi_ctx *ctx, driver *d)
{
    const fsi_options *options = &d->c->options;
    fsi_fom_job *job = d->job;
    if (!job->history_path && fsi_given(options, OPT_PROBES))
        fsi_notice(ctx, "%s: probes has no effect without --history FILE",
                   fsi_origin(options, OPT_PROBES));
    if (!job->history_path)
        return FSI_OK;
    FSI_NEW(ctx, d->gauges, 1);
    FSI_TRY(fsi_gauges_new(ctx, options, d->sim->folder, &d->sim->system, d->gauges));
    if (d->gauges->width == 0 && !job->for_report)
        return FSI_REFUSE(
            ctx,
            "--history: the case has neither a body nor probes; add one, or leave the flag out");
    d->history = (fsi_history_writer){.path = d->gauges->width > 0 ? job->history_path : NULL,
                                      .gauges = d->gauges};
    if (job->for_report)
        FSI_TRY(fsi_recorder_new(ctx, options, d->sim, d->gauges,
                                 d->sim->system.fixed_step > 0 ? d->times.steps : 0, &d->recorder));
    job->history = d->recorder.history;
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
    FSI_TRY(fsi_plan_output_times(ctx, options, job, d->sim, &d->times));
    FSI_TRY(fsi_sim_advise(ctx, options, d->sim));
    const fsi_structure *structure = &d->sim->system.structure;
    for (long k = 0; job->on_body && k < structure->n_bodies; k++)
        job->on_body(structure->bodies[k].name, structure->bodies[k].summary);
    const long stride = fsi_int(options, OPT_POINT_STRIDE);
    d->samples.width = 2 + 2 * fsi_max(1, (structure->n_shown + stride - 1) / stride);
    FSI_TRY(fsi_flow_writer_new(ctx, options, d->sim, job->path, &d->flow));
    FSI_TRY(take_fingerprint(ctx, d));
    FSI_TRY(set_up_history(ctx, d));
    FSI_TRY(fsi_claim(ctx, job->path));
    FSI_GOT(d->checkpoint = fsi_companion(ctx, job->path, "checkpoint"));
    return fsi_on(options, OPT_RESUME) && fsi_is_file(d->checkpoint) ? resume(ctx, d)
                                                                     : start_afresh(ctx, d);
}

static void count_work(const fsi_sim *sim, fsi_fom_job *job)
{
    const fsi_work_done work = fsi_work_of(sim->control);
    job->steps = sim->system.now.step;
    job->repeats = work.repeats;
    job->solves = work.solves;
    job->implicit_steps = work.implicit_steps;
    job->shortest_step = work.shortest_step;
    job->longest_step = work.longest_step;
}

static fsi_status write_trajectory(fsi_ctx *ctx, driver *d)
{
    const long samples = fsi_planned_samples(&d->times, d->sim);
    fsi_trajectory labels = {.is_points = true, .made = d->made};
    count_work(d->sim, d->job);
    fsi_name_units(&d->c->options, &labels);
    FSI_TRY(fsi_flow_writer_finish(ctx, &d->flow, samples, d->made));
    FSI_TRY(fsi_history_writer_finish(ctx, &d->history));
    return fsi_sample_file_finish(ctx, &d->samples, samples, &labels, &d->c->options);
}

/* After a blow-up or a failure of a hook, keep what there is and still report it. */
static fsi_status keep_steps_so_far(fsi_ctx *ctx, driver *d, fsi_status status)
{
    const char *reason = fsi_format(ctx, "%s", ctx->message);
    FSI_GOT(reason);
    d->job->blew_up = false;
    if (!fsi_is_due(d->times.sample, d->sim))
        FSI_TRY(save_sample(ctx, d));
    FSI_TRY(index_fields(ctx, d));
    FSI_TRY(write_trajectory(ctx, d));
    d->job->blew_up = true;
    fsi_set_message(ctx, "%s. The steps before it are in %s", reason, d->job->path);
    return status;
}

static void remark_on_scripts(const fsi_ctx *ctx, const driver *d)
{
    const double seconds = d->sim->hooks.script_seconds, worth_saying = 1;
    if (seconds > fmax(worth_saying, d->job->seconds / 2))
        fsi_notice(ctx,
                   "%s: its scripts took %.0f%% of the run. The same law as a function in "
                   "hooks.lua is much faster; so is a key of case.ini, if the law is exactly one "
                   "of the three in docs/hooks.md",
                   d->c->folder, 100 * seconds / d->job->seconds);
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
