/* Trained models in HDF5. */
#ifndef FSI_ROM_STORAGE_MODEL_FILE_H
#define FSI_ROM_STORAGE_MODEL_FILE_H

#include "rom/forecaster/forecaster.h"

fsi_status fsi_model_write(fsi_ctx *ctx, const char *path, const fsi_forecaster *f);
fsi_status fsi_model_read(fsi_ctx *ctx, const char *path, fsi_forecaster *out);

#endif
