#include "ib2d/observe/advice.h"

#include "ib2d/steppers/highest_frequency.h"
#include "ib2d/steppers/limits.h"
#include "ib2d/structure/parts/frames.h"

enum {
    POWER_ITERATIONS = 8 /* the advice needs one digit */,
    FEWEST_POINTS = 3,
    MOST_POINTS = 1000000
};

/* Explicit steps are stable while rate × Δt < 2. The estimate of ω is a little low. */
static const double stability_limit = 2, doubtful_omega_dt = 1.85, safe_omega_dt = 1.3;
static const double much_room = 10, many_steps = 2000; /* at which a short step is worth a remark */
static const double widest_tight_gap = 1.1; /* in cells; fluid leaks through wider ones */
static const double most_give = 0.25;       /* in cells, of a rigid body */

static fsi_status find_frequency(fsi_ctx *ctx, const fsi_system *system, double *omega)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_stiffness stiffness;
    FSI_TRY(fsi_stiffness_new(ctx, system, fsi_has_rows_of_files, &stiffness));
    *omega = fsi_highest_frequency(&stiffness, system, NULL, POWER_ITERATIONS);
    fsi_release(ctx, mark);
    return FSI_OK;
}

static void advise_on_explicit_terms(const fsi_ctx *ctx, const char *origin,
                                     const fsi_system *system, double inflow_stiffness)
{
    const double dt = system->fixed_step, penalty = inflow_stiffness / system->fluid.rho,
                 diffusion = fsi_diffusion_rate(&system->concentration, &system->fluid.grid);
    if (fmax(penalty, diffusion) * dt > stability_limit)
        fsi_notice(ctx, "%s: dt = %g looks too large for %s; try dt = %.2g or dt = auto", origin,
                   dt,
                   penalty > diffusion ? "inflow_stiffness" : "the diffusion of the concentration",
                   1 / fmax(penalty, diffusion));
}

/* The median gap between consecutive points passes over the jumps from one body to the next. */
fsi_status fsi_advise_on_spacing(fsi_ctx *ctx, const char *folder, const fsi_system *system)
{
    if (system->structure.n_given <= FEWEST_POINTS)
        return FSI_OK;
    fsi_block *mark = fsi_mark(ctx);
    double *gaps, direction[2];
    const long n = system->structure.n_given;
    FSI_NEW(ctx, gaps, n);
    for (long a = 1; a < n; a++)
        gaps[a - 1] = fsi_pair_length(&system->now, system->now.X,
                                      (double[]){(double)(a - 1), (double)a}, direction);
    fsi_sort(n - 1, gaps);
    const double cells = gaps[(n - 1) / 2] / (2 * system->now.spacing);
    fsi_release(ctx, mark);
    if (cells > widest_tight_gap)
        fsi_notice(ctx,
                   "%s: the points are too sparse for the grid, %.2g cells apart, so fluid will "
                   "leak between them; try %.0f points, which is two to a cell",
                   folder, cells, ceil(2 * cells * (double)n));
    return FSI_OK;
}

fsi_status fsi_advise_on_step(fsi_ctx *ctx, const fsi_options *options, const fsi_system *system,
                              fsi_step_setting setting)
{
    if (system->now.n > MOST_POINTS)
        return FSI_OK;
    const char *origin = fsi_origin(options, OPT_DT);

    const double dt = system->fixed_step,
                 steps = fmax(fsi_real(options, OPT_STEPS), fsi_real(options, OPT_TFINAL) / dt);
    double omega;
    FSI_TRY(find_frequency(ctx, system, &omega));
    const double limit =
        fmin(omega > 0 ? stability_limit / omega : INFINITY,
             fsi_longest_step(system, &setting.limits,
                              fsi_survey_flow(&system->fluid, NULL).crossing_rate, false));
    if (omega * dt > doubtful_omega_dt)
        fsi_notice(ctx,
                   "%s: dt = %g looks too large for the stiffness of the structure; try dt = %.2g "
                   "or dt = auto",
                   origin, dt, safe_omega_dt / omega);
    if (isfinite(limit) && limit > much_room * dt && steps >= many_steps &&
        !setting.needs_fixed_step)
        fsi_notice(ctx,
                   "%s: dt = %g is %.0f times below what is stable at the start; dt = auto may be "
                   "much faster",
                   origin, dt, limit / dt);
    advise_on_explicit_terms(ctx, origin, system, setting.inflow_stiffness);
    return FSI_OK;
}

/* In cells, at its worst point. */
static double give_of(const fsi_system *system, const fsi_part *frames, const fsi_body *body)
{
    const fsi_frame_plan *plan = fsi_plan_of_frames(frames);
    const fsi_rigid_motion motion = fsi_frame_motion(frames, body->frame);
    const double turn = motion.pose[FSI_POSE_ANGLE];
    double most = 0, anchor[2];
    for (const fsi_tie *tie = plan->ties; tie < plan->ties + plan->n_ties; tie++) {
        if (tie->kind != FSI_PIN_TIE || tie->point < body->first ||
            tie->point >= body->first + body->count)
            continue;
        fsi_turn_offset(tie->offset, cos(turn), sin(turn), anchor);
        fsi_axpy(2, 1, motion.pose, anchor);
        most = fmax(most, fsi_distance(anchor, system->now.X + 2 * tie->point));
    }
    return most / (2 * system->now.spacing);
}

void fsi_review_rigidity(const fsi_ctx *ctx, const char *folder, const fsi_system *system)
{
    const fsi_part *frames = fsi_find_part(&system->structure, &fsi_frames);
    for (long k = 0; frames && k < system->structure.n_bodies; k++) {
        const fsi_body *body = &system->structure.bodies[k];
        const double give = body->is_rigid ? give_of(system, frames, body) : 0;
        if (give > most_give)
            fsi_notice(ctx,
                       "%s: [body %s] is not quite rigid: at the end it gives way by %.2g cells; "
                       "raise its penalty, or remove that key",
                       folder, body->name, give);
    }
}
