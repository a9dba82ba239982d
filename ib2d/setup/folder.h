/* A case folder as a whole, whatever its full-order model. */
#ifndef FSI_IB2D_SETUP_FOLDER_H
#define FSI_IB2D_SETUP_FOLDER_H

#include "shared/energy/energy.h"
#include "shared/options/options.h"

typedef struct {
    const char *folder, *name;
    fsi_options options; /* the user's, over case.ini, over input2d */
} fsi_case;

fsi_status fsi_case_load(fsi_ctx *ctx, const char *folder, const fsi_options *given,
                         fsi_case **out);
/* A copy that is ready to be simulated, with its times settled and any missing files made by its
 * geometry script. Scripts print to `log`, which may be NULL. */
fsi_status fsi_case_prepare(fsi_ctx *ctx, const fsi_case *c, const char *log, fsi_case **out);
/* A line "name = checksum" for each file of the folder that a simulation may read. */
fsi_status fsi_case_checksums(fsi_ctx *ctx, const fsi_case *c, const char *output,
                              const char **record);
/* The force of a reduced model: as `options` ask, or what suits the case, which may be NULL. */
fsi_status fsi_case_force(fsi_ctx *ctx, const fsi_case *c, const fsi_options *options,
                          fsi_force *out);

#endif
