/* The public model, as its training and its forecasts share it. */
#ifndef FSI_API_PUBLIC_MODEL_H
#define FSI_API_PUBLIC_MODEL_H

#include "api/handle/handle.h"
#include "rom/storage/model_file.h"

struct fsirom_model {
    fsi_ctx ctx;
    fsi_forecaster model;
    fsi_certificate certificate;
};

#endif
