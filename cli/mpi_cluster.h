/* Sweeps under mpirun. Only the program links MPI, so the library does not depend on it. */
#ifndef FSI_CLI_MPI_CLUSTER_H
#define FSI_CLI_MPI_CLUSTER_H

#include "api/processes/batch.h"

extern const fsi_cluster fsi_mpi_cluster;

#endif
