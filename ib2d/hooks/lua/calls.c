/* The Lua backend: the functions of a case's hooks.lua. Outside a protected call only numbers and
 * existing values are pushed, which cannot fail. */
#include "ib2d/hooks/lua/binding.h"
#include "ib2d/hooks/lua/persist.h"
#include "shared/text/files.h"

static void push(const fsi_lua_script *script, int reference)
{
    lua_rawgeti(script->box.L, LUA_REGISTRYINDEX, reference);
}

static int find_functions(lua_State *L)
{
    fsi_lua_script *script = lua_touserdata(L, 1);
    for (int hook = 0; hook < HOOK_COUNT; hook++) {
        const bool defined = lua_getglobal(L, fsi_hook_specs[hook].function) == LUA_TFUNCTION;
        script->functions[hook] = defined ? luaL_ref(L, LUA_REGISTRYINDEX) : LUA_NOREF;
    }
    return 0;
}

static fsi_status open_script(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              const fsi_structure *structure, bool defined[HOOK_COUNT], void **out)
{
    (void)structure;
    const char *path = fsi_format(ctx, "%s/hooks.lua", folder);
    fsi_lua_script *script;
    FSI_GOT(path);
    memset(defined, 0, HOOK_COUNT * sizeof *defined);
    if (!fsi_is_file(path))
        return FSI_OK;
    FSI_NEW(ctx, script, 1);
    FSI_TRY(fsi_sandbox_new(ctx, options, folder, path, &script->box));
    FSI_TRY(fsi_sandbox_load(ctx, &script->box));
    FSI_TRY(fsi_sandbox_protect(ctx, &script->box, find_functions, script));
    for (int hook = 0; hook < HOOK_COUNT; hook++)
        defined[hook] = script->functions[hook] != LUA_NOREF;
    *out = script;
    return FSI_OK;
}

static fsi_status bind(fsi_ctx *ctx, void *data, const fsi_hook_view *view)
{
    fsi_lua_script *script = data;
    script->view = view;
    return fsi_lua_bind(ctx, script);
}

/* Every hook starts with two numbers. */
static void begin_call(fsi_lua_script *script, fsi_hook hook, double first, double second)
{
    lua_State *L = script->box.L;
    lua_Debug function;
    push(script, script->functions[hook]);
    lua_pushvalue(L, -1);
    if (lua_getinfo(L, ">S", &function))
        script->box.line = function.linedefined;
    lua_pushnumber(L, first);
    lua_pushnumber(L, second);
}

static void push_muscle_call(fsi_lua_script *script, const fsi_hook_call *call)
{
    lua_State *L = script->box.L;
    const fsi_step_points *now = script->view->scene.now;
    begin_call(script, call->hook, call->speed, call->length);
    push(script, script->tables[call->hook]);
    lua_pushinteger(L, call->record + 1);
    if (call->hook == HOOK_CALCIUM_MUSCLE) {
        lua_pushinteger(L, now->step + 1);
        push(script, script->potentials);
    } else {
        lua_pushnumber(L, now->hook_time);
        push(script, script->points);
    }
}

/* The function and its arguments, as docs/hooks.md lists them. */
static void push_call(fsi_lua_script *script, const fsi_hook_call *call)
{
    const fsi_hook_view *view = script->view;
    const fsi_step_points *now = view->scene.now;
    switch (call->hook) {
    case HOOK_MUSCLE:
    case HOOK_CALCIUM_MUSCLE:
    case HOOK_HILL_MUSCLE:
        push_muscle_call(script, call);
        break;
    case HOOK_BUOYANCY:
        begin_call(script, call->hook, view->expansion, view->down[0]);
        lua_pushnumber(script->box.L, view->down[1]);
        push(script, script->grid);
        break;
    case HOOK_EXTERNAL_FORCE:
        begin_call(script, call->hook, now->dt, now->hook_time);
        push(script, script->grid);
        break;
    case HOOK_RESTART:
        begin_call(script, call->hook, now->dt, now->hook_time);
        push(script, script->points);
        push(script, script->grid);
        break;
    default:
        begin_call(script, call->hook, now->dt, now->hook_time);
        push(script, script->tables[call->hook]);
        push(script, script->points);
    }
}

/* The table of potentials stays in Lua, since muscles' hooks are given it. */
static int keep_potentials(lua_State *L)
{
    fsi_lua_script *script = lua_touserdata(L, 1);
    begin_call(script, HOOK_POTENTIALS, script->view->scene.now->dt, script->view->end_time);
    lua_call(L, 2, 3);
    script->first_spring = (long)lua_tointeger(L, -2);
    script->last_spring = (long)lua_tointeger(L, -1);
    lua_pop(L, 2);
    if (!lua_istable(L, -1))
        return luaL_error(L, "FitzHugh_Nagumo_1d must return the potentials and the first and last "
                             "spring that they drive");
    fsi_add_fixture(L);
    script->potentials = luaL_ref(L, LUA_REGISTRYINDEX);
    return 0;
}

static fsi_status form_potentials(fsi_ctx *ctx, fsi_lua_script *script, double range[2])
{
    FSI_TRY(fsi_sandbox_protect(ctx, &script->box, keep_potentials, script));
    range[0] = (double)script->first_spring;
    range[1] = (double)script->last_spring;
    return FSI_OK;
}

static fsi_status call_hook(fsi_ctx *ctx, void *data, const fsi_hook_call *call, double *results)
{
    fsi_lua_script *script = data;
    lua_State *L = script->box.L;
    if (call->hook == HOOK_POTENTIALS)
        return form_potentials(ctx, script, results);
    push_call(script, call);
    const int count = fsi_hook_specs[call->hook].n_results, line = script->box.line;
    FSI_TRY(fsi_sandbox_call(ctx, &script->box, lua_gettop(L) - 1, count));
    bool numbers = true;
    for (int k = 0; k < count; k++) {
        results[k] = lua_tonumber(L, k + 1);
        numbers = numbers && lua_type(L, k + 1) == LUA_TNUMBER && isfinite(results[k]);
    }
    lua_settop(L, 0);
    if (!numbers)
        return FSI_REFUSE(ctx, "%s:%d: %s must return %d finite number%s; see docs/hooks.md",
                          script->box.path, line, fsi_hook_specs[call->hook].function, count,
                          count > 1 ? "s" : "");
    return FSI_OK;
}

typedef struct {
    const fsi_lua_script *script;
    fsi_mat out;
} potential_request;

static int read_potentials(lua_State *L)
{
    const potential_request *request = lua_touserdata(L, 1);
    const fsi_lua_script *script = request->script;
    const lua_Integer row = script->view->scene.now->step + 1;
    push(script, script->potentials);
    const bool has_row = lua_rawgeti(L, -1, row) == LUA_TTABLE;
    for (long i = 0; i < request->out.rows; i++) {
        if (!has_row || lua_rawgeti(L, -1, i + 1) != LUA_TNUMBER)
            return luaL_error(L, "FitzHugh_Nagumo_1d gave no potential for spring %I in step %I",
                              (lua_Integer)script->first_spring + i, row);
        FSI_AT(request->out, i, 0) = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    return 0;
}

static fsi_status potentials(fsi_ctx *ctx, void *data, fsi_mat out)
{
    fsi_lua_script *script = data;
    return fsi_sandbox_protect(ctx, &script->box, read_potentials,
                               &(potential_request){script, out});
}

static fsi_status save(fsi_ctx *ctx, void *data, fsi_store *store)
{
    fsi_lua_script *script = data;
    fsi_mat state;
    FSI_TRY(fsi_sandbox_save(ctx, &script->box, &state));
    fsi_store_put_vector(store, "hook_state", state.cols, state.a);
    return FSI_OK;
}

static fsi_status restore(fsi_ctx *ctx, void *data, const fsi_store *store)
{
    fsi_lua_script *script = data;
    fsi_mat state;
    FSI_TRY(fsi_store_matrix(ctx, store, "hook_state", 1, -1, &state));
    return fsi_sandbox_restore(ctx, &script->box, state);
}

const fsi_hook_backend fsi_lua_backend = {
    .open = open_script,
    .bind = bind,
    .call = call_hook,
    .potentials = potentials,
    .save = save,
    .restore = restore,
};
