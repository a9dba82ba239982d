#include "api/simulation/output_times.h"

#include "ib2d/settings/settings.h"

#include <float.h>

enum { USUAL_DUMPS = 50 };

static const double round_off = 1e-9, most_bytes = 256e6;
static const long endless = 1000000000000000;

fsi_interval fsi_sample_interval(const fsi_options *options, const fsi_sim *sim)
{
    return sim->system.fixed_step > 0 ? (fsi_interval){.steps = fsi_int_or(options, OPT_EVERY, 1)}
                                      : (fsi_interval){.time = fsi_real(options, OPT_SAVE_DT)};
}

/* A case that is only looked at need not fill the disk with every step. */
static void plan_in_steps(const fsi_ctx *ctx, const fsi_options *options, const fsi_fom_job *job,
                          const fsi_sim *sim, fsi_output_times *out)
{
    const long dump = fsi_int(options, OPT_PRINT_DUMP);
    const double bytes = 16 * (double)(sim->system.structure.n_shown + 1) * (double)out->steps;
    if (!fsi_given(options, OPT_EVERY) && job->for_report && !options->has_rom &&
        bytes > most_bytes) {
        out->sample.steps = dump > 0 ? dump : (long)ceil(bytes / most_bytes);
        fsi_notice(
            ctx,
            "%s: every step would take %.2g GB, so one in %ld is saved; --every overrides this",
            job->path, bytes / 1e9, out->sample.steps);
    }
    out->dump.steps = dump > 0                             ? dump
                      : fsi_given(options, OPT_PRINT_DUMP) ? out->steps + 1
                                                           : fsi_max(1, out->steps / USUAL_DUMPS);
}

static void plan_in_time(const fsi_options *options, fsi_output_times *out)
{
    const double interval = out->sample.time;
    out->steps = fsi_int_or(options, OPT_STEPS, endless);
    out->end = fsi_real_or(options, OPT_TFINAL, INFINITY);
    out->dump.time = fsi_real_or(
        options, OPT_DUMP_DT,
        fsi_given(options, OPT_PRINT_DUMP)
            ? FSI_HUGE
            : interval * fmax(1, floor(fsi_real(options, OPT_TFINAL) / (USUAL_DUMPS * interval) +
                                       round_off)));
}

fsi_status fsi_plan_output_times(fsi_ctx *ctx, const fsi_options *options, const fsi_fom_job *job,
                                 const fsi_sim *sim, fsi_output_times *out)
{
    const bool both = fsi_is(options, OPT_FIELDS, "both"),
               asks_for_dumps =
                   fsi_int(options, OPT_PRINT_DUMP) > 0 || fsi_given(options, OPT_DUMP_DT);
    *out = (fsi_output_times){
        .sample = fsi_sample_interval(options, sim),
        .hdf5 = both || fsi_is(options, OPT_FIELDS, "hdf5") ||
                (!fsi_given(options, OPT_FIELDS) && job->for_report && asks_for_dumps),
        .vtk = both || fsi_is(options, OPT_FIELDS, "vtk")};
    if (sim->system.fixed_step > 0) {
        FSI_TRY(fsi_case_steps(ctx, options, sim->folder, sim->system.start_time, &out->steps));
        plan_in_steps(ctx, options, job, sim, out);
        return FSI_OK;
    }
    plan_in_time(options, out);
    if (job->series > 1 && out->steps < endless)
        return FSI_REFUSE(ctx,
                          "%s: with dt = auto, several series would end at different times; give "
                          "Tfinal in place of steps",
                          fsi_origin(options, OPT_STEPS));
    return FSI_OK;
}

static double slack_of(const fsi_sim *sim)
{
    return 16 * DBL_EPSILON * fabs(sim->system.now.time) + round_off * sim->system.now.dt;
}

long fsi_intervals_passed(fsi_interval interval, const fsi_sim *sim)
{
    return interval.steps > 0
               ? sim->system.now.step / interval.steps
               : (long)floor((sim->system.now.time - sim->system.start_time + slack_of(sim)) /
                             interval.time);
}

bool fsi_is_due(fsi_interval interval, const fsi_sim *sim)
{
    return interval.steps > 0
               ? sim->system.now.step % interval.steps == 0
               : fabs(remainder(sim->system.now.time - sim->system.start_time, interval.time)) <=
                     slack_of(sim);
}

double fsi_interval_duration(fsi_interval interval, const fsi_sim *sim)
{
    return interval.steps > 0 ? (double)interval.steps * sim->system.fixed_step : interval.time;
}

double fsi_share_done(const fsi_output_times *times, const fsi_sim *sim)
{
    const double of_steps = sim->system.now.step == times->steps
                                ? 1
                                : (double)sim->system.now.step / (double)times->steps,
                 span = times->end - sim->system.start_time;
    if (sim->system.fixed_step > 0)
        return of_steps;
    const bool is_at_end =
        fabs(sim->system.now.time - times->end) <= round_off * times->sample.time + slack_of(sim) ||
        span <= 0;
    return fmax(of_steps, is_at_end ? 1 : (sim->system.now.time - sim->system.start_time) / span);
}

long fsi_planned_samples(const fsi_output_times *times, const fsi_sim *sim)
{
    if (sim->system.fixed_step > 0)
        return fsi_sample_count(times->steps, times->sample.steps);
    return 1 + (long)fmin((double)times->steps,
                          fmax(0, ceil((times->end - sim->system.start_time) / times->sample.time -
                                       round_off)));
}

/* A run that ended between two samples has taken a step that a longer one would not. */
const char *fsi_record_output_times(fsi_ctx *ctx, const fsi_output_times *times, const fsi_sim *sim,
                                    long series)
{
    const bool dumps = times->hdf5 || times->vtk;
    if (sim->system.fixed_step > 0)
        return fsi_format(
            ctx, "every = %ld\nthe steps between dumps = %ld\nthe steps of each series = %ld\n",
            times->sample.steps, dumps && times->dump.steps <= times->steps ? times->dump.steps : 0,
            series > 1 ? times->steps : 0);
    const bool is_binding =
        series > 1 || fabs(remainder(times->end - sim->system.start_time, times->sample.time)) >
                          round_off * times->sample.time;
    return fsi_format(ctx,
                      "the time between dumps = %.15g\nthe inflow's stiffness = %.15g\nan end that "
                      "is no multiple of save_dt = %.15g\n",
                      dumps ? times->dump.time : 0, sim->forcing.inflow.stiffness,
                      is_binding ? times->end : 0);
}
