/* The immersed structure of a case. */
#ifndef FSI_IB2D_SETUP_LOAD_STRUCTURE_H
#define FSI_IB2D_SETUP_LOAD_STRUCTURE_H

#include "ib2d/structure/structure.h"

/* From `shape`, or from the files in `folder`. `series` picks among several starting shapes. */
fsi_status fsi_structure_load(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              long series, fsi_structure *out);

#endif
