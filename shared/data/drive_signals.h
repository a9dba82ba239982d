/* The signals with which the keys of a case drive it, as inputs of a reduced model. */
#ifndef FSI_DRIVE_SIGNALS_H
#define FSI_DRIVE_SIGNALS_H

#include "shared/data/trajectory.h"
#include "shared/options/options.h"

/* In the order of the words of inflow_wave. */
typedef enum { FSI_STEADY, FSI_SINE, FSI_PULSE, FSI_RAMP } fsi_waveform;

/* The waveform's value after `turns` periods. */
double fsi_wave_at(fsi_waveform waveform, double turns);
/* Whether the key only shapes one of these signals. */
bool fsi_defines_drive(const fsi_options *options, fsi_option id);
/* The keys of a record of [fom] that the signals depend on; the others keep their defaults. */
fsi_status fsi_drive_options(fsi_ctx *ctx, const char *record, fsi_options **out);
/* Set the trajectory's inputs at its times. It has none if no key drives the case. */
fsi_status fsi_record_drive(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t);

#endif
