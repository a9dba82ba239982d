/* The training data as candidates are given them. */
#ifndef FSI_ROM_SELECTION_WINDOW_H
#define FSI_ROM_SELECTION_WINDOW_H

#include "rom/data/problem.h"
#include "rom/fit/hankel.h"
#include "rom/fit/pod.h"

/* How a model depends on its parameters: by polynomials of these degrees. */
typedef struct {
    int of_rates, of_readout;
    bool is_logarithmic; /* in the logarithms of those that are positive */
} fsi_dependence;

/* The training data in the forms that candidates need, whole or without the held-back end. */
typedef struct {
    const fsi_problem *problem;
    const fsi_reduction *reduction;
    fsi_dataset data, reduced; /* as given, and in POD coordinates */
    /* For the readout model: the POD coordinates again, but about the centroid of a body that
     * travels. */
    const fsi_reduction *shape_reduction;
    fsi_dataset shape;
    fsi_dependence dependence;
    double abandon_above; /* if positive, a fit whose score cannot fall below it may stop */
    bool has_flow;        /* its model is the final one, and reads out the flow too */
    fsi_hankel hankel;    /* of the reduced data */
    fsi_mat modes;        /* of the displacements, where the force is known */
} fsi_window;

/* `head` lacks the held-back end of each series. */
fsi_status fsi_make_windows(fsi_ctx *ctx, const fsi_problem *problem, fsi_window *whole,
                            fsi_window *head);
/* Set the Hankel fit and the modes from the window's data. */
fsi_status fsi_identify_modes(fsi_ctx *ctx, fsi_window *window);

#endif
