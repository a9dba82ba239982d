#include "ib2d/setup/bodies/penalty.h"

#include "ib2d/settings/settings.h"

/* Under the expected stress, a rigid body gives way by this share of a cell, and a line that is not
 * to stretch does so by this share of its length.  */
static const double give = 0.05, strain = 0.01;
/* A slower flow would spend its first moments in stretching the ties, so it counts as this fast. */
static const double least_reynolds = 3;
static const double falling_factor =
    8; /* ρU² after a fall of two widths, over the weight on each length */
static const double ringing_ratio = 15;
static const double viscous_factor = 4; /* Stokes's stress over μU/L */
/* With a numeric dt, the penalty 1 is no stiffer than gives the shortest wave on an outline this
 * ωΔt. That wave has ω² = mobility · penalty/(ρh). */
static const double mobility = 0.45, safe_omega_dt = 1.05;

static double size_of_pair(const fsi_options *options, fsi_option id)
{
    return fsi_given(options, id) ? hypot(fsi_list(options, id)[0], fsi_list(options, id)[1]) : 0;
}

static double speed_of_flow(const fsi_scene_plan *scene)
{
    const fsi_options *o = scene->options;
    const bool has_inflow = scene->grid.boundary[0] == FSI_INFLOW || fsi_given(o, OPT_INFLOW_BOX);
    const double *inflow = fsi_list(o, OPT_INFLOW_VELOCITY);
    const double speeds[] = {
        has_inflow ? hypot(inflow[0], inflow[1]) : 0,
        size_of_pair(o, OPT_FLOW_VELOCITY),
        fsi_real(o, OPT_TOP_VELOCITY),
        fsi_real(o, OPT_BOTTOM_VELOCITY),
        fsi_real(o, OPT_SHEAR_RATE) * scene->grid.ly / 4,
        fsi_is(o, OPT_INITIAL_FLOW, "taylor_green") ? fsi_real(o, OPT_VORTEX_SPEED) : 0};
    double most = 0;
    for (long k = 0; k < FSI_COUNT(speeds); k++)
        most = fmax(most, fabs(speeds[k]));
    return most;
}

static double width_of(const fsi_body_plan *body)
{
    return body->outline.is_closed ? body->curve.mass / FSI_PI : body->curve.mass;
}

/* The stress that a body's own motion, weight and elasticity bring about. */
static double own_stress(const fsi_scene_plan *scene, const fsi_body_plan *body, double flow_speed)
{
    const fsi_options *keys = body->keys;
    const double width = width_of(body), omega = 2 * FSI_PI *
                                                 fmax(fsi_real(keys, OPT_BODY_FREQUENCY),
                                                      fsi_real(keys, OPT_BODY_NATURAL_FREQUENCY));
    const double stroke = hypot(fsi_real(keys, OPT_BODY_SURGE), fsi_real(keys, OPT_BODY_HEAVE)) +
                          size_of_pair(keys, OPT_BODY_DISPLACEMENT) +
                          fabs(fsi_radians(fsi_real(keys, OPT_BODY_PITCH))) * width;
    const double creeping =
        least_reynolds * fsi_real(scene->options, OPT_MU) / (scene->rho * width);
    const double speed = fmax(fmax(flow_speed, creeping),
                              omega * stroke +
                                  fabs(fsi_radians(fsi_real(keys, OPT_BODY_SPIN))) * width / 2),
                 load = fabs(fsi_real_or(keys, OPT_BODY_DENSITY, scene->rho) - scene->rho) *
                            body->region.mass / body->curve.mass +
                        fsi_real(keys, OPT_BODY_MASS_PER_LENGTH);
    double gravity[2];
    fsi_case_gravity(scene->options, gravity);
    return scene->rho * (speed * speed + omega * omega * stroke * width / 2) +
           viscous_factor * fsi_real(scene->options, OPT_MU) * speed / width +
           load * (falling_factor * hypot(gravity[0], gravity[1]) +
                   (body->is_elastic ? speed * speed / width : 0)) +
           fsi_real(keys, OPT_BODY_TENSION) / width +
           fsi_real(keys, OPT_BODY_BENDING) / pow(width, 3);
}

static bool is_driven_otherwise(const fsi_options *options)
{
    return fsi_on(options, OPT_ARB_EXT_FORCE) || fsi_on(options, OPT_SPRINGS) ||
           fsi_on(options, OPT_UPDATE_TARGET) || fsi_given(options, OPT_TARGET_AMPLITUDE) ||
           fsi_given(options, OPT_STIFFNESS) || fsi_given(options, OPT_TENSION);
}

/* Where no key tells of the force, as when a hook drives the flow: that of a flow that crosses a
 * cell in a few steps, or the box in the run. */
static double unknown_stress(const fsi_scene_plan *scene)
{
    const double dt = fsi_nominal_step(scene->options), end = fsi_real(scene->options, OPT_TFINAL);
    return scene->rho * pow(dt > 0    ? scene->cell / (4 * dt)
                            : end > 0 ? fmax(scene->grid.lx, scene->grid.ly) / end
                                      : 1,
                            2);
}

/* So that the body, with the fluid that it carries along, rings far above the frequency of its
 * motion. */
static double quick_enough(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const double frequency = fmax(fsi_real(body->keys, OPT_BODY_FREQUENCY),
                                  fmax(fsi_real(body->keys, OPT_BODY_NATURAL_FREQUENCY),
                                       fsi_real(body->keys, OPT_BODY_TORSION_FREQUENCY)));
    return scene->rho * width_of(body) / 2 * pow(2 * FSI_PI * ringing_ratio * frequency, 2);
}

static double stiffest_for_the_step(const fsi_scene_plan *scene)
{
    const fsi_options *o = scene->options;
    const bool is_explicit = !fsi_given(o, OPT_STEPPER) || fsi_is(o, OPT_STEPPER, "explicit");
    return is_explicit && fsi_real(o, OPT_DT) > 0
               ? scene->rho * scene->cell / mobility * pow(safe_omega_dt / fsi_real(o, OPT_DT), 2)
               : INFINITY;
}

static double expected_stress(const fsi_scene_plan *scene)
{
    double stress = 0, length = 0;
    for (const fsi_body_plan *body = scene->bodies; body < scene->bodies + scene->count; body++) {
        stress = fmax(stress, own_stress(scene, body, speed_of_flow(scene)));
        length += body->curve.mass;
    }
    stress +=
        size_of_pair(scene->options, OPT_BODY_FORCE) * scene->grid.lx * scene->grid.ly / length;
    return stress == 0 || is_driven_otherwise(scene->options) ? fmax(stress, unknown_stress(scene))
                                                              : stress;
}

/* A hook or a key that changes rest lengths needs springs to act on. */
static bool drives_springs(const fsi_options *options)
{
    return fsi_on(options, OPT_UPDATE_SPRINGS) || fsi_given(options, OPT_REST_LENGTH_AMPLITUDE);
}

void fsi_choose_penalties(const fsi_scene_plan *scene)
{
    const double stress = expected_stress(scene);
    for (fsi_body_plan *body = scene->bodies; body < scene->bodies + scene->count; body++) {
        const bool is_asked_for = fsi_given(body->keys, OPT_BODY_PENALTY);
        const double factor = fsi_real_or(body->keys, OPT_BODY_PENALTY, 1);
        if (is_asked_for)
            body->penalty =
                factor * fmin(fmax(stress / (give * scene->cell), quick_enough(scene, body)),
                              stiffest_for_the_step(scene));
        body->stretching = is_asked_for || drives_springs(scene->options)
                               ? factor * stress * width_of(body) / strain
                               : INFINITY;
        if (fsi_given(body->keys, OPT_BODY_STRETCHING) || fsi_given(body->keys, OPT_BODY_TENSION))
            body->stretching = fsi_real_or(body->keys, OPT_BODY_STRETCHING, 0);
    }
}
