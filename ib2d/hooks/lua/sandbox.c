#include "ib2d/hooks/lua/sandbox.h"

#include "shared/io/table.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <lualib.h>
#include <stdlib.h>
#include <time.h>

enum { INSTRUCTIONS_PER_WATCH = 20000 }; /* often enough to stop a loop, too seldom to cost */

static fsi_sandbox *sandbox_of(lua_State *L)
{
    return *(fsi_sandbox **)lua_getextraspace(L);
}

static void *allocate(void *data, void *block, size_t old_size, size_t size)
{
    fsi_sandbox *box = data;
    old_size = block ? old_size : 0; /* without a block, Lua passes a type here */
    if (size > old_size && size - old_size > box->most_bytes - box->bytes)
        return NULL;
    void *moved = NULL;
    if (size == 0)
        free(block);
    else if (!(moved = realloc(block, size)))
        return NULL;
    box->bytes += size - old_size;
    return moved;
}

/* Lua's own message for a failed allocation has no line, so remember where the script last was. */
static void watch(lua_State *L, lua_Debug *where)
{
    fsi_sandbox *box = sandbox_of(L);
    struct timespec clock;
    if (lua_getinfo(L, "l", where))
        box->line = where->currentline;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &clock);
    const double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    if (box->deadline == 0)
        box->deadline = now + box->most_seconds;
    if (now > box->deadline) {
        lua_pushfstring(
            L, "%s:%d: the hook has run for more than %f s; end its loop, or raise hook_seconds",
            box->path, box->line, box->most_seconds);
        lua_error(L);
    }
}

void fsi_add_fixture(lua_State *L)
{
    luaL_getsubtable(L, LUA_REGISTRYINDEX, FSI_FIXTURES);
    lua_pushvalue(L, -2);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
    lua_pop(L, 1);
}

static int push_records(lua_State *L)
{
    const fsi_table *table = lua_touserdata(L, 1);
    lua_newtable(L);
    for (long i = 0; i < table->count; i++) {
        lua_createtable(L, (int)table->records[i].count, 0);
        for (long j = 0; j < table->records[i].count; j++) {
            lua_pushnumber(L, table->records[i].values[j]);
            lua_rawseti(L, -2, j + 1);
        }
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* read_table(name): the rows of numbers in a file of the case folder. */
static int read_table(lua_State *L)
{
    const fsi_sandbox *box = sandbox_of(L);
    const char *name = luaL_checkstring(L, 1),
               *path = lua_pushfstring(L, "%s/%s", box->folder, name);
    if (*name == '/' || !fsi_is_inside(path, box->folder))
        return luaL_error(L, "read_table: '%s' is outside the case folder; put the file in it",
                          name);
    fsi_block *mark = fsi_mark(box->ctx);
    fsi_table table;
    if (fsi_protect_input(box->ctx, path, box->output) != FSI_OK ||
        fsi_table_read(box->ctx, path, &table) != FSI_OK)
        return luaL_error(L, "%s", box->ctx->message);
    lua_pushcfunction(L, push_records);
    lua_pushlightuserdata(L, &table);
    lua_call(L, 1, 1);
    fsi_release(box->ctx, mark);
    return 1;
}

static int print(lua_State *L)
{
    const int count = lua_gettop(L);
    luaL_Buffer line;
    luaL_buffinit(L, &line);
    for (int i = 1; i <= count; i++) {
        luaL_addstring(&line, i > 1 ? " " : "");
        luaL_tolstring(L, i, NULL);
        luaL_addvalue(&line);
    }
    luaL_pushresult(&line);
    fsi_notice(sandbox_of(L)->ctx, "hooks.lua: %s", lua_tostring(L, -1));
    return 0;
}

/* math.random, but from fom.seed and with a state that checkpoints hold. */
static int seeded_random(lua_State *L)
{
    const double u = fsi_uniform(&sandbox_of(L)->random, 0, 1);
    const int count = lua_gettop(L);
    const double low = count > 1 ? (double)luaL_checkinteger(L, 1) : 1,
                 high = count > 0 ? (double)luaL_checkinteger(L, count) : 1;
    luaL_argcheck(L, low <= high && high - low < 1e15, count, "the interval is empty or too large");
    if (count == 0)
        lua_pushnumber(L, u);
    else
        lua_pushinteger(L, (count > 1 ? lua_tointeger(L, 1) : 1) +
                               (lua_Integer)(u * (high - low + 1)));
    return 1;
}

static int hyperbolic_tangent(lua_State *L)
{
    lua_pushnumber(L, tanh(luaL_checknumber(L, 1)));
    return 1;
}

/* Replace the table on top of the stack by one with only the listed entries. */
static void keep_only(lua_State *L, const char *names)
{
    lua_newtable(L);
    for (size_t length; *names; names += length + (names[length] == ' ')) {
        length = strcspn(names, " ");
        lua_pushlstring(L, names, length);
        lua_pushvalue(L, -1);
        lua_gettable(L, -4);
        fsi_add_fixture(L);
        lua_settable(L, -3);
    }
    lua_remove(L, -2);
}

static const unsigned char iterators[] = {
#include "iterators.lua.h"
    0};

static void replace_iterators(lua_State *L)
{
    if (luaL_loadbufferx(L, (const char *)iterators, sizeof iterators - 1, "=pairs", "t") != LUA_OK)
        lua_error(L);
    luaL_requiref(L, "table", luaopen_table, 0);
    lua_getfield(L, -1, "sort");
    lua_remove(L, -2);
    lua_call(L, 1, 0);
}

/* Left out is all that reaches outside, catches the watchdog's error (pcall), or runs where the
 * watchdog cannot see it (finalisers, patterns, string.rep, table.move). */
static int open_libraries(lua_State *L)
{
    luaL_requiref(L, LUA_GNAME, luaopen_base, 0);
    luaL_setfuncs(L, (const luaL_Reg[]){{"print", print}, {"read_table", read_table}, {NULL, NULL}},
                  0);
    replace_iterators(L);
    keep_only(L, "assert error ipairs next pairs print read_table select tonumber tostring type");
    luaL_requiref(L, "math", luaopen_math, 0);
    luaL_setfuncs(
        L,
        (const luaL_Reg[]){{"random", seeded_random}, {"tanh", hyperbolic_tangent}, {NULL, NULL}},
        0);
    keep_only(L, "abs acos asin atan ceil cos deg exp floor fmod huge log max maxinteger min "
                 "mininteger modf pi rad random sin sqrt tan tanh tointeger type");
    lua_setfield(L, -2, "math");
    luaL_requiref(L, "table", luaopen_table, 0);
    keep_only(L, "concat insert pack remove sort unpack");
    lua_setfield(L, -2, "table");
    luaL_requiref(L, "string", luaopen_string, 0);
    keep_only(L, "byte char format len lower sub upper");
    lua_pushliteral(L, ""); /* strings find their methods through their metatable */
    lua_getmetatable(L, -1);
    lua_pushvalue(L, -3);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 2);
    lua_setfield(L, -2, "string");
    lua_rawseti(L, LUA_REGISTRYINDEX, LUA_RIDX_GLOBALS);
    return 0;
}

static void close_state(void *L)
{
    lua_close(L);
}

fsi_status fsi_sandbox_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                           const char *path, fsi_sandbox *out)
{
    *out = (fsi_sandbox){.path = path,
                         .folder = folder,
                         .output = fsi_string(options, OPT_OUTPUT),
                         .most_bytes = (size_t)(1e6 * fsi_real(options, OPT_HOOK_MEGABYTES)),
                         .most_seconds = fsi_real(options, OPT_HOOK_SECONDS),
                         .random =
                             fsi_random_seeded(fsi_int(options, OPT_DATA_SEED), FSI_STREAM_DATA)};
    out->L = lua_newstate(allocate, out);
    if (!out->L)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY,
                           "%s: out of memory starting Lua; make the job smaller", path);
    FSI_TRY(fsi_defer(ctx, close_state, out->L));
    *(fsi_sandbox **)lua_getextraspace(out->L) = out;
    lua_sethook(out->L, watch, LUA_MASKCOUNT, INSTRUCTIONS_PER_WATCH);
    return fsi_sandbox_protect(ctx, out, open_libraries, NULL);
}

/* Lua shortens long paths in its messages, so the chunk has a short name that is replaced here. */
static fsi_status report(fsi_ctx *ctx, fsi_sandbox *box, int code)
{
    static const char chunk[] = "hooks.lua:";
    const char *text =
        lua_type(box->L, -1) == LUA_TSTRING ? lua_tostring(box->L, -1) : "the hook raised an error";
    if (ctx->cause == FSI_OUT_OF_MEMORY) { /* the machine's, in read_table */
        lua_settop(box->L, 0);
        return FSI_FAILED;
    }
    if (code == LUA_ERRMEM)
        fsi_set_message(
            ctx,
            "%s:%d: the hook needs more than %.0f MB of memory; keep less, or raise hook_megabytes",
            box->path, box->line, (double)box->most_bytes / 1e6);
    else if (strncmp(text, chunk, strlen(chunk)) == 0)
        fsi_set_message(ctx, "%s:%s; see docs/hooks.md", box->path, text + strlen(chunk));
    else if (strncmp(text, box->path, strlen(box->path)) == 0)
        fsi_set_message(ctx, "%s", text);
    else
        fsi_set_message(ctx, "%s:%d: %s; see docs/hooks.md", box->path, box->line, text);
    lua_settop(box->L, 0);
    return FSI_BAD_INPUT;
}

fsi_status fsi_sandbox_call(fsi_ctx *ctx, fsi_sandbox *box, int arguments, int results)
{
    box->ctx = ctx;
    box->deadline = 0;
    const int code = lua_pcall(box->L, arguments, results, 0);
    return code == LUA_OK ? FSI_OK : report(ctx, box, code);
}

fsi_status fsi_sandbox_protect(fsi_ctx *ctx, fsi_sandbox *box, lua_CFunction function, void *data)
{
    lua_pushcfunction(box->L, function);
    lua_pushlightuserdata(box->L, data);
    return fsi_sandbox_call(ctx, box, 1, 0);
}

static int run_lines(lua_State *L)
{
    const fsi_text *text = lua_touserdata(L, 1);
    luaL_Buffer source;
    luaL_buffinit(L, &source);
    for (long i = 0; i < text->count; i++) {
        luaL_addstring(&source, text->lines[i]);
        luaL_addchar(&source, '\n');
    }
    luaL_pushresult(&source);
    if (luaL_loadbufferx(L, lua_tostring(L, -1), lua_rawlen(L, -1), "=hooks.lua", "t") != LUA_OK)
        return lua_error(L);
    lua_call(L, 0, 0);
    return 0;
}

fsi_status fsi_sandbox_load(fsi_ctx *ctx, fsi_sandbox *box)
{
    fsi_text text;
    box->line = 1;
    FSI_TRY(fsi_text_read(ctx, box->path, &text));
    return fsi_sandbox_protect(ctx, box, run_lines, &text);
}
