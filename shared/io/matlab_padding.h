/* MATLAB v7.3 files from other programs. matio drops the last letter of a class name that is padded
 * with nulls, as h5py writes it, and then passes over the variable. */
#ifndef FSI_SHARED_IO_MATLAB_PADDING_H
#define FSI_SHARED_IO_MATLAB_PADDING_H

#include "shared/context.h"

/* A copy of the file that matio reads whole, which lasts until the context is released; or `path`
 * itself, where that will do. */
fsi_status fsi_matlab_terminate_classes(fsi_ctx *ctx, const char *path, const char **readable);

#endif
