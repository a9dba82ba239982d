/* The tables that the functions of hooks.lua are given. */
#ifndef FSI_BINDING_H
#define FSI_BINDING_H

#include "ib2d/hooks/interface/backend.h"
#include "ib2d/hooks/lua/sandbox.h"

typedef struct {
    fsi_sandbox box;
    const fsi_hook_view *view;
    /* References into Lua's registry. */
    int functions[HOOK_COUNT], tables[HOOK_COUNT], points, grid, potentials;
    long first_spring, last_spring; /* that the potentials drive, from 1 */
} fsi_lua_script;

/* Make the tables, as windows on the script's view. */
fsi_status fsi_lua_bind(fsi_ctx *ctx, fsi_lua_script *script);

#endif
