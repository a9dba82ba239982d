#include "shared/data/drive_signals.h"
#include "shared/options/record.h"

#include <math.h>

typedef struct {
    const char *name;
    fsi_option amplitude, frequency;
    long component; /* of the amplitude */
} signal_keys;

static const signal_keys signals[] = {
    {"rest_length", OPT_REST_LENGTH_AMPLITUDE, OPT_REST_LENGTH_FREQUENCY, 0},
    {"target_x", OPT_TARGET_AMPLITUDE, OPT_TARGET_FREQUENCY, 0},
    {"target_y", OPT_TARGET_AMPLITUDE, OPT_TARGET_FREQUENCY, 1},
    {"inflow_x", OPT_INFLOW_VELOCITY, OPT_INFLOW_FREQUENCY, 0},
    {"inflow_y", OPT_INFLOW_VELOCITY, OPT_INFLOW_FREQUENCY, 1}};

double fsi_wave_at(fsi_waveform waveform, double turns)
{
    switch (waveform) {
    case FSI_SINE:
        return sin(2 * FSI_PI * turns);
    case FSI_PULSE:
        return fabs(sin(2 * FSI_PI * turns));
    case FSI_RAMP:
        return tanh(turns);
    default:
        return 1;
    }
}

static fsi_waveform waveform_of(const fsi_options *options, const signal_keys *keys)
{
    return keys->amplitude == OPT_INFLOW_VELOCITY
               ? (fsi_waveform)options->values[OPT_INFLOW_WAVE].word
               : FSI_SINE;
}

/* 0 if the case lacks the signal. */
static double amplitude_of(const fsi_options *options, const signal_keys *keys)
{
    const double *pair = fsi_list(options, keys->amplitude);
    if (waveform_of(options, keys) == FSI_STEADY)
        return 0;
    return pair ? pair[keys->component] : fsi_real(options, keys->amplitude);
}

bool fsi_defines_drive(const fsi_options *options, fsi_option id)
{
    for (const signal_keys *keys = signals; keys < signals + FSI_COUNT(signals); keys++)
        if ((id == keys->amplitude || id == keys->frequency) && amplitude_of(options, keys) != 0)
            return true;
    return false;
}

static fsi_status restore_key(fsi_ctx *ctx, const char *record, fsi_option id, fsi_options *options)
{
    const char *name = fsi_format(ctx, "fom.%s", fsi_option_specs[id].key), *value;
    FSI_GOT(name);
    FSI_TRY(fsi_record_value(ctx, record, name, &value));
    return *value ? fsi_option_set(ctx, options, id, value, FSI_BY_CASE, name) : FSI_OK;
}

fsi_status fsi_drive_options(fsi_ctx *ctx, const char *record, fsi_options **out)
{
    FSI_NEW(ctx, *out, 1);
    FSI_TRY(fsi_options_init(ctx, *out));
    for (const signal_keys *keys = signals; keys < signals + FSI_COUNT(signals); keys++) {
        FSI_TRY(restore_key(ctx, record, keys->amplitude, *out));
        FSI_TRY(restore_key(ctx, record, keys->frequency, *out));
    }
    return restore_key(ctx, record, OPT_INFLOW_WAVE, *out);
}

fsi_status fsi_record_drive(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t)
{
    const signal_keys *present[FSI_COUNT(signals)];
    long count = 0;
    for (const signal_keys *keys = signals; keys < signals + FSI_COUNT(signals); keys++)
        if (amplitude_of(options, keys) != 0)
            present[count++] = keys;
    t->n_inputs = count;
    FSI_NEW(ctx, t->input_names, count);
    FSI_NEW(ctx, t->u, t->n_series * t->n_times * count);
    for (long j = 0; j < count; j++) {
        const signal_keys *keys = present[j];
        t->input_names[j] = keys->name;
        for (long k = 0; k < t->n_series * t->n_times; k++)
            t->u[k * count + j] =
                amplitude_of(options, keys) *
                fsi_wave_at(waveform_of(options, keys),
                            fsi_real(options, keys->frequency) * t->time[k % t->n_times]);
    }
    return FSI_OK;
}
