#include "ib2d/settings/schedule.h"

#include "ib2d/settings/settings.h"

#include <stdio.h>

enum { USUAL_SAMPLES = 100 };

static const double round_off = 1e-9;

/* The key gets the standing of the one that it follows from. */
static fsi_status derive(fsi_ctx *ctx, fsi_options *options, fsi_option id, double value,
                         fsi_option from)
{
    const fsi_value cause = options->values[from];
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    options->values[id].source = FSI_BY_DEFAULT;
    return fsi_option_set(ctx, options, id, text,
                          cause.source > FSI_BY_DEFAULT ? cause.source : FSI_BY_CASE, cause.origin);
}

static void forget(fsi_options *options, fsi_option id)
{
    options->values[id] = (fsi_value){
        .text = fsi_option_specs[id].fallback, .origin = fsi_option_specs[id].key, .word = -1};
}

/* Of two keys that say the same, the later source wins, and in a tie the first. */
static bool wins(const fsi_options *options, fsi_option id, fsi_option rival)
{
    return fsi_given(options, id) && options->values[id].source >= options->values[rival].source;
}

static fsi_status settle_in_steps(fsi_ctx *ctx, fsi_options *o)
{
    if (wins(o, OPT_SAVE_DT, OPT_EVERY)) {
        const double interval = fsi_real(o, OPT_SAVE_DT), steps = interval / fsi_real(o, OPT_DT),
                     every = ceil(steps * (1 - round_off));
        FSI_TRY(derive(ctx, o, OPT_EVERY, every, OPT_SAVE_DT));
        if (every > steps * (1 + round_off)) {
            fsi_notice(ctx, "%s: save_dt is no multiple of dt, so dt is lowered to %.10g",
                       fsi_origin(o, OPT_SAVE_DT), interval / every);
            FSI_TRY(derive(ctx, o, OPT_DT, interval / every, OPT_DT));
        }
    }
    if (!wins(o, OPT_DUMP_DT, OPT_PRINT_DUMP))
        return FSI_OK;
    const double steps = fsi_real(o, OPT_DUMP_DT) / fsi_real(o, OPT_DT);
    if (fabs(steps - round(steps)) > round_off * steps)
        return FSI_REFUSE(
            ctx, "%s: dump_dt is no multiple of dt, which is %g; correct it, or set dt = auto",
            fsi_origin(o, OPT_DUMP_DT), fsi_real(o, OPT_DT));
    return derive(ctx, o, OPT_PRINT_DUMP, round(steps), OPT_DUMP_DT);
}

/* Counts of steps keep the times that they had with the dt that `auto` overrides. */
static fsi_status convert_counts(fsi_ctx *ctx, fsi_options *o, double dt)
{
    if (wins(o, OPT_STEPS, OPT_TFINAL))
        FSI_TRY(derive(ctx, o, OPT_TFINAL, fsi_real(o, OPT_STEPS) * dt, OPT_STEPS));
    forget(o, OPT_STEPS);
    if (!wins(o, OPT_SAVE_DT, OPT_EVERY) &&
        (fsi_given(o, OPT_EVERY) || fsi_given(o, OPT_TRAIN_STEPS)))
        FSI_TRY(derive(ctx, o, OPT_SAVE_DT, fsi_real_or(o, OPT_EVERY, 1) * dt, OPT_EVERY));
    forget(o, OPT_EVERY);
    if (!wins(o, OPT_DUMP_DT, OPT_PRINT_DUMP) && fsi_int(o, OPT_PRINT_DUMP) > 0)
        FSI_TRY(derive(ctx, o, OPT_DUMP_DT, fsi_real(o, OPT_PRINT_DUMP) * dt, OPT_PRINT_DUMP));
    return FSI_OK;
}

/* Without such a dt, they can only count samples. */
static fsi_status count_samples(fsi_ctx *ctx, fsi_options *o)
{
    if (fsi_given(o, OPT_EVERY)) {
        FSI_TRY(derive(ctx, o, OPT_SAVE_DT, fsi_real(o, OPT_EVERY) * fsi_real(o, OPT_SAVE_DT),
                       OPT_EVERY));
        fsi_notice(ctx,
                   "%s: with dt = auto, every counts samples, which are now %g apart; save_dt says "
                   "this directly",
                   fsi_origin(o, OPT_EVERY), fsi_real(o, OPT_SAVE_DT));
    }
    if (!fsi_given(o, OPT_DUMP_DT) && fsi_int(o, OPT_PRINT_DUMP) > 0) {
        FSI_TRY(derive(ctx, o, OPT_DUMP_DT, fsi_real(o, OPT_PRINT_DUMP) * fsi_real(o, OPT_SAVE_DT),
                       OPT_PRINT_DUMP));
        fsi_notice(ctx,
                   "%s: with dt = auto, print_dump counts samples, so dumps are %g apart; dump_dt "
                   "says this directly",
                   fsi_origin(o, OPT_PRINT_DUMP), fsi_real(o, OPT_DUMP_DT));
    }
    return FSI_OK;
}

static fsi_status settle_in_time(fsi_ctx *ctx, const char *folder, fsi_options *o)
{
    if (!fsi_is(o, OPT_MODEL, "ib"))
        return FSI_REFUSE(
            ctx,
            "%s: dt = auto is for model = ib; the exact models take dt as the time between samples",
            fsi_origin(o, OPT_DT));
    if (fsi_nominal_step(o) > 0)
        FSI_TRY(convert_counts(ctx, o, fsi_nominal_step(o)));
    if (!wins(o, OPT_STEPS, OPT_TFINAL))
        forget(o, OPT_STEPS);
    if (!fsi_given(o, OPT_STEPS) || !fsi_given(o, OPT_SAVE_DT))
        FSI_TRY(fsi_require(ctx, o, OPT_TFINAL, folder));
    const double end = fsi_real(o, OPT_TFINAL), usual = end > 0 ? end / USUAL_SAMPLES : 1,
                 dump = fsi_real(o, OPT_DUMP_DT);
    if (!fsi_given(
            o, OPT_SAVE_DT)) /* each stop may cost a step, so samples share those of the dumps */
        FSI_TRY(derive(ctx, o, OPT_SAVE_DT, dump > 0 ? dump / fmax(1, floor(dump / usual)) : usual,
                       OPT_SAVE_DT));
    FSI_TRY(count_samples(ctx, o));
    if (end / fmin(fsi_real(o, OPT_SAVE_DT), fsi_real_or(o, OPT_DUMP_DT, INFINITY)) > 1 / round_off)
        return FSI_REFUSE(
            ctx, "%s: the run is past the limit of 10^9 samples or dumps; raise save_dt or dump_dt",
            folder);
    return FSI_OK;
}

fsi_status fsi_settle_times(fsi_ctx *ctx, const char *folder, fsi_options *options)
{
    if (fsi_is(options, OPT_DT, "auto"))
        return settle_in_time(ctx, folder, options);
    return fsi_given(options, OPT_DT) ? settle_in_steps(ctx, options) : FSI_OK;
}
