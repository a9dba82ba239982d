/* The paper's neural-ODE peer: its continuous model under GSL's adaptive Runge-Kutta solver, with
 * the continuous adjoint. */
#ifndef FSI_ODE_H
#define FSI_ODE_H

#include "rom/paper/cell.h"

extern const fsi_cell_rule fsi_ode_rule;

#endif
