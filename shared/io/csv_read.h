/* Tables of text, which need not come from a text file. */
#ifndef FSI_CSV_READ_H
#define FSI_CSV_READ_H

#include "shared/data/trajectory.h"
#include "shared/io/fields.h"
#include "shared/options/options.h"

/* Read a trajectory from rows that are already split into fields, as a spreadsheet's are. */
fsi_status fsi_trajectory_from_sheet(fsi_ctx *ctx, const fsi_sheet *sheet,
                                     const fsi_options *options, fsi_trajectory *out);

#endif
