/* The paper's cell behind the interface that all models share. */
#ifndef FSI_METHOD_H
#define FSI_METHOD_H

#include "rom/forecaster/dynamics.h"
#include "rom/paper/cell.h"

extern const fsi_method fsi_cell_method;

/* It sets only what follows from the weights. It refers to the cell, which must outlive it. */
fsi_dynamics fsi_cell_dynamics(const fsi_cell *cell);

#endif
