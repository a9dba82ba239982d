#include "api/simulation/report_recorder.h"

#include "ib2d/snapshot.h"
#include "postproc/metrics/flow_figures.h"

/* These keep a report within a few megabytes. */
enum { DIAGNOSTIC_ROWS = 2048, FRAMES = 96, MOST_PIXELS = 20000, MOST_POINTS = 1200 };
enum { BODY_ROWS = 8192, FEW_BODIES = 4 };

static fsi_status start_bodies(fsi_ctx *ctx, const fsi_sim *sim, const fsi_pieces *pieces,
                               long steps, fsi_history *h)
{
    h->n_bodies = pieces->count;
    h->step_varies = sim->system.fixed_step == 0;
    FSI_NEW(ctx, h->facts, pieces->count);
    for (long b = 0; b < pieces->count; b++) {
        const fsi_body *body = &pieces->bodies[b];
        h->facts[b] = (fsi_body_facts){body->name, body->summary, {body->size[0], body->size[1]}};
    }
    return fsi_log_new(ctx, pieces->count > FEW_BODIES ? DIAGNOSTIC_ROWS : BODY_ROWS,
                       FSI_FIRST_BODY + FSI_BODY_COLUMNS * pieces->count, steps, &h->bodies);
}

fsi_status fsi_recorder_new(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim,
                            const fsi_gauges *gauges, long steps, fsi_recorder *out)
{
    const fsi_grid *grid = &sim->system.fluid.grid;
    fsi_history *h;
    const fsi_snapshot s = fsi_sim_snapshot(sim);
    FSI_NEW(ctx, h, 1);
    *h = (fsi_history){.point_stride = 1 + s.n_points / MOST_POINTS,
                       .tracer_stride = 1 + s.n_tracers / MOST_POINTS,
                       .block = (long)ceil(sqrt((double)(s.nx * s.ny) / MOST_PIXELS)),
                       .box = {s.lx, s.ly},
                       .cell = {fsi_cell_width(grid, 0), fsi_cell_width(grid, 1)}};
    h->n_points = (s.n_points + h->point_stride - 1) / h->point_stride;
    h->n_tracers = (s.n_tracers + h->tracer_stride - 1) / h->tracer_stride;
    h->width = (s.nx + h->block - 1) / h->block;
    h->height = (s.ny + h->block - 1) / h->block;
    out->history = h;
    out->gauges = gauges;
    FSI_TRY(start_bodies(ctx, sim, &gauges->pieces, steps, h));
    FSI_TRY(fsi_diagnostics_new(ctx, options, &sim->system, &sim->initial_flow, &out->diagnostics));
    FSI_TRY(fsi_log_new(ctx, DIAGNOSTIC_ROWS, FSI_DIAGNOSTIC_COUNT, steps, &h->diagnostics));
    FSI_TRY(fsi_log_new(ctx, FRAMES, 2 + 2 * (h->n_points + h->n_tracers) + h->width * h->height,
                        steps, &h->film));
    FSI_NEW(ctx, out->field, s.nx * s.ny);
    return fsi_outline_of(ctx, s.n_points, sim->system.structure.points, &out->outline);
}

static void diagnose(const fsi_recorder *recorder, fsi_sim *sim, double *row)
{
    fsi_diagnose(&recorder->diagnostics, &sim->system, row);
    fsi_diagnose_shape(&recorder->outline, sim->system.structure.points, sim->system.now.X, row);
}

static void film(const fsi_recorder *recorder, fsi_sim *sim, double *row)
{
    const fsi_history *h = recorder->history;
    double *tracers = row + 2 + 2 * h->n_points, *pixels = tracers + 2 * h->n_tracers;
    const fsi_snapshot s = fsi_sim_snapshot(sim);
    row[1] = s.time;
    fsi_mat_copy((fsi_mat){sim->system.now.X, h->n_points, 2, 2 * h->point_stride, false},
                 fsi_view(row + 2, h->n_points, 2));
    fsi_mat_copy((fsi_mat){(double *)s.tracers, h->n_tracers, 2, 2 * h->tracer_stride, false},
                 fsi_view(tracers, h->n_tracers, 2));
    s.field(s.source, FSI_FIELD_VORTICITY, recorder->field);
    fsi_zero(h->width * h->height, pixels);
    for (long j = 0; j < s.ny; j++)
        for (long i = 0; i < s.nx; i++)
            pixels[j / h->block * h->width + i / h->block] +=
                recorder->field[j * s.nx + i] / (double)(h->block * h->block);
}

void fsi_record_step(const fsi_recorder *recorder, fsi_sim *sim)
{
    double *values = fsi_log_row(&recorder->history->diagnostics, sim->system.now.step),
           *bodies = fsi_log_row(&recorder->history->bodies, sim->system.now.step);
    if (bodies) {
        bodies[FSI_TIME] = fsi_clock(&sim->system);
        bodies[FSI_STEP_LENGTH] = sim->system.now.step > 0 ? sim->system.now.dt : NAN;
        fsi_read_bodies(recorder->gauges, &sim->system, bodies + FSI_FIRST_BODY);
    }
    if (values)
        diagnose(recorder, sim, values);
}

void fsi_record_frame(const fsi_recorder *recorder, fsi_sim *sim, long number)
{
    double *frame = fsi_log_row(&recorder->history->film, number);
    if (frame)
        film(recorder, sim, frame);
}

void fsi_record_end(const fsi_recorder *recorder, fsi_sim *sim)
{
    fsi_log *log = &recorder->history->diagnostics;
    if (sim->system.now.step % log->stride == 0)
        return;
    log->count = fsi_min(log->count + 1, log->rows.rows);
    double *row = fsi_row(log->rows, log->count - 1);
    row[FSI_STEP] = (double)sim->system.now.step;
    diagnose(recorder, sim, row);
}

void fsi_history_save(const fsi_history *history, fsi_store *store)
{
    fsi_store_put_matrix(store, "diagnostics", fsi_logged(&history->diagnostics));
    fsi_store_put_matrix(store, "film", fsi_logged(&history->film));
    fsi_store_put_vector(store, "film_layout", FSI_FILM_LAYOUT,
                         (double[]){(double)history->n_points, (double)history->n_tracers,
                                    (double)history->width, (double)history->height,
                                    (double)history->block, history->cell[0], history->cell[1],
                                    history->box[0], history->box[1]});
    fsi_store_put_matrix(store, "bodies", fsi_logged(&history->bodies));
    fsi_store_put_vector(store, "body_log", 2,
                         (double[]){(double)history->bodies.count, (double)history->bodies.stride});
    fsi_store_put_vector(store, "history", 4,
                         (double[]){(double)history->diagnostics.count,
                                    (double)history->diagnostics.stride,
                                    (double)history->film.count, (double)history->film.stride});
}

static fsi_status restore_log(fsi_ctx *ctx, const fsi_store *store, const char *name,
                              const double sizes[2], fsi_log *log)
{
    log->count = (long)fmax(0, fmin(sizes[0], (double)log->rows.rows));
    log->stride = (long)fmax(1, fmin(sizes[1], 1e15));
    return fsi_store_fill(ctx, store, name, fsi_logged(log));
}

fsi_status fsi_history_restore(fsi_ctx *ctx, fsi_history *history, const fsi_store *store)
{
    double sizes[4];
    FSI_TRY(fsi_store_fill(ctx, store, "history", fsi_view(sizes, 1, 4)));
    FSI_TRY(restore_log(ctx, store, "diagnostics", sizes, &history->diagnostics));
    FSI_TRY(restore_log(ctx, store, "film", sizes + 2, &history->film));
    if (!fsi_store_has(store, "body_log")) /* format 1 */
        return FSI_OK;
    FSI_TRY(fsi_store_fill(ctx, store, "body_log", fsi_view(sizes, 1, 2)));
    return restore_log(ctx, store, "bodies", sizes, &history->bodies);
}
