#include "api/simulation/stepping.h"

#include "api/cases/folders.h"
#include "ib2d/snapshot.h"

static fsi_status start(fsirom_simulation *s, const char *folder, const fsirom_options *given)
{
    fsi_ctx *ctx = &s->ctx;
    fsi_options *options;
    fsi_case *c;
    FSI_TRY(fsi_take_options(ctx, given, &options));
    FSI_TRY(fsi_open_case(ctx, folder ? folder : "", options, &c));
    FSI_TRY(fsi_case_prepare(ctx, c, NULL, &c));
    if (!fsi_is(&c->options, OPT_MODEL, "ib"))
        return FSI_REFUSE(
            ctx, "%s: has an exact model, which is not stepped; use `fsirom simulate`", folder);
    FSI_TRY(fsi_sim_new(ctx, &c->options, c->folder, 0, &s->sim));
    FSI_TRY(fsi_gauges_new(ctx, &c->options, s->sim->folder, &s->sim->system, &s->gauges));
    s->sampling = fsi_sample_interval(&c->options, s->sim);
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

/* The case's own law comes last in a step, and would overrule the caller in silence. */
static void check_anchors(fsirom_simulation *s)
{
    const fsi_mat now = fsi_anchors_of(s);
    bool are_kept = true;
    for (long i = 0; i < 2 * now.rows; i++)
        are_kept = are_kept && FSI_AT(now, i / 2, i % 2) == s->anchors[i];
    if (!are_kept)
        fsi_notice(&s->ctx,
                   "%s: the case moves its targets too, so they are not where they were put; turn "
                   "off its drive or its hook",
                   s->sim->folder);
    s->has_new_anchors = false;
}

static fsi_status step(fsirom_simulation *s)
{
    if (s->status == FSI_OK)
        s->status = fsi_sim_step(&s->ctx, s->sim);
    FSI_TRY(s->status);
    fsi_follow_bodies(&s->gauges, &s->sim->system);
    if (s->has_new_anchors)
        check_anchors(s);
    return FSI_OK;
}

fsirom_status fsirom_simulation_step(fsirom_simulation *simulation, fsirom_error *error)
{
    return fsi_answer(&simulation->ctx, step(simulation), error);
}

long fsirom_simulation_columns(const fsirom_simulation *simulation, const char *const **names)
{
    *names = simulation->gauges.names;
    return simulation->gauges.width;
}

fsirom_status fsirom_simulation_read(fsirom_simulation *simulation, double *row,
                                     fsirom_error *error)
{
    if (simulation->status == FSI_OK) {
        row[0] = fsi_clock(&simulation->sim->system);
        fsi_read_gauges(&simulation->gauges, &simulation->sim->system, row + 1);
    }
    return fsi_answer(&simulation->ctx, simulation->status, error);
}

fsirom_status fsirom_simulation_advance(fsirom_simulation *simulation, long steps, double *history,
                                        long *rows, fsirom_error *error)
{
    const long width = 1 + simulation->gauges.width;
    *rows = 0;
    for (long k = 0; k < steps && step(simulation) == FSI_OK; k++)
        if (fsi_is_due(simulation->sampling, simulation->sim))
            fsirom_simulation_read(simulation, history + width * (*rows)++, NULL);
    return fsi_answer(&simulation->ctx, simulation->status, error);
}

void fsirom_simulation_review(const fsirom_simulation *simulation)
{
    fsi_sim_review(&simulation->ctx, simulation->sim);
}

fsirom_simulation_info fsirom_simulation_describe(const fsirom_simulation *simulation)
{
    const fsi_sim *sim = simulation->sim;
    const fsi_grid *grid = &sim->system.fluid.grid;
    return (fsirom_simulation_info){sim->system.now.step,
                                    fsi_clock(&sim->system),
                                    sim->system.fluid.dt,
                                    sim->system.structure.n_shown,
                                    grid->nx,
                                    grid->ny,
                                    grid->lx,
                                    grid->ly};
}

const double *fsirom_simulation_points(const fsirom_simulation *simulation)
{
    return simulation->sim->system.now.X;
}

fsirom_status fsirom_simulation_field(fsirom_simulation *simulation, fsirom_field field,
                                      double *values, fsirom_error *error)
{
    static const fsi_field fields[] = {FSI_FIELD_U, FSI_FIELD_V, FSI_FIELD_PRESSURE,
                                       FSI_FIELD_VORTICITY, FSI_FIELD_CONCENTRATION};
    fsi_ctx *ctx = &simulation->ctx;
    const fsi_snapshot snapshot = fsi_sim_snapshot(simulation->sim);
    fsi_status status = simulation->status;
    if (status == FSI_OK && !((unsigned)field < FSI_COUNT(fields) &&
                              snapshot.field(snapshot.source, fields[field], values)))
        status = FSI_REFUSE(ctx, "%s: has no such field; ask for another", simulation->sim->folder);
    return fsi_answer(ctx, status, error);
}

void fsirom_simulation_free(fsirom_simulation *simulation)
{
    fsi_handle_free(simulation);
}
