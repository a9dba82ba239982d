/* What a model's file says of the runs that it learned from, and of its flow. */
#ifndef FSI_ROM_STORAGE_SWEEP_FILE_H
#define FSI_ROM_STORAGE_SWEEP_FILE_H

#include "rom/forecaster/forecaster.h"

void fsi_archive_sweep(fsi_archive *file, const fsi_forecaster *f);
/* After its weights. */
fsi_status fsi_restore_sweep(fsi_archive *file, fsi_forecaster *f);

#endif
