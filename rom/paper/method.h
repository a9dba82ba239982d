/* The paper's cell as dynamics of the common kind. */
#ifndef FSI_METHOD_H
#define FSI_METHOD_H

#include "rom/forecaster/dynamics.h"
#include "rom/paper/cell.h"

extern const fsi_method fsi_cell_method;

/* With the fields that follow from the weights. It refers to the cell, which must outlive it. */
fsi_dynamics fsi_cell_dynamics(const fsi_cell *cell);

#endif
