/* A Lua state that can only compute, within limits on time and memory. */
#ifndef FSI_SANDBOX_H
#define FSI_SANDBOX_H

#include "shared/numerics/matrix.h"
#include "shared/numerics/random.h"
#include "shared/options/options.h"

#include <lauxlib.h>
#include <lua.h>

typedef struct {
    lua_State *L;
    fsi_ctx *ctx; /* of the call in progress */
    const char *path, *folder;
    const char *output; /* of the run, which the script must not read */
    size_t bytes, most_bytes;
    double deadline, most_seconds; /* processor time; the deadline is 0 until a call runs long */
    int line;                      /* where the script was last seen */
    fsi_random random;
} fsi_sandbox;

fsi_status fsi_sandbox_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                           const char *path, fsi_sandbox *out);
/* Run the file's top level. */
fsi_status fsi_sandbox_load(fsi_ctx *ctx, fsi_sandbox *box);
/* Call the function that lies under its arguments on the stack. */
fsi_status fsi_sandbox_call(fsi_ctx *ctx, fsi_sandbox *box, int arguments, int results);
/* Run C code that may raise a Lua error; it finds `data` at index 1. */
fsi_status fsi_sandbox_protect(fsi_ctx *ctx, fsi_sandbox *box, lua_CFunction function, void *data);

/* Values that the program made, in the order made. A checkpoint refers to them by number. */
#define FSI_FIXTURES "fsirom.fixtures"
/* Add the value on top of the stack, leaving it there. */
void fsi_add_fixture(lua_State *L);

#endif
