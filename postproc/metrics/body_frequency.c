#include "postproc/metrics/body_frequency.h"

#include "postproc/metrics/body_log.h"
#include "shared/data/cycle.h"

#include <math.h>

enum { FEWEST_CYCLES = 2, HIGHEST_RIPPLE = 2 /* cycles for each cell that is crossed */ };

/* Below these shares, of the force and of the body's size, the lift or the motion is steady. */
static const double least_lift = 1e-3, least_motion = 5e-3;
static const double least_tone_ratio = 1.5; /* times the frequency at which the record repeats */
static const double audible_power = 0.1;    /* as a share of the strongest tone's */
static const double same_frequency = 0.03;  /* relative difference */
/* A cycle counts once it has swung this share of the amplitude past the mean. The cycles are
 * regular if the longest is at most this factor longer than the shortest. */
static const double least_swing = 0.1, most_irregularity = 1.2;

static const fsi_oscillation none = {NAN, NAN, false, NULL};

static bool is_multiple(double frequency, double of)
{
    const double ratio = frequency / of;
    return fabs(ratio / round(ratio) - 1) < same_frequency;
}

/* Two tones, as from shedding and from a spring, repeat only at a far longer period than either.
 * The frequency that is wanted is then that of the stronger. But overtones of a tone that is itself
 * present do not count, however strong. */
static fsi_status find_main_tone(fsi_ctx *ctx, fsi_mat rows, long column, fsi_oscillation *found)
{
    const double step = fsi_span_of_rows(rows) / (double)(rows.rows - 1),
                 mean = fsi_summarise_column(rows, column).mean,
                 omega = 2 * FSI_PI * step / found->period;
    fsi_mat even;
    fsi_peak strongest, lowest;
    FSI_NEW_MAT(ctx, even, rows.rows, 1);
    for (long k = 0, next = 0; k < rows.rows; k++) {
        while (next + 1 < rows.rows &&
               fsi_time_of_row(rows, next) < fsi_time_of_row(rows, 0) + ((double)k - 0.5) * step)
            next++;
        even.a[k] = FSI_AT(rows, next, column) - mean;
    }
    FSI_TRY(fsi_highest_peak(ctx, even, 0, FSI_PI, &strongest));
    if (!(strongest.omega > least_tone_ratio * omega))
        return FSI_OK;
    FSI_TRY(fsi_highest_peak(ctx, even, 0, least_tone_ratio * omega, &lowest));
    if (!(lowest.power > audible_power * strongest.power))
        found->frequency = strongest.omega / (2 * FSI_PI * step);
    return FSI_OK;
}

/* The mean time between crossings of the mean in one direction, or NaN if they are not regular. */
static double time_between_crossings(fsi_mat rows, long column, double direction)
{
    const fsi_summary s = fsi_summarise_column(rows, column);
    const double threshold = least_swing * fsi_half_range(s);
    double first = NAN, last = NAN, crossing = NAN, shortest = INFINITY, longest = 0;
    long cycles = -1;
    bool was_below = false;
    for (long k = 1; k < rows.rows; k++) {
        const double before = direction * (FSI_AT(rows, k - 1, column) - s.mean),
                     now = direction * (FSI_AT(rows, k, column) - s.mean),
                     time = fsi_time_of_row(rows, k);
        was_below = was_below || before < -threshold;
        if (before <= 0 && now > 0)
            crossing = time - now / (now - before) * (time - fsi_time_of_row(rows, k - 1));
        if (!was_below || now < threshold)
            continue;
        was_below = false;
        first = ++cycles == 0 ? crossing : first;
        shortest = fmin(shortest, crossing - last); /* these two pass over the first NaN */
        longest = fmax(longest, crossing - last);
        last = crossing;
    }
    return cycles >= FEWEST_CYCLES && longest < most_irregularity * shortest
               ? (last - first) / (double)cycles
               : NAN;
}

/* A swing that grows or dies away does not repeat, but may still keep time. */
static fsi_status examine(fsi_ctx *ctx, fsi_mat rows, long column, double least_amplitude,
                          fsi_oscillation *out)
{
    fsi_mat time, values;
    fsi_cycle cycle;
    *out = none;
    if (!(fsi_half_range(fsi_summarise_column(rows, column)) > least_amplitude))
        return FSI_OK;
    FSI_CLONE_MAT(ctx, time, fsi_cols(rows, FSI_TIME, 1));
    FSI_CLONE_MAT(ctx, values, fsi_cols(rows, column, 1));
    FSI_TRY(fsi_measure_cycle(ctx, time.a, values, 0, &cycle));
    out->repeats = isfinite(cycle.period) && cycle.amplitude > least_amplitude;
    out->period =
        out->repeats
            ? cycle.period
            : (time_between_crossings(rows, column, 1) + time_between_crossings(rows, column, -1)) /
                  2;
    out->frequency = 1 / out->period;
    return out->repeats ? find_main_tone(ctx, rows, column, out) : FSI_OK;
}

/* The widest swing of x, y and the angle that has a frequency. The angle counts by how far it moves
 * the body's ends. */
static fsi_status examine_motion(fsi_ctx *ctx, const fsi_body_facts *body, fsi_mat rows, long first,
                                 fsi_oscillation *out)
{
    const double size = fmax(body->size[0], body->size[1]);
    double widest = 0;
    *out = none;
    for (long k = FSI_BODY_X; k <= FSI_BODY_ANGLE; k++) {
        const double length = k == FSI_BODY_ANGLE ? size / 2 * FSI_PI / 180 : 1,
                     swing = length * fsi_half_range(fsi_summarise_column(rows, first + k));
        fsi_oscillation found;
        FSI_TRY(examine(ctx, rows, first + k, least_motion * size / length, &found));
        if (isfinite(found.frequency) && swing > widest) {
            widest = swing;
            *out = found;
        }
    }
    return FSI_OK;
}

/* The force on a body that travels has a slight ripple, in time with the cells that it crosses. */
static bool is_ripple_of_grid(const fsi_history *history, fsi_mat rows, long first,
                              double frequency)
{
    for (int axis = 0; axis < 2; axis++) {
        const double travel =
                         FSI_AT(rows, rows.rows - 1, first + axis) - FSI_AT(rows, 0, first + axis),
                     rate = fabs(travel) / (history->cell[axis] * fsi_span_of_rows(rows));
        if (is_multiple(frequency, rate) && round(frequency / rate) <= HIGHEST_RIPPLE)
            return true;
    }
    return false;
}

/* The lift comes first, unless it does not repeat, or is an overtone of the motion. */
fsi_status fsi_body_oscillation(fsi_ctx *ctx, const fsi_history *history, fsi_mat rows, long b,
                                double driven, fsi_oscillation *out)
{
    const long first = FSI_FIRST_BODY + FSI_BODY_COLUMNS * b;
    fsi_oscillation lift, motion;
    FSI_TRY(examine(ctx, rows, first + FSI_BODY_FY, least_lift * fsi_size_of_force(rows, first),
                    &lift));
    if (is_ripple_of_grid(history, rows, first, lift.frequency))
        lift = none;
    if (driven > 0)
        motion = (fsi_oscillation){driven, 1 / driven, .repeats = true};
    else
        FSI_TRY(examine_motion(ctx, &history->facts[b], rows, first, &motion));
    const bool is_overtone = lift.frequency > least_tone_ratio * motion.frequency &&
                             is_multiple(lift.frequency, motion.frequency),
               is_of_motion = isfinite(motion.frequency) && (!lift.repeats || is_overtone);
    *out = is_of_motion ? motion : lift;
    out->of = is_of_motion ? "motion" : "lift";
    return FSI_OK;
}
