#include "ib2d/hooks/lua/column.h"

/* Scripts cannot reach metatables, so these functions only ever get a column. */
static double *locate(lua_State *L, const fsi_column *column)
{
    int is_integer;
    const lua_Integer i = lua_tointegerx(L, 2, &is_integer);
    if (!is_integer || i < 1 || i > column->count)
        luaL_error(L, "the index %s is out of range: it runs from 1 to %I",
                   luaL_tolstring(L, 2, NULL), (lua_Integer)column->count);
    return column->values + (i - 1) * column->stride;
}

static int get(lua_State *L)
{
    const fsi_column *column = lua_touserdata(L, 1);
    const double value = *locate(L, column);
    if (column->n_points > 0)
        lua_pushinteger(L, (lua_Integer)value + 1);
    else
        lua_pushnumber(L, value);
    return 1;
}

static int set(lua_State *L)
{
    const fsi_column *column = lua_touserdata(L, 1);
    double *entry = locate(L, column);
    int is_number;
    const double value = lua_tonumberx(L, 3, &is_number);
    if (!column->writable)
        return luaL_error(L, "this array can only be read");
    if (!is_number || !isfinite(value))
        return luaL_error(L, "the value %s is not a finite number", luaL_tolstring(L, 3, NULL));
    if (column->n_points > 0 &&
        (value < 1 || value > (double)column->n_points || value != floor(value)))
        return luaL_error(L, "the point %f is out of range: points run from 1 to %I", value,
                          (lua_Integer)column->n_points);
    *entry = column->n_points > 0 ? value - 1 : value;
    return 0;
}

static int length(lua_State *L)
{
    lua_pushinteger(L, ((const fsi_column *)lua_touserdata(L, 1))->count);
    return 1;
}

void fsi_push_column(lua_State *L, fsi_column column)
{
    *(fsi_column *)lua_newuserdatauv(L, sizeof column, 0) = column;
    if (luaL_newmetatable(L, "column"))
        luaL_setfuncs(L,
                      (const luaL_Reg[]){
                          {"__index", get}, {"__newindex", set}, {"__len", length}, {NULL, NULL}},
                      0);
    lua_setmetatable(L, -2);
    fsi_add_fixture(L);
}
