#include "ib2d/setup/bodies/key_rules.h"

#include <strings.h>

static const double lightest = 0.1; /* share of the fluid's density */

typedef struct {
    fsi_option first, last; /* keys, as they follow in the option table */
    bool applies;
    const char *needs;
} rule;

static bool has_any(const fsi_options *keys, fsi_option first, fsi_option last)
{
    while (first <= last && !fsi_given(keys, first))
        first++;
    return first <= last;
}

static fsi_status refuse_idle_keys(fsi_ctx *ctx, const fsi_body_plan *body)
{
    const fsi_options *keys = body->keys;
    const bool is_made = !fsi_given(keys, OPT_BODY_RANGE),
               is_built_in = fsi_given(keys, OPT_BODY_SHAPE), is_closed = body->outline.is_closed,
               is_line = is_built_in && !is_closed,
               is_held = body->mount != FSI_FREE && !body->parent,
               is_sprung = body->mount == FSI_ON_SPRINGS,
               slides = is_sprung && fsi_given(keys, OPT_BODY_NATURAL_FREQUENCY);
    const rule rules[] = {
        {OPT_BODY_CENTRE, OPT_BODY_CENTRE, is_made && !fsi_given(keys, OPT_BODY_START),
         "a shape or an outline, and no start"},
        {OPT_BODY_RADIUS, OPT_BODY_SEMI_AXIS_X, is_built_in, "a built-in shape"},
        {OPT_BODY_SEMI_AXIS_Y, OPT_BODY_SIZE, is_built_in && is_closed,
         "an ellipse or a rectangle"},
        {OPT_BODY_LENGTH, OPT_BODY_LENGTH, is_line, "shape = line"},
        {OPT_BODY_START, OPT_BODY_START, is_made && !is_closed, "a line"},
        {OPT_BODY_SCALE, OPT_BODY_SCALE, fsi_given(keys, OPT_BODY_OUTLINE),
         "an outline from a file"},
        {OPT_BODY_CLOSED, OPT_BODY_CLOSED, !is_built_in, "an outline or a range"},
        {OPT_BODY_ANGLE, OPT_BODY_ANGLE, is_made, "a shape or an outline"},
        {OPT_BODY_ENDS, OPT_BODY_ENDS, body->is_elastic && is_held,
         "an elastic line that is held by its own mount"},
        {OPT_BODY_DENSITY, OPT_BODY_DENSITY, is_closed,
         "a closed body; a line has a mass_per_length"},
        {OPT_BODY_NATURAL_FREQUENCY, OPT_BODY_DAMPING_RATIO, is_sprung, "mount = spring"},
        {OPT_BODY_DIRECTION, OPT_BODY_DIRECTION, slides, "a natural_frequency"},
        {OPT_BODY_DISPLACEMENT, OPT_BODY_DISPLACEMENT, slides,
         "mount = spring and a natural_frequency"},
        {OPT_BODY_SURGE, OPT_BODY_SPIN, is_held, "a mount of its own that is not free"},
        {OPT_BODY_PITCH_PHASE, OPT_BODY_PITCH_PHASE, fsi_given(keys, OPT_BODY_PITCH), "a pitch"},
        {OPT_BODY_FREQUENCY, OPT_BODY_FREQUENCY, has_any(keys, OPT_BODY_SURGE, OPT_BODY_PITCH),
         "a surge, heave or pitch"},
        {OPT_BODY_POINTS, OPT_BODY_POINTS, is_made, "a shape or an outline"},
        {OPT_BODY_RETRACTION, OPT_BODY_RETRACTION, is_made && is_closed && !body->is_elastic,
         "a closed rigid shape or outline"}};
    for (const rule *r = rules; r < rules + FSI_COUNT(rules); r++)
        for (fsi_option id = r->first; !r->applies && id <= r->last; id++)
            if (fsi_given(keys, id))
                return FSI_REFUSE_BODY(ctx, body, id,
                                       "has the key %s, which has no effect without %s; remove it",
                                       fsi_option_specs[id].key, r->needs);
    return FSI_OK;
}

static const char *find_conflict(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const fsi_options *keys = body->keys;
    const bool is_sprung = body->mount == FSI_ON_SPRINGS,
               slides = fsi_given(keys, OPT_BODY_NATURAL_FREQUENCY),
               twists = fsi_given(keys, OPT_BODY_TORSION_FREQUENCY),
               is_turned = fsi_given(keys, OPT_BODY_PITCH) || fsi_given(keys, OPT_BODY_SPIN);
    const double density = fsi_real_or(keys, OPT_BODY_DENSITY, scene->rho) / scene->rho;
    const struct {
        bool holds;
        const char *text;
    } conflicts[] = {
        {is_sprung && !slides && !twists,
         "is on springs of no stiffness; give it a natural_frequency or a torsion_frequency"},
        {is_sprung && !body->outline.is_closed && !fsi_given(keys, OPT_BODY_MASS_PER_LENGTH),
         "is on springs but has no mass; give it a mass_per_length"},
        {has_any(keys, OPT_BODY_SURGE, OPT_BODY_PITCH) && !fsi_given(keys, OPT_BODY_FREQUENCY),
         "has a prescribed motion; give it a frequency"},
        {is_turned && (body->mount == FSI_PINNED || twists),
         "cannot both turn freely and be turned; use mount = fixed, or remove pitch and spin"},
        {slides && ((fsi_given(keys, OPT_BODY_SURGE) && !fsi_is(keys, OPT_BODY_DIRECTION, "y")) ||
                    (fsi_given(keys, OPT_BODY_HEAVE) && !fsi_is(keys, OPT_BODY_DIRECTION, "x"))),
         "cannot be both on springs and moved in one direction; set direction to the other"},
        {body->parent && (body->mount == FSI_FREE || is_sprung),
         "is attached; give it mount = fixed or pinned"},
        {body->is_elastic && body->outline.is_closed && body->mount != FSI_FREE && !body->parent,
         "is closed and elastic, so it has no end to hold; make it free, or attach it to another "
         "body"},
        {body->is_elastic && density < 1,
         "is elastic, and cannot be lighter than the fluid; raise its density"},
        {density < lightest,
         "is lighter than the limit, a tenth of the fluid's density; raise its density"}};
    for (long k = 0; k < FSI_COUNT(conflicts); k++)
        if (conflicts[k].holds)
            return conflicts[k].text;
    return NULL;
}

static fsi_status find_parent(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    const char *name = fsi_string(body->keys, OPT_BODY_ATTACH);
    for (fsi_body_plan *other = scene->bodies; *name && other < scene->bodies + scene->count;
         other++)
        body->parent = strcasecmp(other->name, name) == 0 ? other : body->parent;
    if (*name && !body->parent)
        return FSI_REFUSE_BODY(ctx, body, OPT_BODY_ATTACH,
                               "is attached to '%.40s', and there is no such body; correct the "
                               "name, or use mount = fixed in place of attach to hold it to a wall",
                               name);
    for (const fsi_body_plan *above = body->parent; above; above = above->parent)
        if (above == body)
            return FSI_REFUSE_BODY(ctx, body, OPT_BODY_ATTACH,
                                   "is attached to itself by way of %s; remove one attach", name);
    return FSI_OK;
}

fsi_status fsi_interpret_body(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    const fsi_options *keys = body->keys;
    FSI_TRY(find_parent(ctx, scene, body));
    body->is_elastic = has_any(keys, OPT_BODY_TENSION, OPT_BODY_BENDING);
    body->mount = fsi_given(keys, OPT_BODY_MOUNT) ? (fsi_mount)keys->values[OPT_BODY_MOUNT].word
                  : body->parent || fsi_is_prescribed(keys) ? FSI_FIXED
                                                            : FSI_FREE;
    body->is_only_named = fsi_given(keys, OPT_BODY_RANGE) && body->mount == FSI_FREE &&
                          !has_any(keys, OPT_BODY_DENSITY, OPT_BODY_PENALTY);
    FSI_TRY(refuse_idle_keys(ctx, body));
    const char *conflict = find_conflict(scene, body);
    return conflict ? FSI_REFUSE_BODY(ctx, body, OPT_BODY_MOUNT, "%s", conflict) : FSI_OK;
}
