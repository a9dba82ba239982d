/* The second-order backward difference for uneven steps: y' = (y − ŷ)/γ at the end of a step, with
 * ŷ from the last two values. */
#ifndef FSI_SHARED_NUMERICS_BDF_H
#define FSI_SHARED_NUMERICS_BDF_H

typedef struct {
    double ratio; /* of the step to the one before; 0 for the first, which is backward Euler */
    double gamma, lead;
} fsi_bdf;

static inline fsi_bdf fsi_bdf_of(double step, double last_step)
{
    const double ratio = last_step > 0 ? step / last_step : 0;
    return (fsi_bdf){ratio, step * ((1 + ratio) / (1 + 2 * ratio)),
                     ratio * ratio / (1 + 2 * ratio)};
}

/* The ŷ of the formula above. */
static inline double fsi_bdf_base(fsi_bdf bdf, double last, double earlier)
{
    return last + bdf.lead * (last - earlier);
}

/* The linear extrapolation of the last two values to the end of the step. */
static inline double fsi_bdf_guess(fsi_bdf bdf, double last, double earlier)
{
    return last + bdf.ratio * (last - earlier);
}

#endif
