#include "ib2d/hooks/lua/binding.h"

#include "ib2d/fibres/fibres.h"
#include "ib2d/step/forcing.h"
#include "shared/io/files.h"

const fsi_hook_spec fsi_hook_specs[HOOK_COUNT] = {
    {"update_Springs", OPT_UPDATE_SPRINGS, OPT_REST_LENGTH_AMPLITUDE, &fsi_springs},
    {"update_Target_Point_Positions", OPT_UPDATE_TARGET, OPT_TARGET_AMPLITUDE, &fsi_targets},
    {"update_Beams", OPT_UPDATE_BEAMS, OPT_COUNT, &fsi_beams},
    {"update_nonInv_Beams", OPT_UPDATE_NONINV_BEAMS, OPT_COUNT, &fsi_noninvariant_beams},
    {"update_Damped_Springs", OPT_UPDATE_DAMP_SPRINGS, OPT_COUNT, &fsi_damped_springs},
    {"please_Compute_External_Forcing", OPT_ARB_EXT_FORCE, OPT_INFLOW_BOX, NULL},
    {"give_Me_General_User_Defined_Force_Densities", OPT_USER_FORCE_MODEL, OPT_COUNT,
     &fsi_user_force},
    {"give_Muscle_Activation", OPT_FV_LT_MUSCLE, OPT_COUNT, &fsi_muscles},
    {"give_Ca_ElectroPhys_Muscle_Activation", OPT_ELECTRO_PHYS, OPT_COUNT, &fsi_muscles},
    {"give_3_Element_Muscle_Activation", OPT_THREE_ELEMENT_MUSCLE, OPT_COUNT, &fsi_hill_muscles},
    {"FitzHugh_Nagumo_1d", OPT_ELECTRO_PHYS, OPT_COUNT, NULL},
    {"please_Form_Boussinesq_Forcing_Terms", OPT_BOUSSINESQ, OPT_COUNT, NULL},
    {"help_Me_Restart", OPT_RESTART_FLAG, OPT_COUNT, NULL},
};

static bool is_asked_for(const fsi_sim *sim, fsi_hook hook)
{
    const fsi_hook_spec *spec = &fsi_hook_specs[hook];
    return fsi_on(sim->options, spec->enabled_by) &&
           (!spec->model || fsi_find_fibre(&sim->structure, spec->model)) &&
           !(hook == HOOK_MUSCLE && fsi_on(sim->options, OPT_ELECTRO_PHYS));
}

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
static int bind_fibre(lua_State *L, const fsi_sim *sim, const fsi_fibre *fibre)
{
    const fsi_mat table = fibre->table;
    new_table(L);
    set_count(L, "n", table.rows);
    for (long j = 0; j < table.cols; j++) {
        fsi_push_column(L, (fsi_column){table.a + j, table.rows, table.stride,
                                        j < fibre->model->indices ? sim->n : 0, true});
        if (fibre->model->columns)
            lua_setfield(L, -2, fibre->model->columns[j]);
        else
            lua_rawseti(L, -2, j + 1);
    }
    return luaL_ref(L, LUA_REGISTRYINDEX);
}

static int bind_points(lua_State *L, const fsi_hooks *hooks)
{
    static const char *const names[3][2] = {{"x", "y"}, {"previous_x", "previous_y"}, {"fx", "fy"}};
    double *const arrays[3] = {hooks->position, hooks->previous, hooks->force};
    new_table(L);
    set_count(L, "n", hooks->sim->n);
    set_number(L, "ds", hooks->sim->spacing);
    for (long k = 0; k < 6; k++)
        set_column(L, names[k / 2][k % 2],
                   (fsi_column){arrays[k / 2] + k % 2, hooks->sim->n, 2, 0,
                                k >= 4 || hooks->active[HOOK_RESTART]});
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

static int bind_grid(lua_State *L, const fsi_hooks *hooks)
{
    static const char *const nodes[2][2] = {{"x", "y"}, {"xv", "yv"}}, *const fields[2][3] = {
                                                                           {"u", "fx", "bx"},
                                                                           {"v", "fy", "by"}};
    const fsi_sim *sim = hooks->sim;
    const fsi_grid *grid = &sim->fluid.grid;
    new_table(L);
    set_count(L, "Nx", grid->nx);
    set_count(L, "Ny", grid->ny);
    set_number(L, "Lx", grid->lx);
    set_number(L, "Ly", grid->ly);
    set_number(L, "dx", grid->dx);
    set_number(L, "dy", grid->dy);
    for (int c = 0; c < 2; c++) {
        set_column(L, nodes[c][0], (fsi_column){hooks->nodes[c][0], grid->nx, 1, 0, false});
        set_column(L, nodes[c][1], (fsi_column){hooks->nodes[c][1], grid->ny, 1, 0, false});
        set_field(L, fields[c][0], grid, sim->fluid.u[c], hooks->active[HOOK_RESTART]);
        set_field(L, fields[c][1], grid, hooks->grid_force[c], true);
        set_field(L, fields[c][2], grid, sim->forcing->buoyancy[c], true);
    }
    return luaL_ref(L, LUA_REGISTRYINDEX);
}

static int find_functions(lua_State *L)
{
    fsi_hooks *hooks = lua_touserdata(L, 1);
    for (int hook = 0; hook < HOOK_COUNT; hook++) {
        hooks->active[hook] = lua_getglobal(L, fsi_hook_specs[hook].function) == LUA_TFUNCTION;
        hooks->functions[hook] = luaL_ref(L, LUA_REGISTRYINDEX);
    }
    return 0;
}

static int bind_tables(lua_State *L)
{
    fsi_hooks *hooks = lua_touserdata(L, 1);
    for (int hook = 0; hook < HOOK_COUNT; hook++)
        if (hooks->active[hook] && fsi_hook_specs[hook].model)
            hooks->tables[hook] = bind_fibre(
                L, hooks->sim, fsi_find_fibre(&hooks->sim->structure, fsi_hook_specs[hook].model));
    hooks->points = bind_points(L, hooks);
    hooks->grid = bind_grid(L, hooks);
    return 0;
}

static fsi_status allocate_views(fsi_ctx *ctx, fsi_hooks *hooks)
{
    const fsi_grid *grid = &hooks->sim->fluid.grid;
    FSI_NEW(ctx, hooks->position, 2 * hooks->sim->n);
    FSI_NEW(ctx, hooks->previous, 2 * hooks->sim->n);
    FSI_NEW(ctx, hooks->force, 2 * hooks->sim->n);
    for (int c = 0; c < 2; c++) {
        if (hooks->active[HOOK_EXTERNAL_FORCE])
            FSI_NEW_FIELD(ctx, grid, hooks->grid_force[c]);
        for (int axis = 0; axis < 2; axis++) {
            const long n = axis ? grid->ny : grid->nx;
            FSI_NEW(ctx, hooks->nodes[c][axis], n);
            for (long i = 0; i < n; i++)
                hooks->nodes[c][axis][i] = fsi_node(grid, c, axis, i);
        }
    }
    return FSI_OK;
}

/* `active` arrives as "is defined" and leaves as "is defined and asked for". */
static fsi_status match_switch(fsi_ctx *ctx, fsi_hooks *hooks, const char *path, fsi_hook hook)
{
    const fsi_hook_spec *spec = &fsi_hook_specs[hook];
    const fsi_options *options = hooks->sim->options;
    const char *key = fsi_option_specs[spec->enabled_by].key;
    const bool asked = is_asked_for(hooks->sim, hook), can_stand_in = spec->stand_in != OPT_COUNT;
    if (hooks->active[hook] && !asked)
        fsi_notice(ctx, "%s: %s is never called, because %s or the model that it acts on is off",
                   path, spec->function, key);
    if (asked && !hooks->active[hook] && !(can_stand_in && fsi_given(options, spec->stand_in)))
        return FSI_REFUSE(ctx,
                          "%s: %s = 1 needs IB2d's script %s, and we cannot run MATLAB or Python; "
                          "write the Lua function %s in %s%s%s. docs/hooks.md shows one",
                          fsi_origin(options, spec->enabled_by), key, spec->function,
                          spec->function, path, can_stand_in ? ", or set in case.ini the key " : "",
                          can_stand_in ? fsi_option_specs[spec->stand_in].key : "");
    hooks->active[hook] = hooks->active[hook] && asked;
    return FSI_OK;
}

fsi_status fsi_hooks_bind(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_hooks *hooks;
    const char *path = fsi_format(ctx, "%s/hooks.lua", sim->folder);
    FSI_GOT(path);
    FSI_NEW(ctx, hooks, 1);
    hooks->sim = sim;
    if (fsi_is_file(path)) {
        FSI_TRY(fsi_sandbox_new(ctx, sim->options, sim->folder, path, &hooks->box));
        FSI_TRY(fsi_sandbox_load(ctx, &hooks->box));
        FSI_TRY(fsi_sandbox_protect(ctx, &hooks->box, find_functions, hooks));
    }
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++)
        FSI_TRY(match_switch(ctx, hooks, path, hook));
    if (!hooks->box.L)
        return FSI_OK;
    sim->hooks = hooks;
    FSI_TRY(allocate_views(ctx, hooks));
    return fsi_sandbox_protect(ctx, &hooks->box, bind_tables, hooks);
}
