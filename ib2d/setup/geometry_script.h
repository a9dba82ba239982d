/* Running the script that makes a case's structure files, where they are missing. */
#ifndef FSI_IB2D_SETUP_GEOMETRY_SCRIPT_H
#define FSI_IB2D_SETUP_GEOMETRY_SCRIPT_H

#include "shared/options/options.h"

/* Sets options->made_files, which last until the context is released. Does nothing if no file is
 * missing, or no script could make it. */
fsi_status fsi_make_missing_files(fsi_ctx *ctx, const char *folder, fsi_options *options);

#endif
