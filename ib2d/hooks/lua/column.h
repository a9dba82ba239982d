/* Columns: userdata through which a script reads and writes the simulation's own arrays. */
#ifndef FSI_COLUMN_H
#define FSI_COLUMN_H

#include "ib2d/hooks/lua/sandbox.h"

/* A script's direct view of doubles in the simulation, indexed from 1. */
typedef struct {
    double *values;
    long count, stride;
    long n_points; /* if positive, the values are point numbers, which the script counts from 1 */
    bool writable;
} fsi_column;

void fsi_push_column(lua_State *L, fsi_column column);

#endif
