#include "api/handle.h"
#include "ib2d/case/folder.h"
#include "ib2d/step/advice.h"
#include "ib2d/step/state.h"

struct fsirom_simulation {
    fsi_ctx ctx;
    fsi_sim *sim;
    fsi_status status; /* of the last step, whose message stays in the context */
};

static fsi_status start(fsirom_simulation *s, const char *folder, const fsirom_options *given)
{
    fsi_ctx *ctx = &s->ctx;
    fsi_options *options;
    fsi_case *c;
    FSI_TRY(fsi_take_options(ctx, given, &options));
    FSI_TRY(fsi_case_load(ctx, folder ? folder : "", options, &c));
    FSI_TRY(fsi_case_prepare(ctx, c, NULL, &c));
    if (!fsi_is(&c->options, OPT_MODEL, "ib"))
        return FSI_REFUSE(
            ctx, "%s: has an exact model, which is not stepped; use `fsirom simulate`", folder);
    FSI_TRY(fsi_sim_new(ctx, &c->options, c->folder, 0, &s->sim));
    return fsi_sim_advise(ctx, &c->options, s->sim);
}

fsirom_status fsirom_simulation_new(const char *case_folder, const fsirom_options *options,
                                    fsirom_simulation **out, fsirom_error *error)
{
    *out = fsi_handle_new(sizeof **out, options, error);
    if (!*out)
        return FSIROM_FAILED;
    const fsi_status status = start(*out, case_folder, options);
    *out = fsi_handle_finish(*out, status, error);
    return (fsirom_status)status;
}

fsirom_status fsirom_simulation_step(fsirom_simulation *simulation, fsirom_error *error)
{
    if (simulation->status == FSI_OK)
        simulation->status = fsi_sim_step(&simulation->ctx, simulation->sim);
    return fsi_answer(&simulation->ctx, simulation->status, error);
}

fsirom_simulation_info fsirom_simulation_describe(const fsirom_simulation *simulation)
{
    const fsi_sim *sim = simulation->sim;
    const fsi_grid *grid = &sim->fluid.grid;
    return (fsirom_simulation_info){
        sim->now.step, fsi_sim_clock(sim), sim->fluid.dt, sim->structure.n_shown,
        grid->nx,      grid->ny,           grid->lx,      grid->ly};
}

const double *fsirom_simulation_points(const fsirom_simulation *simulation)
{
    return simulation->sim->now.X;
}

fsirom_status fsirom_simulation_field(fsirom_simulation *simulation, fsirom_field field,
                                      double *values, fsirom_error *error)
{
    static const fsi_field fields[] = {FSI_FIELD_U, FSI_FIELD_V, FSI_FIELD_PRESSURE,
                                       FSI_FIELD_VORTICITY, FSI_FIELD_CONCENTRATION};
    fsi_ctx *ctx = &simulation->ctx;
    fsi_snapshot snapshot;
    fsi_status status = simulation->status == FSI_OK
                            ? fsi_sim_snapshot(ctx, simulation->sim, &snapshot)
                            : simulation->status;
    if (status == FSI_OK && !((unsigned)field < FSI_COUNT(fields) &&
                              snapshot.field(snapshot.source, fields[field], values)))
        status = FSI_REFUSE(ctx, "%s: has no such field; ask for another", simulation->sim->folder);
    return fsi_answer(ctx, status, error);
}

void fsirom_simulation_free(fsirom_simulation *simulation)
{
    fsi_handle_free(simulation);
}
