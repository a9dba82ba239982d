/* A script's variables as numbers, so that a resumed run goes on exactly where it stopped.
 *
 * All that the globals reach is written: tables entry by entry, and functions by their upvalues,
 * which are the script's local variables. Code is not written. On resuming, the script has been
 * loaded afresh, and each function is found again in the place where it was. A checksum of its code
 * shows that it is the same one; the first checkpoints had none. */
#include "ib2d/hooks/lua/persist.h"
#include "shared/options/record.h"

enum { NIL, BOOLEAN, INTEGER, NUMBER, STRING, SEEN, TABLE, FUNCTION, SIGNED_FUNCTION };
enum { KNOWN = 2, DEEPEST = 150 }; /* stack index of the objects met so far */

typedef struct {
    double *values; /* NULL while measuring */
    long used, size;
    lua_Integer objects;
} tape;

static void put(tape *t, double value)
{
    if (t->values)
        t->values[t->used] = value;
    t->used++;
}

static double take(lua_State *L, tape *t)
{
    if (t->used >= t->size || !t->values)
        return luaL_error(L, "the checkpoint of the hooks is damaged");
    return t->values[t->used++];
}

/* A kind, a count or half of an integer. */
static long take_whole(lua_State *L, tape *t)
{
    const double value = take(L, t);
    return fabs(value) <= UINT32_MAX ? (long)value
                                     : luaL_error(L, "the checkpoint of the hooks is damaged");
}

static void put_bits(tape *t, uint64_t bits)
{
    put(t, (double)(bits >> 32U));
    put(t, (double)(bits & 0xFFFFFFFFU));
}

static uint64_t take_bits(lua_State *L, tape *t)
{
    const uint64_t high = (uint64_t)take_whole(L, t);
    return high << 32U | (uint64_t)take_whole(L, t);
}

/* Number the value on top of the stack: object → number when saving, the reverse when restoring. */
static void remember(lua_State *L, tape *t, bool saving)
{
    lua_pushvalue(L, -1);
    lua_pushinteger(L, ++t->objects);
    if (!saving)
        lua_insert(L, -2);
    lua_rawset(L, KNOWN);
}

static void begin(lua_State *L, tape *t, bool saving)
{
    luaL_checkstack(L, 6 * DEEPEST, NULL);
    lua_newtable(L);
    lua_getfield(L, LUA_REGISTRYINDEX, FSI_FIXTURES);
    for (lua_Integer i = 1; lua_rawgeti(L, -1, i) != LUA_TNIL; i++) {
        remember(L, t, saving);
        lua_pop(L, 1);
    }
    lua_settop(L, KNOWN);
    lua_pushglobaltable(L);
    remember(L, t, saving);
}

static int hash_piece(lua_State *L, const void *bytes, size_t size, void *hash)
{
    (void)L;
    *(uint64_t *)hash = fsi_hash(*(uint64_t *)hash, bytes, size);
    return 0;
}

/* Of the function on top of the stack. */
static uint64_t signature(lua_State *L)
{
    uint64_t hash = FSI_HASH_START;
    lua_dump(L, hash_piece, &hash, 0);
    return hash;
}

static void save_value(lua_State *L, tape *t, int depth);

static void save_entries(lua_State *L, tape *t, int depth)
{
    for (lua_pushnil(L); lua_next(L, -2);) {
        lua_pushvalue(L, -2);
        save_value(L, t, depth);
        save_value(L, t, depth);
    }
    put(t, NIL);
}

static void save_object(lua_State *L, tape *t, int depth)
{
    lua_pushvalue(L, -1);
    const lua_Integer number = lua_rawget(L, KNOWN) == LUA_TNUMBER ? lua_tointeger(L, -1) : 0;
    lua_pop(L, 1);
    put(t, number ? SEEN : lua_istable(L, -1) ? TABLE : SIGNED_FUNCTION);
    if (number) {
        put(t, (double)number);
        return;
    }
    if (depth > DEEPEST)
        luaL_error(L, "tables are nested too deeply for a checkpoint");
    if (!lua_istable(L, -1))
        put_bits(t, signature(L));
    remember(L, t, true);
    if (lua_istable(L, -1))
        save_entries(L, t, depth + 1);
    for (int k = 1; lua_isfunction(L, -1) && lua_getupvalue(L, -1, k); k++)
        save_value(L, t, depth + 1);
}

/* Pops the value. */
static void save_value(lua_State *L, tape *t, int depth)
{
    const int type = lua_type(L, -1);
    if (type == LUA_TNIL) {
        put(t, NIL);
    } else if (lua_isinteger(L, -1)) {
        put(t, INTEGER);
        put_bits(t, (uint64_t)lua_tointeger(L, -1));
    } else if (type == LUA_TBOOLEAN || type == LUA_TNUMBER) {
        put(t, type == LUA_TNUMBER ? NUMBER : BOOLEAN);
        put(t, type == LUA_TNUMBER ? lua_tonumber(L, -1) : lua_toboolean(L, -1));
    } else if (type == LUA_TSTRING) {
        size_t length;
        const char *text = lua_tolstring(L, -1, &length);
        put(t, STRING);
        put(t, (double)length);
        for (size_t i = 0; i < length; i++)
            put(t, text[i]);
    } else {
        save_object(L, t, depth);
    }
    lua_pop(L, 1);
}

static int save_all(lua_State *L)
{
    tape *t = lua_touserdata(L, 1);
    begin(L, t, true);
    save_entries(L, t, 0);
    return 0;
}

fsi_status fsi_sandbox_save(fsi_ctx *ctx, fsi_sandbox *box, fsi_mat *state)
{
    tape t = {0};
    for (int pass = 0; pass < 2; pass++) {
        put_bits(&t, box->random.state);
        FSI_TRY(fsi_sandbox_protect(ctx, box, save_all, &t));
        if (pass == 0)
            FSI_NEW_MAT(ctx, *state, 1, t.used);
        t = (tape){.values = state->a};
    }
    return FSI_OK;
}

static void restore_value(lua_State *L, tape *t, int depth);

/* The stack has the old value and the table to fill. */
static void restore_entries(lua_State *L, tape *t, int depth)
{
    for (;;) {
        lua_pushnil(L);
        restore_value(L, t, depth);
        if (lua_isnil(L, -1))
            break;
        lua_pushvalue(L, -1);
        if (lua_istable(L, -4))
            lua_rawget(L, -4);
        restore_value(L, t, depth);
        lua_rawset(L, -3);
    }
    lua_pop(L, 1);
}

/* Marks the function on top of the stack. False if it stands for another one already. */
static bool claim(lua_State *L)
{
    lua_pushvalue(L, -1);
    const bool is_free = lua_rawget(L, KNOWN) == LUA_TNIL;
    lua_pop(L, 1);
    lua_pushvalue(L, -1);
    lua_pushboolean(L, true);
    lua_rawset(L, KNOWN);
    return is_free;
}

static void restore_function(lua_State *L, tape *t, int depth, bool is_signed)
{
    if (!lua_isfunction(L, -1))
        luaL_error(L, "a function that was made during the run cannot be resumed: define functions "
                      "at the top level");
    if ((is_signed && take_bits(L, t) != signature(L)) || !claim(L))
        luaL_error(L, "a variable that was given another function during the run cannot be "
                      "resumed: keep a number that says which to call");
    lua_pushvalue(L, -1);
    remember(L, t, false);
    for (int k = 1; lua_getupvalue(L, -1, k); k++) {
        restore_value(L, t, depth);
        lua_setupvalue(L, -2, k);
    }
}

static void restore_string(lua_State *L, tape *t)
{
    luaL_Buffer text;
    const long length = take_whole(L, t);
    luaL_buffinit(L, &text);
    for (long i = 0; i < length; i++)
        luaL_addchar(&text, (char)take_whole(L, t));
    luaL_pushresult(&text);
}

/* Replaces the value on top of the stack, which the fresh script has in this place. */
static void restore_value(lua_State *L, tape *t, int depth)
{
    const long kind = depth > DEEPEST + 1 ? NIL : take_whole(L, t);
    switch (kind) {
    case BOOLEAN:
        lua_pushboolean(L, take(L, t) != 0);
        break;
    case INTEGER:
        lua_pushinteger(L, (lua_Integer)take_bits(L, t));
        break;
    case NUMBER:
        lua_pushnumber(L, take(L, t));
        break;
    case STRING:
        restore_string(L, t);
        break;
    case SEEN:
        lua_rawgeti(L, KNOWN, take_whole(L, t));
        break;
    case FUNCTION:
    case SIGNED_FUNCTION:
        restore_function(L, t, depth + 1, kind == SIGNED_FUNCTION);
        break;
    case TABLE:
        lua_newtable(L);
        remember(L, t, false);
        restore_entries(L, t, depth + 1);
        break;
    default:
        lua_pushnil(L);
    }
    lua_remove(L, -2);
}

static int restore_all(lua_State *L)
{
    tape *t = lua_touserdata(L, 1);
    (*(fsi_sandbox **)lua_getextraspace(L))->random.state = take_bits(L, t);
    begin(L, t, false);
    lua_newtable(L); /* move the fresh globals aside, so that one that was cleared stays so */
    for (lua_pushnil(L); lua_next(L, -3);) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, -4);
        lua_pushvalue(L, -1);
        lua_pushnil(L);
        lua_rawset(L, -5);
    }
    lua_insert(L, -2);
    restore_entries(L, t, 0);
    return 0;
}

fsi_status fsi_sandbox_restore(fsi_ctx *ctx, fsi_sandbox *box, fsi_mat state)
{
    return fsi_sandbox_protect(ctx, box, restore_all,
                               &(tape){.values = state.a, .size = state.cols});
}
