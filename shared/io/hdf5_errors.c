#include "shared/io/hdf5_errors.h"

#include <hdf5.h>

fsi_hdf5_handler fsi_silence_hdf5(void)
{
    H5E_auto2_t function = NULL;
    void *data = NULL;
    H5Eget_auto2(H5E_DEFAULT, &function, &data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return (fsi_hdf5_handler){(void (*)(void))function, data};
}

void fsi_restore_hdf5(fsi_hdf5_handler handler)
{
    H5Eset_auto2(H5E_DEFAULT, (H5E_auto2_t)handler.function, handler.data);
}
