/* IB2d's input2d. */
#ifndef FSI_IB2D_SETUP_INPUT2D_H
#define FSI_IB2D_SETUP_INPUT2D_H

#include "shared/options/options.h"

/* Set the options that `folder`/input2d gives. */
fsi_status fsi_read_input2d(fsi_ctx *ctx, const char *folder, fsi_options *options);

#endif
