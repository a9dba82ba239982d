/* A model's weights and energy in its file. */
#ifndef FSI_ROM_DISSIPATIVE_MODEL_FILE_H
#define FSI_ROM_DISSIPATIVE_MODEL_FILE_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/archive.h"

void fsi_archive_dissipative(fsi_archive *file, const fsi_dissipative *model);
void fsi_restore_dissipative(fsi_archive *file, fsi_dissipative *out);

#endif
