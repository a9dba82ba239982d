/* A readout model's arrays in its file. docs/files.md lists them. */
#ifndef FSI_ROM_READOUT_MODEL_FILE_H
#define FSI_ROM_READOUT_MODEL_FILE_H

#include "rom/forecaster/archive.h"
#include "rom/readout/model/model.h"

void fsi_archive_readout(fsi_archive *file, const fsi_readout *model);
/* Whatever the file holds, the model is safe to step, and its certificate holds. */
void fsi_restore_readout(fsi_archive *file, fsi_readout *out);

#endif
