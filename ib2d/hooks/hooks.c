#include "ib2d/hooks/hooks.h"

#include "ib2d/fibres/fibres.h"

static const fsi_hook_backend *const backends[] = {&fsi_lua_backend};

static fsi_status call(fsi_ctx *ctx, const fsi_hooks *hooks, fsi_hook hook, double *results)
{
    return hooks->backend->call(ctx, hooks->script, &(fsi_hook_call){.hook = hook}, results);
}

static bool is_asked_for(const fsi_options *options, const fsi_structure *structure, fsi_hook hook)
{
    const fsi_hook_spec *spec = &fsi_hook_specs[hook];
    const bool has_its_model = !spec->model || fsi_find_fibre(structure, spec->model),
               yields_to_calcium = hook == HOOK_MUSCLE && fsi_on(options, OPT_ELECTRO_PHYS);
    return fsi_on(options, spec->enabled_by) && has_its_model && !yields_to_calcium;
}

/* `active` arrives as "is defined" and leaves as "is defined and asked for". */
static fsi_status match_switch(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                               fsi_hook hook, fsi_hook_view *view)
{
    const fsi_hook_spec *spec = &fsi_hook_specs[hook];
    const char *key = fsi_option_specs[spec->enabled_by].key;
    const bool asked = is_asked_for(options, view->scene.structure, hook),
               can_stand_in = spec->stand_in != OPT_COUNT;
    if (view->active[hook] && !asked)
        fsi_notice(
            ctx, "%s/hooks.lua: %s is never called, because %s or the model that it acts on is off",
            folder, spec->function, key);
    if (asked && !view->active[hook] && !(can_stand_in && fsi_given(options, spec->stand_in)))
        return FSI_REFUSE(ctx,
                          "%s: %s = 1 needs IB2d's script %s, and we cannot run MATLAB or Python; "
                          "write the Lua function %s in %s/hooks.lua%s%s. docs/hooks.md shows one",
                          fsi_origin(options, spec->enabled_by), key, spec->function,
                          spec->function, folder,
                          can_stand_in ? ", or set in case.ini the key " : "",
                          can_stand_in ? fsi_option_specs[spec->stand_in].key : "");
    view->active[hook] = view->active[hook] && asked;
    return FSI_OK;
}

static fsi_status fill_view(fsi_ctx *ctx, const fsi_options *options, fsi_hook_view *view)
{
    const fsi_grid *grid = &view->scene.fluid->grid;
    const fsi_moment *now = view->scene.now;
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
    const fsi_fibre *springs = fsi_find_fibre(hooks->view.scene.structure, &fsi_springs);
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
        hooks->excited = fsi_part(springs->table, (long)range[0] - 1, FSI_SPRING_STIFFNESS,
                                  (long)range[1] - (long)range[0] + 1, 1);
    return FSI_OK;
}

static fsi_status restart(fsi_ctx *ctx, const fsi_hooks *hooks)
{
    const fsi_hook_view *view = &hooks->view;
    fsi_moment *now = view->scene.now;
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

static fsi_status activate_muscle(fsi_ctx *ctx, void *data, const fsi_fibre *fibre, long record,
                                  double speed, double length, double *results)
{
    const fsi_hooks *hooks = data;
    const fsi_hook hook = fibre->model == &fsi_hill_muscles         ? HOOK_HILL_MUSCLE
                          : hooks->view.active[HOOK_CALCIUM_MUSCLE] ? HOOK_CALCIUM_MUSCLE
                                                                    : HOOK_MUSCLE;
    return hooks->backend->call(ctx, hooks->script, &(fsi_hook_call){hook, record, speed, length},
                                results);
}

static fsi_status add_user_force(fsi_ctx *ctx, void *data, double *F)
{
    const fsi_hooks *hooks = data;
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
    for (long k = 0; k < FSI_COUNT(backends) && !hooks->script; k++) {
        FSI_TRY(backends[k]->open(ctx, options, folder, view->active, &hooks->script));
        hooks->backend = hooks->script ? backends[k] : NULL;
    }
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++)
        FSI_TRY(match_switch(ctx, options, folder, hook, view));
    if (!hooks->backend)
        return FSI_OK;
    FSI_TRY(fill_view(ctx, options, view));
    FSI_TRY(hooks->backend->bind(ctx, hooks->script, view));
    if (view->active[HOOK_POTENTIALS])
        FSI_TRY(form_potentials(ctx, folder, hooks));
    if (view->active[HOOK_BUOYANCY])
        FSI_TRY(call(ctx, hooks, HOOK_BUOYANCY, NULL));
    return view->active[HOOK_RESTART] ? restart(ctx, hooks) : FSI_OK;
}

/* Scripts see positions folded into the box, as they do in IB2d. */
static void show_points(const fsi_hook_view *view, const double *position)
{
    const fsi_moment *now = view->scene.now;
    for (long i = 0; i < 2 * now->n; i++) {
        view->position[i] = fsi_fold(position[i], now->box[i % 2]);
        view->previous[i] = fsi_fold(now->H_old[i], now->box[i % 2]);
    }
}

/* k = (16 φ)⁴ */
static fsi_status excite_springs(fsi_ctx *ctx, const fsi_hooks *hooks)
{
    FSI_TRY(hooks->backend->potentials(ctx, hooks->script, hooks->excited));
    for (long i = 0; i < hooks->excited.rows; i++)
        FSI_AT(hooks->excited, i, 0) = pow(16 * FSI_AT(hooks->excited, i, 0), 4);
    return FSI_OK;
}

fsi_status fsi_hook_updates(fsi_ctx *ctx, const fsi_hooks *hooks)
{
    const fsi_hook_view *view = &hooks->view;
    if (!hooks->backend)
        return FSI_OK;
    show_points(view, view->scene.now->X);
    for (fsi_hook hook = HOOK_SPRINGS; hook <= HOOK_DAMPED_SPRINGS; hook++)
        if (view->active[hook])
            FSI_TRY(call(ctx, hooks, hook, NULL));
    if (hooks->excited.rows > 0)
        FSI_TRY(excite_springs(ctx, hooks));
    show_points(view, view->scene.now->H); /* for the hooks of stage 3 */
    return FSI_OK;
}

fsi_status fsi_hook_external_force(fsi_ctx *ctx, const fsi_hooks *hooks)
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
    return hooks->backend ? hooks->backend->save(ctx, hooks->script, store) : FSI_OK;
}

fsi_status fsi_hooks_restore(fsi_ctx *ctx, const fsi_hooks *hooks, const fsi_store *store)
{
    return hooks->backend ? hooks->backend->restore(ctx, hooks->script, store) : FSI_OK;
}
