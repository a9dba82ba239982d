/* Keys of [fom] that have no effect beside the others. */
#ifndef FSI_IB2D_SETTINGS_UNUSED_KEYS_H
#define FSI_IB2D_SETTINGS_UNUSED_KEYS_H

#include "shared/options/options.h"

/* Warn of each that case.ini or --set gives. Refuse one whose silence would give the wrong flow. */
fsi_status fsi_check_idle_keys(fsi_ctx *ctx, const fsi_options *options);

#endif
