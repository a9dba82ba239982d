#include "ib2d/hooks/lua/binding.h"

#include "ib2d/hooks/lua/column.h"

static void set_column(lua_State *L, const char *name, fsi_column column)
{
    fsi_push_column(L, column);
    lua_setfield(L, -2, name);
}

static void set_number(lua_State *L, const char *name, double value)
{
    lua_pushnumber(L, value);
    lua_setfield(L, -2, name);
}

static void set_count(lua_State *L, const char *name, long value)
{
    lua_pushinteger(L, value);
    lua_setfield(L, -2, name);
}

static void new_table(lua_State *L)
{
    lua_newtable(L);
    fsi_add_fixture(L);
}

/* Columns go by name, or by number where the model has no names. */
static int bind_part(lua_State *L, const fsi_part *part, long n_points)
{
    const fsi_mat table = part->table;
    new_table(L);
    set_count(L, "n", table.rows);
    for (long j = 0; j < table.cols; j++) {
        fsi_push_column(L, (fsi_column){table.a + j, table.rows, table.stride,
                                        j < part->kind->indices ? n_points : 0, true});
        if (part->kind->columns)
            lua_setfield(L, -2, part->kind->columns[j]);
        else
            lua_rawseti(L, -2, j + 1);
    }
    return luaL_ref(L, LUA_REGISTRYINDEX);
}

static void set_pair(lua_State *L, const char *x_name, const char *y_name, double *points, long n,
                     bool writable)
{
    set_column(L, x_name, (fsi_column){points, n, 2, 0, writable});
    set_column(L, y_name, (fsi_column){points + 1, n, 2, 0, writable});
}

static int bind_points(lua_State *L, const fsi_hook_view *view)
{
    const long n = view->scene.now->n;
    new_table(L);
    set_count(L, "n", n);
    set_number(L, "ds", view->scene.now->spacing);
    set_pair(L, "x", "y", view->position, n, view->active[HOOK_RESTART]);
    set_pair(L, "previous_x", "previous_y", view->previous, n, view->active[HOOK_RESTART]);
    set_pair(L, "fx", "fy", view->force, n, true);
    return luaL_ref(L, LUA_REGISTRYINDEX);
}

static void set_field(lua_State *L, const char *name, const fsi_grid *grid, double *field,
                      bool writable)
{
    if (!field)
        return;
    new_table(L);
    for (long j = 0; j < grid->ny; j++) {
        fsi_push_column(L, (fsi_column){fsi_field_row(grid, field, j), grid->nx, 1, 0, writable});
        lua_rawseti(L, -2, j + 1);
    }
    lua_setfield(L, -2, name);
}

static int bind_grid(lua_State *L, const fsi_hook_view *view)
{
    static const struct {
        const char *x, *y, *velocity, *force, *buoyancy;
    } names[2] = {{"x", "y", "u", "fx", "bx"}, {"xv", "yv", "v", "fy", "by"}};
    const fsi_fluid *fluid = view->scene.fluid;
    const fsi_grid *grid = &fluid->grid;
    new_table(L);
    set_count(L, "Nx", grid->nx);
    set_count(L, "Ny", grid->ny);
    set_number(L, "Lx", grid->lx);
    set_number(L, "Ly", grid->ly);
    set_number(L, "dx", fsi_cell_width(grid, 0));
    set_number(L, "dy", fsi_cell_width(grid, 1));
    for (int c = 0; c < 2; c++) {
        set_column(L, names[c].x, (fsi_column){view->nodes[c][0], grid->nx, 1, 0, false});
        set_column(L, names[c].y, (fsi_column){view->nodes[c][1], grid->ny, 1, 0, false});
        set_field(L, names[c].velocity, grid, fluid->u[c], view->active[HOOK_RESTART]);
        set_field(L, names[c].force, grid, view->grid_force[c], true);
        set_field(L, names[c].buoyancy, grid, view->scene.buoyancy[c], true);
    }
    return luaL_ref(L, LUA_REGISTRYINDEX);
}

static int bind_tables(lua_State *L)
{
    fsi_lua_script *script = lua_touserdata(L, 1);
    const fsi_hook_view *view = script->view;
    for (int hook = 0; hook < HOOK_COUNT; hook++) {
        const fsi_part_kind *kind = fsi_hook_specs[hook].kind;
        if (view->active[hook] && kind)
            script->tables[hook] =
                bind_part(L, fsi_find_part(view->scene.structure, kind), view->scene.now->n);
    }
    script->points = bind_points(L, view);
    script->grid = bind_grid(L, view);
    return 0;
}

fsi_status fsi_lua_bind(fsi_ctx *ctx, fsi_lua_script *script)
{
    return fsi_sandbox_protect(ctx, &script->box, bind_tables, script);
}
