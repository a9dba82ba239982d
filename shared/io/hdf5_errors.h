/* HDF5 prints its errors through a handler that belongs to the calling thread, and to the host
 * program. We report errors ourselves. */
#ifndef FSI_HDF5_ERRORS_H
#define FSI_HDF5_ERRORS_H

typedef struct {
    void (*function)(void);
    void *data;
} fsi_hdf5_handler;

/* Turn the handler off, and return the one that was set. */
fsi_hdf5_handler fsi_silence_hdf5(void);
void fsi_restore_hdf5(fsi_hdf5_handler handler);

#endif
