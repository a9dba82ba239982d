/* The calls. Outside a protected call only numbers and existing values are pushed, which cannot
 * fail. */
#include "ib2d/fibres/fibres.h"
#include "ib2d/hooks/lua/binding.h"

static bool is_active(const fsi_sim *sim, fsi_hook hook)
{
    return sim->hooks && sim->hooks->active[hook];
}

static void push(const fsi_hooks *hooks, int reference)
{
    lua_rawgeti(hooks->box.L, LUA_REGISTRYINDEX, reference);
}

static void begin_call(fsi_hooks *hooks, fsi_hook hook, double first, double second)
{
    lua_Debug function;
    push(hooks, hooks->functions[hook]);
    lua_pushvalue(hooks->box.L, -1);
    if (lua_getinfo(hooks->box.L, ">S", &function))
        hooks->box.line = function.linedefined;
    lua_pushnumber(hooks->box.L, first);
    lua_pushnumber(hooks->box.L, second);
}

/* Call what is on the stack, and take `count` numbers from its results. */
static fsi_status finish_call(fsi_ctx *ctx, fsi_hooks *hooks, fsi_hook hook, int count,
                              double *results)
{
    lua_State *L = hooks->box.L;
    const int line = hooks->box.line;
    FSI_TRY(fsi_sandbox_call(ctx, &hooks->box, lua_gettop(L) - 1, count));
    bool numbers = true;
    for (int k = 0; k < count; k++) {
        results[k] = lua_tonumber(L, k + 1);
        numbers = numbers && lua_type(L, k + 1) == LUA_TNUMBER && isfinite(results[k]);
    }
    lua_settop(L, 0);
    if (!numbers)
        return FSI_REFUSE(ctx, "%s:%d: %s must return %d finite number%s; see docs/hooks.md",
                          hooks->box.path, line, fsi_hook_specs[hook].function, count,
                          count > 1 ? "s" : "");
    return FSI_OK;
}

/* Scripts see positions folded into the box, as they do in IB2d. */
static void show_points(const fsi_hooks *hooks, const double *position, const double *previous)
{
    const fsi_sim *sim = hooks->sim;
    for (long i = 0; i < 2 * sim->n; i++) {
        hooks->position[i] = fsi_fold(position[i], sim->box[i % 2]);
        hooks->previous[i] = fsi_fold(previous[i], sim->box[i % 2]);
    }
}

static int form_potentials(lua_State *L)
{
    fsi_hooks *hooks = lua_touserdata(L, 1);
    const fsi_sim *sim = hooks->sim;
    const fsi_fibre *springs = fsi_find_fibre(&sim->structure, &fsi_springs);
    begin_call(
        hooks, HOOK_POTENTIALS, sim->fluid.dt,
        fsi_real_or(sim->options, OPT_TFINAL, fsi_real(sim->options, OPT_STEPS) * sim->fluid.dt));
    lua_call(L, 2, 3);
    hooks->first_spring = (long)lua_tointeger(L, -2);
    hooks->last_spring = (long)lua_tointeger(L, -1);
    lua_pop(L, 2);
    const bool in_range =
        springs && hooks->first_spring >= 1 && hooks->last_spring <= springs->table.rows;
    if (!lua_istable(L, -1) || !(in_range || hooks->active[HOOK_CALCIUM_MUSCLE]))
        return luaL_error(L, "FitzHugh_Nagumo_1d must return the potentials and the first and last "
                             "spring that they drive");
    fsi_add_fixture(L);
    hooks->potentials = luaL_ref(L, LUA_REGISTRYINDEX);
    return 0;
}

static fsi_status form_buoyancy(fsi_ctx *ctx, fsi_hooks *hooks)
{
    const double coefficient = fsi_real(hooks->sim->options, OPT_EXPANSION_COEFF);
    double down[2];
    fsi_gravity_direction(hooks->sim->options, down);
    begin_call(hooks, HOOK_BUOYANCY, coefficient == 0 ? 1 : coefficient, down[0]);
    lua_pushnumber(hooks->box.L, down[1]);
    push(hooks, hooks->grid);
    return finish_call(ctx, hooks, HOOK_BUOYANCY, 0, NULL);
}

static fsi_status restart(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_hooks *hooks = sim->hooks;
    fsi_copy(2 * sim->n, sim->X, hooks->position);
    for (long i = 0; i < 2 * sim->n; i++)
        hooks->previous[i] = NAN; /* the positions, unless the script sets them */
    begin_call(hooks, HOOK_RESTART, sim->fluid.dt, 0);
    push(hooks, hooks->points);
    push(hooks, hooks->grid);
    FSI_TRY(finish_call(ctx, hooks, HOOK_RESTART, 1, &sim->start_time));
    sim->time = sim->start_time;
    for (long i = 0; i < 2 * sim->n; i++) {
        sim->X[i] = hooks->position[i];
        sim->H[i] =
            sim->X[i] + (isnan(hooks->previous[i])
                             ? 0
                             : fsi_nearest_image(hooks->previous[i] - sim->X[i], sim->box[i % 2]));
    }
    return FSI_OK;
}

fsi_status fsi_hooks_start(fsi_ctx *ctx, fsi_sim *sim)
{
    FSI_TRY(fsi_hooks_bind(ctx, sim));
    if (is_active(sim, HOOK_POTENTIALS))
        FSI_TRY(fsi_sandbox_protect(ctx, &sim->hooks->box, form_potentials, sim->hooks));
    if (is_active(sim, HOOK_BUOYANCY))
        FSI_TRY(form_buoyancy(ctx, sim->hooks));
    return is_active(sim, HOOK_RESTART) ? restart(ctx, sim) : FSI_OK;
}

/* Without muscles the potentials set the stiffness: k = (16 φ)⁴. */
static int excite_springs(lua_State *L)
{
    const fsi_hooks *hooks = lua_touserdata(L, 1);
    const fsi_mat springs = fsi_find_fibre(&hooks->sim->structure, &fsi_springs)->table;
    const lua_Integer row = hooks->sim->step + 1;
    push(hooks, hooks->potentials);
    const bool has_row = lua_rawgeti(L, -1, row) == LUA_TTABLE;
    for (long i = hooks->first_spring; i <= hooks->last_spring; i++) {
        if (!has_row || lua_rawgeti(L, -1, i - hooks->first_spring + 1) != LUA_TNUMBER)
            return luaL_error(L, "FitzHugh_Nagumo_1d gave no potential for spring %I in step %I",
                              (lua_Integer)i, row);
        FSI_AT(springs, i - 1, 2) = pow(16 * lua_tonumber(L, -1), 4);
        lua_pop(L, 1);
    }
    return 0;
}

fsi_status fsi_hook_updates(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_hooks *hooks = sim->hooks;
    if (!hooks)
        return FSI_OK;
    show_points(hooks, sim->X, sim->H_old);
    for (fsi_hook hook = HOOK_SPRINGS; hook <= HOOK_DAMPED_SPRINGS; hook++) {
        if (!hooks->active[hook])
            continue;
        begin_call(hooks, hook, sim->fluid.dt, sim->time);
        push(hooks, hooks->tables[hook]);
        push(hooks, hooks->points);
        FSI_TRY(finish_call(ctx, hooks, hook, 0, NULL));
    }
    if (hooks->active[HOOK_POTENTIALS] && !hooks->active[HOOK_CALCIUM_MUSCLE])
        FSI_TRY(fsi_sandbox_protect(ctx, &hooks->box, excite_springs, hooks));
    show_points(hooks, sim->H, sim->H_old); /* for the hooks of stage 3 */
    return FSI_OK;
}

fsi_status fsi_hook_muscle(fsi_ctx *ctx, fsi_sim *sim, const fsi_fibre *fibre, long record,
                           double *length, double e[2], double results[4])
{
    fsi_hooks *hooks = sim->hooks;
    const fsi_hook hook = fibre->model == &fsi_hill_muscles    ? HOOK_HILL_MUSCLE
                          : hooks->active[HOOK_CALCIUM_MUSCLE] ? HOOK_CALCIUM_MUSCLE
                                                               : HOOK_MUSCLE;
    const double *row = fsi_row(fibre->table, record),
                 previous = fsi_pair_length(sim, sim->H_old, row, e);
    *length = fsi_pair_length(sim, sim->H, row, e);
    begin_call(hooks, hook, fabs(*length - previous) / sim->fluid.dt, *length);
    push(hooks, hooks->tables[hook]);
    lua_pushinteger(hooks->box.L, record + 1);
    if (hook == HOOK_CALCIUM_MUSCLE)
        lua_pushinteger(hooks->box.L, sim->step + 1);
    else
        lua_pushnumber(hooks->box.L, sim->time);
    push(hooks, hook == HOOK_CALCIUM_MUSCLE ? hooks->potentials : hooks->points);
    return finish_call(ctx, hooks, hook, hook == HOOK_HILL_MUSCLE ? 4 : 1, results);
}

fsi_status fsi_hook_user_force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre)
{
    (void)fibre;
    fsi_hooks *hooks = sim->hooks;
    fsi_zero(2 * sim->n, hooks->force);
    begin_call(hooks, HOOK_USER_FORCE, sim->fluid.dt, sim->time);
    push(hooks, hooks->tables[HOOK_USER_FORCE]);
    push(hooks, hooks->points);
    FSI_TRY(finish_call(ctx, hooks, HOOK_USER_FORCE, 0, NULL));
    fsi_axpy(2 * sim->n, 1, hooks->force, sim->F);
    return FSI_OK;
}

fsi_status fsi_hook_external_force(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_hooks *hooks = sim->hooks;
    const fsi_grid *grid = &sim->fluid.grid;
    if (!is_active(sim, HOOK_EXTERNAL_FORCE))
        return FSI_OK;
    begin_call(hooks, HOOK_EXTERNAL_FORCE, sim->fluid.dt, sim->time);
    push(hooks, hooks->grid);
    FSI_TRY(finish_call(ctx, hooks, HOOK_EXTERNAL_FORCE, 0, NULL));
    for (int c = 0; c < 2; c++) {
        fsi_mat_add(1, fsi_field_view(grid, hooks->grid_force[c]), 1,
                    fsi_field_view(grid, sim->fluid.f[c]));
        fsi_mat_zero(fsi_field_view(grid, hooks->grid_force[c]));
    }
    return FSI_OK;
}

fsi_status fsi_hooks_save(fsi_ctx *ctx, fsi_hooks *hooks, fsi_store *store)
{
    fsi_mat state;
    FSI_TRY(fsi_sandbox_save(ctx, &hooks->box, &state));
    fsi_store_put_vector(store, "hook_state", state.cols, state.a);
    return FSI_OK;
}

fsi_status fsi_hooks_restore(fsi_ctx *ctx, fsi_hooks *hooks, const fsi_store *store)
{
    fsi_mat state;
    FSI_TRY(fsi_store_matrix(ctx, store, "hook_state", 1, -1, &state));
    return fsi_sandbox_restore(ctx, &hooks->box, state);
}
