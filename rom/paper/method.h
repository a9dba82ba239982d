/* The paper's cell as a forecaster. */
#ifndef FSI_METHOD_H
#define FSI_METHOD_H

#include "rom/forecaster/forecaster.h"
#include "rom/paper/cell.h"

extern const fsi_method fsi_cell_method;

/* With the fields that the method sets. It refers to the cell, which must outlive it. */
fsi_forecaster fsi_cell_forecaster(const fsi_cell *cell);

#endif
