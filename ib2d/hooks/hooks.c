#include "ib2d/hooks/hooks.h"

#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/kinds.h"

static const fsi_hook_backend *const backends[FSI_BACKENDS] = {&fsi_lua_backend,
                                                               &fsi_script_backend};

static fsi_status pass_on(fsi_ctx *ctx, fsi_hooks *hooks, const fsi_hook_call *request,
                          double *results)
{
    const int k = hooks->backend_of[request->hook];
    const bool is_timed =
        k == FSI_BY_SCRIPT && request->record == 0 && !fsi_hook_specs[request->hook].runs_once;
    const double before = is_timed ? fsi_seconds() : 0;
    FSI_TRY(backends[k]->call(ctx, hooks->scripts[k], request, results));
    hooks->script_seconds += is_timed ? fsi_seconds() - before : 0;
    return FSI_OK;
}

static fsi_status call(fsi_ctx *ctx, fsi_hooks *hooks, fsi_hook hook, double *results)
{
    return pass_on(ctx, hooks, &(fsi_hook_call){.hook = hook}, results);
}

/* The hook acts on a table that the structure does not have. */
static bool lacks_table(const fsi_structure *structure, fsi_hook hook)
{
    const fsi_part_kind *kind = fsi_hook_specs[hook].kind;
    return kind && !fsi_find_part(structure, kind);
}

static bool is_asked_for(const fsi_options *options, const fsi_structure *structure, fsi_hook hook)
{
    return fsi_hook_is_switched_on(options, hook) && !lacks_table(structure, hook);
}

/* It is asked for, and neither a backend nor a key does its work yet. */
static bool is_wanted(const fsi_options *options, const fsi_hook_view *view, fsi_hook hook)
{
    const fsi_option key = fsi_hook_specs[hook].stand_in;
    return is_asked_for(options, view->scene.structure, hook) && !view->active[hook] &&
           !(key != OPT_COUNT && fsi_given(options, key));
}

/* Elastic bodies have springs whenever update_springs is on, so there the switch comes first. */
static void explain_idle_hook(const fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              const fsi_structure *structure, fsi_hook hook)
{
    const fsi_hook_spec *spec = &fsi_hook_specs[hook];
    const bool is_on = fsi_on(options, spec->enabled_by), has_bodies = structure->n_assemblies > 0,
               is_out_of_reach =
                   lacks_table(structure, hook) && (is_on || (has_bodies && hook != HOOK_SPRINGS));
    if (!is_out_of_reach)
        fsi_notice(ctx, "%s: the hook %s is never called, because %s is %s", folder, spec->function,
                   fsi_option_specs[is_on ? OPT_ELECTRO_PHYS : spec->enabled_by].key,
                   is_on ? "on, which calls another in its place" : "off");
    else if (!has_bodies)
        fsi_notice(ctx,
                   "%s: the hook %s is never called, because the case reads no .%s file for it to "
                   "act on; add one, and set %s = 1",
                   folder, spec->function, spec->kind->extension,
                   fsi_option_specs[spec->kind->enabled_by].key);
    else if (hook == HOOK_SPRINGS)
        fsi_notice(ctx,
                   "%s: the hook %s is never called, because a rigid [body] has no springs; make "
                   "it elastic",
                   folder, spec->function);
    else
        fsi_notice(
            ctx,
            "%s: the hook %s is never called, because it acts on the .%s file of a structure, "
            "and a [body] has none. %s, or give the structure as files",
            folder, spec->function, spec->kind->extension,
            hook == HOOK_TARGETS ? "Move a [body] with surge, heave, pitch or spin"
            : hook == HOOK_BEAMS || hook == HOOK_NONINVARIANT_BEAMS
                ? "This version has no key `curvature`. Drive its springs with update_Springs"
                : "Drive its springs with update_Springs");
}

static fsi_status open_backend(fsi_ctx *ctx, const fsi_options *options, const char *folder, int k,
                               fsi_hooks *hooks, bool is_defined[HOOK_COUNT])
{
    fsi_hook_view *view = &hooks->view;
    bool defined[HOOK_COUNT];
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++)
        defined[hook] = is_wanted(options, view, hook);
    FSI_TRY(backends[k]->open(ctx, options, folder, view->scene.structure, defined,
                              &hooks->scripts[k]));
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++) {
        if (!defined[hook])
            continue;
        hooks->backend_of[hook] = k;
        view->active[hook] = is_asked_for(options, view->scene.structure, hook);
        is_defined[hook] = true;
    }
    return FSI_OK;
}

static fsi_status refuse_missing(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                 const fsi_hooks *hooks)
{
    const char *list = "", *origin = NULL;
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++) {
        const fsi_hook_spec *spec = &fsi_hook_specs[hook];
        if (!is_wanted(options, &hooks->view, hook))
            continue;
        origin = origin ? origin : fsi_origin(options, spec->enabled_by);
        FSI_GOT(list =
                    fsi_format(ctx, "%s%s%s = 1 needs the script %s", list, *list ? ", and " : "",
                               fsi_option_specs[spec->enabled_by].key, spec->function));
    }
    if (origin)
        return FSI_REFUSE(ctx,
                          "%s: %s, which %s lacks; add it as a .m or .py file, or as a function in "
                          "hooks.lua (docs/hooks.md), or turn the switch off",
                          origin, list, folder);
    if (hooks->view.active[HOOK_CALCIUM_MUSCLE] &&
        hooks->backend_of[HOOK_CALCIUM_MUSCLE] != hooks->backend_of[HOOK_POTENTIALS])
        return FSI_REFUSE(ctx,
                          "%s: FitzHugh_Nagumo_1d and the muscles that take its potentials are in "
                          "different languages; write both in one",
                          folder);
    return FSI_OK;
}

static fsi_status fill_view(fsi_ctx *ctx, const fsi_options *options, fsi_hook_view *view)
{
    const fsi_grid *grid = &view->scene.fluid->grid;
    const fsi_step_points *now = view->scene.now;
    const double expansion = fsi_real(options, OPT_EXPANSION_COEFF);
    view->expansion = expansion == 0 ? 1 : expansion; /* as in IB2d */
    view->end_time = fsi_real_or(options, OPT_TFINAL, fsi_real(options, OPT_STEPS) * now->dt);
    fsi_gravity_direction(options, view->down);
    FSI_NEW(ctx, view->position, 2 * now->n);
    FSI_NEW(ctx, view->previous, 2 * now->n);
    FSI_NEW(ctx, view->force, 2 * now->n);
    for (int c = 0; c < 2; c++) {
        if (view->active[HOOK_EXTERNAL_FORCE])
            FSI_NEW_FIELD(ctx, grid, view->grid_force[c]);
        for (int axis = 0; axis < 2; axis++) {
            const long n = axis ? grid->ny : grid->nx;
            FSI_NEW(ctx, view->nodes[c][axis], n);
            for (long i = 0; i < n; i++)
                view->nodes[c][axis][i] = fsi_node(grid, c, axis, i);
        }
    }
    return FSI_OK;
}

/* With muscles the potentials go to their hook, and otherwise they drive a range of springs. */
static fsi_status form_potentials(fsi_ctx *ctx, const char *folder, fsi_hooks *hooks)
{
    const fsi_part *springs = fsi_find_part(hooks->view.scene.structure, &fsi_springs);
    double range[2];
    FSI_TRY(call(ctx, hooks, HOOK_POTENTIALS, range));
    if (hooks->view.active[HOOK_CALCIUM_MUSCLE])
        return FSI_OK;
    if (!springs || range[0] < 1 || range[1] > (double)springs->table.rows)
        return FSI_REFUSE(
            ctx,
            "%s: FitzHugh_Nagumo_1d must return the potentials and the first and last "
            "spring that they drive; see docs/hooks.md",
            folder);
    if (range[0] <= range[1])
        hooks->excited = fsi_submatrix(springs->table, (long)range[0] - 1, FSI_SPRING_STIFFNESS,
                                       (long)range[1] - (long)range[0] + 1, 1);
    return FSI_OK;
}

static fsi_status restart(fsi_ctx *ctx, fsi_hooks *hooks)
{
    const fsi_hook_view *view = &hooks->view;
    fsi_step_points *now = view->scene.now;
    fsi_copy(2 * now->n, now->X, view->position);
    for (long i = 0; i < 2 * now->n; i++)
        view->previous[i] = NAN; /* the positions, unless the script sets them */
    FSI_TRY(call(ctx, hooks, HOOK_RESTART, &now->time));
    for (long i = 0; i < 2 * now->n; i++) {
        now->X[i] = now->H[i] = view->position[i];
        if (!isnan(view->previous[i]))
            now->H[i] += fsi_nearest_image(view->previous[i] - now->X[i], now->box[i % 2]);
    }
    return FSI_OK;
}

static fsi_status activate_muscle(fsi_ctx *ctx, void *data, const fsi_part *part, long record,
                                  double speed, double length, double *results)
{
    fsi_hooks *hooks = data;
    const fsi_hook hook = part->kind == &fsi_hill_muscles           ? HOOK_HILL_MUSCLE
                          : hooks->view.active[HOOK_CALCIUM_MUSCLE] ? HOOK_CALCIUM_MUSCLE
                                                                    : HOOK_MUSCLE;
    return pass_on(ctx, hooks, &(fsi_hook_call){hook, record, speed, length}, results);
}

static fsi_status add_user_force(fsi_ctx *ctx, void *data, double *F)
{
    fsi_hooks *hooks = data;
    const long size = 2 * hooks->view.scene.now->n;
    fsi_zero(size, hooks->view.force);
    FSI_TRY(call(ctx, hooks, HOOK_USER_FORCE, NULL));
    fsi_axpy(size, 1, hooks->view.force, F);
    return FSI_OK;
}

fsi_status fsi_hooks_start(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                           fsi_hook_scene scene, fsi_hooks *hooks)
{
    fsi_hook_view *view = &hooks->view;
    *hooks = (fsi_hooks){.view.scene = scene, .laws = {hooks, activate_muscle, add_user_force}};
    bool is_defined[HOOK_COUNT] = {false};
    for (int k = 0; k < FSI_BACKENDS; k++)
        FSI_TRY(open_backend(ctx, options, folder, k, hooks, is_defined));
    /* A script file is looked for only if it is needed, so beside bodies its switch stands for it.
     */
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++)
        if (!is_asked_for(options, scene.structure, hook) &&
            (is_defined[hook] ||
             (scene.structure->n_assemblies > 0 && fsi_hook_is_switched_on(options, hook))))
            explain_idle_hook(ctx, options, folder, scene.structure, hook);
    FSI_TRY(refuse_missing(ctx, options, folder, hooks));
    if (!fsi_has_hooks(hooks))
        return FSI_OK;

    FSI_TRY(fill_view(ctx, options, view));
    for (int k = 0; k < FSI_BACKENDS; k++)
        if (hooks->scripts[k])
            FSI_TRY(backends[k]->bind(ctx, hooks->scripts[k], view));
    if (view->active[HOOK_POTENTIALS])
        FSI_TRY(form_potentials(ctx, folder, hooks));
    if (view->active[HOOK_BUOYANCY])
        FSI_TRY(call(ctx, hooks, HOOK_BUOYANCY, NULL));
    return view->active[HOOK_RESTART] ? restart(ctx, hooks) : FSI_OK;
}

fsi_status fsi_check_hooks_for_auto(fsi_ctx *ctx, const fsi_options *options,
                                    const fsi_hooks *hooks)
{
    const bool *active = hooks->view.active;
    if (active[HOOK_POTENTIALS])
        return FSI_REFUSE(
            ctx,
            "%s: FitzHugh_Nagumo_1d counts steps, so it needs a fixed step; give dt as a number",
            fsi_origin(options, OPT_DT));
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++)
        if (active[hook] && !fsi_hook_specs[hook].runs_once)
            fsi_notice(
                ctx,
                "%s: with dt = auto, %s sees steps of changing length, and may see one twice. If "
                "it counts steps or calls, it needs a fixed step: give dt as a number",
                fsi_origin(options, OPT_DT), fsi_hook_specs[hook].function);
    return FSI_OK;
}

/* Scripts see positions folded into the box, as they do in IB2d. */
static void show_points(const fsi_hook_view *view, const double *position)
{
    const fsi_step_points *now = view->scene.now;
    for (long i = 0; i < 2 * now->n; i++) {
        view->position[i] = fsi_fold(position[i], now->box[i % 2]);
        view->previous[i] = fsi_fold(now->H_old[i], now->box[i % 2]);
    }
}

/* k = (16 φ)⁴ */
static fsi_status excite_springs(fsi_ctx *ctx, const fsi_hooks *hooks)
{
    const int k = hooks->backend_of[HOOK_POTENTIALS];
    FSI_TRY(backends[k]->potentials(ctx, hooks->scripts[k], hooks->excited));
    for (long i = 0; i < hooks->excited.rows; i++)
        FSI_AT(hooks->excited, i, 0) = pow(16 * FSI_AT(hooks->excited, i, 0), 4);
    return FSI_OK;
}

fsi_status fsi_hook_updates(fsi_ctx *ctx, fsi_hooks *hooks)
{
    const fsi_hook_view *view = &hooks->view;
    if (!fsi_has_hooks(hooks))
        return FSI_OK;
    show_points(view, view->scene.now->X);
    for (fsi_hook hook = HOOK_SPRINGS; hook <= HOOK_DAMPED_SPRINGS; hook++)
        if (view->active[hook])
            FSI_TRY(call(ctx, hooks, hook, NULL));
    if (hooks->excited.rows > 0)
        FSI_TRY(excite_springs(ctx, hooks));
    show_points(view, view->scene.now->H); /* for the hooks that give forces */
    return FSI_OK;
}

fsi_status fsi_hook_external_force(fsi_ctx *ctx, fsi_hooks *hooks)
{
    const fsi_fluid *fluid = hooks->view.scene.fluid;
    if (!hooks->view.active[HOOK_EXTERNAL_FORCE])
        return FSI_OK;
    FSI_TRY(call(ctx, hooks, HOOK_EXTERNAL_FORCE, NULL));
    for (int c = 0; c < 2; c++) {
        const fsi_mat given = fsi_field_view(&fluid->grid, hooks->view.grid_force[c]);
        fsi_mat_add(1, given, 1, fsi_field_view(&fluid->grid, fluid->f[c]));
        fsi_mat_zero(given);
    }
    return FSI_OK;
}

fsi_status fsi_hooks_save(fsi_ctx *ctx, const fsi_hooks *hooks, fsi_store *store)
{
    for (int k = 0; k < FSI_BACKENDS; k++)
        if (hooks->scripts[k])
            FSI_TRY(backends[k]->save(ctx, hooks->scripts[k], store));
    return FSI_OK;
}

fsi_status fsi_hooks_restore(fsi_ctx *ctx, const fsi_hooks *hooks, const fsi_store *store)
{
    for (int k = 0; k < FSI_BACKENDS; k++)
        if (hooks->scripts[k])
            FSI_TRY(backends[k]->restore(ctx, hooks->scripts[k], store));
    return FSI_OK;
}
