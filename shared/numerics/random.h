/* Seeded random numbers (SplitMix64) that are the same on every platform. */
#ifndef FSI_RANDOM_H
#define FSI_RANDOM_H

#include "shared/context.h"

#include <math.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} fsi_random;

/* Each purpose has its own stream, so that one seed gives unrelated data and weights. */
typedef enum {
    FSI_STREAM_DATA,
    FSI_STREAM_WEIGHTS,
    FSI_STREAM_PLOTS,
    FSI_STREAM_ENSEMBLE,
    FSI_STREAM_BAND,
    FSI_STREAM_STIFFNESS
} fsi_stream;

static inline fsi_random fsi_random_seeded(long seed, fsi_stream stream)
{
    return (fsi_random){(uint64_t)seed * 0xD1342543DE82EF95U + ((uint64_t)stream << 56U)};
}

static inline double fsi_uniform(fsi_random *random, double low, double high)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return low + (high - low) * (double)((z ^ (z >> 31U)) >> 11U) * 0x1p-53;
}

/* Standard normal, by Box and Muller. */
static inline double fsi_normal(fsi_random *random)
{
    const double radius = sqrt(-2 * log(1 - fsi_uniform(random, 0, 1)));
    return radius * cos(fsi_uniform(random, 0, 2 * FSI_PI));
}

#endif
