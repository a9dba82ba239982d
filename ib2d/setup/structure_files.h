/* The structure files of an IB2d case, and its files of values on the grid. */
#ifndef FSI_IB2D_SETUP_STRUCTURE_FILES_H
#define FSI_IB2D_SETUP_STRUCTURE_FILES_H

#include "ib2d/structure/structure.h"

fsi_status fsi_read_structure(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              fsi_structure *out);
/* Ny lines of Nx values. *lead is a lone number on a line before them, or NaN. */
fsi_status fsi_read_grid_file(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              const char *extension, const fsi_grid *grid, double **field,
                              double *lead);

#endif
