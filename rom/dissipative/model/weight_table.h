/* Every array of the model, once. Its fields, and the code that allocates, copies, bounds, fits,
 * reads, writes and exports them, all come from these rows:
 *
 *     X(field and dataset, rows, columns, constraint, unit, whether every model has it) */
#ifndef FSI_ROM_DISSIPATIVE_MODEL_WEIGHT_TABLE_H
#define FSI_ROM_DISSIPATIVE_MODEL_WEIGHT_TABLE_H

/* The length of an axis: 1, p, l, or the number of stream functions or of laws of damping. */
typedef enum { FSI_ONE, FSI_LATENT, FSI_STATE, FSI_FIELDS, FSI_DAMPING_LAWS } fsi_extent;

typedef enum {
    FSI_FREE,
    FSI_DIRECTED, /* free, but its rows are fitted along given directions */
    FSI_NOT_POSITIVE,
    FSI_NOT_NEGATIVE,
    FSI_SKEW
} fsi_constraint;

/* What a weight is measured against while it is fitted. */
typedef enum {
    FSI_PLAIN,
    FSI_DECAY_RATE, /* of the latent variable of its row */
    FSI_FREQUENCY,
    FSI_SPEED_PER_LATENT,
    FSI_SPEED_PER_FORCE
} fsi_unit;

// clang-format off
#define FSI_WEIGHTS(X) \
    X(D,         LATENT, ONE,          NOT_POSITIVE, DECAY_RATE,       true) \
    X(S,         LATENT, LATENT,       SKEW,         FREQUENCY,        true) \
    X(R,         LATENT, STATE,        DIRECTED,     SPEED_PER_LATENT, false) /* constant coupling */ \
    X(B,         LATENT, FIELDS,       DIRECTED,     SPEED_PER_LATENT, false) /* flow coupling */ \
    X(leak,      ONE,    ONE,          NOT_NEGATIVE, SPEED_PER_FORCE,  false) \
    X(damping,   LATENT, DAMPING_LAWS, NOT_NEGATIVE, DECAY_RATE,       false) \
    X(z_initial, LATENT, ONE,          FREE,         PLAIN,            true) /* where training started */ \
    X(x_initial, ONE,    STATE,        FREE,         PLAIN,            true)
// clang-format on

#endif
