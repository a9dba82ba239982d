/* The keys of a case in which its simulations differ, from the records in their files. */
#ifndef FSI_ROM_PARAMETERS_VARIED_KEYS_H
#define FSI_ROM_PARAMETERS_VARIED_KEYS_H

#include "shared/data/trajectory.h"
#include "shared/data/variation.h"

/* In a sweep they are the parameters; between other files they only get a notice. The keys of a
 * recorded drive are listed in either case. */
fsi_status fsi_find_varied_keys(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                                bool is_sweep, fsi_run_values *out);

#endif
