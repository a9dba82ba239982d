#include "ib2d/settings/unused_keys.h"

typedef struct {
    fsi_option first, last; /* as they follow in the option table */
    bool applies;
    const char *needs;
} rule;

static bool is_written(const fsi_options *options, fsi_option id)
{
    return options->values[id].source >= FSI_BY_CASE;
}

/* The first rule that a key breaks speaks for it. */
static void warn(const fsi_ctx *ctx, const fsi_options *options, const rule *rules, long count,
                 bool told[OPT_COUNT])
{
    for (const rule *r = rules; r < rules + count; r++)
        for (fsi_option id = r->first; !r->applies && id <= r->last; id++) {
            if (is_written(options, id) && !told[id])
                fsi_notice(ctx, "%s: %s has no effect without %s", fsi_origin(options, id),
                           fsi_option_specs[id].key, r->needs);
            told[id] = true;
        }
}

static void warn_by_model(const fsi_ctx *ctx, const fsi_options *o, bool told[OPT_COUNT])
{
    const bool is_flow = fsi_is(o, OPT_MODEL, "ib"), is_orbit = fsi_is(o, OPT_MODEL, "jeffery");
    const char *flow = "model = ib", *body = "model = ib or jeffery";
    const rule rules[] = {
        {OPT_DUMP_DT, OPT_POINT_STRIDE, is_flow, flow},
        {OPT_SCHEME, OPT_INDEX_BASE, is_flow, flow},
        {OPT_FIELDS, OPT_INITIAL_FLOW, is_flow, flow},
        {OPT_FLOW_VELOCITY, OPT_SHEAR_RATE, is_flow || is_orbit, body},
        {OPT_VORTEX_SPEED, OPT_BODY_FORCE, is_flow, flow},
        {OPT_SHAPE, OPT_ANGLE, is_flow || is_orbit, body},
        {OPT_RETRACTION, OPT_HOOK_MEGABYTES, is_flow, flow},
        {OPT_MATRICES, OPT_INPUT_MATRIX, fsi_is(o, OPT_MODEL, "linear"), "model = linear"},
        {OPT_PORTS, OPT_X_INITIAL, !is_flow && !is_orbit, "model = linear or eady"},
        {OPT_MU, OPT_RHO, is_flow, flow},
        {OPT_NX, OPT_NY, is_flow, flow},
        {OPT_LX, OPT_LY, is_flow || is_orbit, body},
        {OPT_SUPP, OPT_SAVE_HIER, is_flow, flow}};
    warn(ctx, o, rules, FSI_COUNT(rules), told);
}

static void warn_of_flow(const fsi_ctx *ctx, const fsi_options *o, bool told[OPT_COUNT])
{
    const bool is_round = fsi_is(o, OPT_SHAPE, "ellipse") || fsi_is(o, OPT_SHAPE, "ring"),
               is_fibre = fsi_is(o, OPT_SHAPE, "fibre"),
               is_sheared = fsi_is(o, OPT_INITIAL_FLOW, "shear"),
               has_box = fsi_given(o, OPT_INFLOW_BOX),
               has_files = !fsi_given(o, OPT_SHAPE) && fsi_given(o, OPT_STRING_NAME),
               has_springs = fsi_real(o, OPT_STIFFNESS) > 0 || fsi_real(o, OPT_TENSION) > 0;
    const bool has_both_axes = o->values[OPT_SEMI_AXIS_X].source >= o->values[OPT_RADIUS].source &&
                               o->values[OPT_SEMI_AXIS_Y].source >= o->values[OPT_RADIUS].source;
    const rule rules[] = {
        {OPT_DT_SHARE, OPT_DT_SHARE, fsi_is(o, OPT_DT, "auto"), "dt = auto"},
        {OPT_SHEAR_RATE, OPT_SHEAR_RATE, is_sheared, "initial_flow = shear"},
        {OPT_VORTEX_SPEED, OPT_VORTEX_SPEED, fsi_is(o, OPT_INITIAL_FLOW, "taylor_green"),
         "initial_flow = taylor_green"},
        {OPT_INDEX_BASE, OPT_INDEX_BASE, has_files, "structure files"},
        {OPT_BEAM_LAW, OPT_BEAM_LAW, fsi_on(o, OPT_BEAMS), "beams = 1"},
        {OPT_POINTS, OPT_POINTS, is_round || is_fibre, "a shape in [fom]"},
        {OPT_CENTRE, OPT_CENTRE, is_round || is_fibre || is_sheared, "a shape in [fom]"},
        {OPT_RADIUS, OPT_RADIUS, (is_round && !has_both_axes) || fsi_given(o, OPT_MEASURE),
         "a ring in [fom] that lacks semi-axes"},
        {OPT_SEMI_AXIS_X, OPT_RETRACTION, is_round, "an ellipse or a ring in [fom]"},
        {OPT_AMPLITUDE, OPT_AMPLITUDE, is_fibre, "shape = fibre"},
        {OPT_STIFFNESS, OPT_TETHER, is_round || is_fibre || has_files,
         "a shape in [fom]; a [body NAME] has keys of its own"},
        {OPT_STIFFNESS, OPT_STIFFNESS, !fsi_given(o, OPT_TENSION),
         "removing tension, which stands for it"},
        {OPT_REST_LENGTH, OPT_SPRING_LINKS, has_springs, "a stiffness or a tension"},
        {OPT_INFLOW_STIFFNESS, OPT_INFLOW_STIFFNESS, has_box, "an inflow_box"},
        {OPT_INFLOW_VELOCITY, OPT_INFLOW_FREQUENCY, has_box || fsi_is(o, OPT_BOUNDARY_X, "inflow"),
         "an inflow_box or boundary_x = inflow"},
        {OPT_INFLOW_FREQUENCY, OPT_INFLOW_FREQUENCY, !fsi_is(o, OPT_INFLOW_WAVE, "steady"),
         "an inflow_wave"},
        {OPT_REST_LENGTH_FREQUENCY, OPT_REST_LENGTH_RECORDS,
         fsi_given(o, OPT_REST_LENGTH_AMPLITUDE), "a rest_length_amplitude"},
        {OPT_TARGET_FREQUENCY, OPT_TARGET_RECORDS, fsi_given(o, OPT_TARGET_AMPLITUDE),
         "a target_amplitude"},
        {OPT_GRAVITY_ACCELERATION, OPT_GRAVITY_ACCELERATION, o->bodies || fsi_on(o, OPT_MASS_PTS),
         "a body or mass points"},
        {OPT_GRAVITY_X, OPT_GRAVITY_Y, fsi_on(o, OPT_GRAVITY), "gravity = 1"},
        {OPT_EXPANSION_COEFF, OPT_EXPANSION_COEFF, fsi_on(o, OPT_BOUSSINESQ), "boussinesq = 1"},
        {OPT_KDIFF, OPT_C_INF, fsi_on(o, OPT_CONCENTRATION), "concentration = 1"}};
    warn(ctx, o, rules, FSI_COUNT(rules), told);
}

static fsi_status check_sides(fsi_ctx *ctx, const fsi_options *o)
{
    for (fsi_option id = OPT_BOTTOM_VELOCITY; id <= OPT_TOP_VELOCITY; id++)
        if (fsi_real(o, id) != 0 && !fsi_is(o, OPT_BOUNDARY_Y, "wall"))
            return FSI_REFUSE(ctx,
                              "%s: %s has no effect without a wall to move; set boundary_y = wall",
                              fsi_origin(o, id), fsi_option_specs[id].key);
    if (fsi_is(o, OPT_BOUNDARY_X, "wall") && fsi_given(o, OPT_INFLOW_VELOCITY) &&
        !fsi_given(o, OPT_INFLOW_BOX))
        return FSI_REFUSE(ctx,
                          "%s: inflow_velocity asks for an inflow that has no way out, since "
                          "boundary_x = wall; set boundary_x = inflow, or remove it",
                          fsi_origin(o, OPT_INFLOW_VELOCITY));
    return FSI_OK;
}

fsi_status fsi_check_idle_keys(fsi_ctx *ctx, const fsi_options *options)
{
    bool told[OPT_COUNT] = {0};
    warn_by_model(ctx, options, told);
    if (!fsi_is(options, OPT_MODEL, "ib"))
        return options->bodies
                   ? FSI_REFUSE(ctx, "%s: [body %s] has no effect without model = ib; remove it",
                                options->bodies->origin, options->bodies->name)
                   : FSI_OK;
    FSI_TRY(check_sides(ctx, options));
    warn_of_flow(ctx, options, told);
    return FSI_OK;
}
