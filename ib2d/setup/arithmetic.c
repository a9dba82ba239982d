/* Lua does the parsing, in a state that knows nothing but these names. */
#include "ib2d/setup/arithmetic.h"

#include "shared/context.h"

#include <lauxlib.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 200 };

static int root(lua_State *L)
{
    lua_pushnumber(L, sqrt(luaL_checknumber(L, 1)));
    return 1;
}

static int exponential(lua_State *L)
{
    lua_pushnumber(L, exp(luaL_checknumber(L, 1)));
    return 1;
}

static int evaluate(lua_State *L)
{
    lua_register(L, "sqrt", root);
    lua_register(L, "exp", exponential);
    lua_pushnumber(L, FSI_PI);
    lua_setglobal(L, "pi");
    if (luaL_loadstring(L, lua_touserdata(L, 1)) != LUA_OK)
        return lua_error(L);
    lua_call(L, 0, 1);
    return 1;
}

/* Lua would read these otherwise than MATLAB: a comment, a whole division, joined text, a^b^c. */
static bool means_the_same(const char *text)
{
    return !text[strspn(text, "0123456789.eE+-*/^() \tpisqrtx")] && !strstr(text, "--") &&
           !strstr(text, "//") && !strstr(text, "..") && strchr(text, '^') == strrchr(text, '^');
}

bool fsi_evaluate(const char *text, double *value)
{
    char program[LONGEST];
    if (!means_the_same(text) || snprintf(program, sizeof program, "return (%s)", text) >= LONGEST)
        return false;
    lua_State *L = luaL_newstate();
    if (!L)
        return false;
    lua_pushcfunction(L, evaluate);
    lua_pushlightuserdata(L, program);
    const bool is_number = lua_pcall(L, 1, 1, 0) == LUA_OK && lua_type(L, -1) == LUA_TNUMBER;
    *value = lua_tonumber(L, -1);
    lua_close(L);
    return is_number && isfinite(*value);
}
