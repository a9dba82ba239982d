#include "postproc/report/flow.h"

#include "postproc/report/figure.h"
#include "postproc/report/film.h"

#include <math.h>

enum { PAIRED_FRAMES = 100 };

static fsi_status place_pictures(fsi_ctx *ctx, long height, long block, const double cell[2],
                                 fsi_film *film)
{
    for (int axis = 0; axis < 2; axis++) { /* a node is the middle of its cell */
        film->picture_size[axis] =
            (double)((axis ? height : film->picture_width) * block) * cell[axis];
        film->picture_origin[axis] = -cell[axis] / 2;
    }
    return fsi_colour_range(ctx, film->pictures, &film->picture_range);
}

static fsi_status draw_film(fsi_page *page, const fsi_history *h)
{
    const fsi_mat rows = fsi_logged(&h->film);
    const double *points = rows.a + 2, *tracers = points + 2 * h->n_points;
    fsi_outline outline;
    fsi_film film = {
        .plot = {.title = "The structure over its vorticity field", .x_label = "x", .y_label = "y"},
        .frame_step = {rows.stride, rows.stride, rows.stride},
        .times = fsi_cols(rows, 1, 1),
        .box = h->box,
        .pictures = fsi_cols(rows, 2 + 2 * (h->n_points + h->n_tracers), h->width * h->height),
        .picture_width = h->width,
        .picture_name = "vorticity"};
    FSI_TRY(place_pictures(page->ctx, h->height, h->block, h->cell, &film));
    FSI_TRY(fsi_outline_of(page->ctx, h->n_points, points, &outline));
    if (h->n_points > 0)
        fsi_plot_add(&film.plot, (fsi_curve){.label = "structure",
                                             .x = fsi_column_of(points, h->n_points, 2),
                                             .y = fsi_column_of(points + 1, h->n_points, 2),
                                             .outline = &outline});
    if (outline.n_chains > 0 && outline.chains->closed) /* so that its turning shows */
        fsi_plot_add(&film.plot, (fsi_curve){.x = fsi_column_of(points, 1, 2),
                                             .y = fsi_column_of(points + 1, 1, 2),
                                             .no_line = true});
    if (h->n_tracers > 0)
        fsi_plot_add(&film.plot, (fsi_curve){.label = "tracers",
                                             .x = fsi_column_of(tracers, h->n_tracers, 2),
                                             .y = fsi_column_of(tracers + 1, h->n_tracers, 2),
                                             .style = 3,
                                             .no_line = true});
    return fsi_film_draw(page, &film);
}

/* Of a velocity, the part along x. */
static fsi_status film_of_flow(fsi_ctx *ctx, const fsi_flow_pair *pair, int k,
                               const fsi_comparison *c, fsi_film *film)
{
    const fsi_trajectory *flow = &pair->flows[k], *body = k ? &c->forecast : &c->reference;
    const fsi_flow_grid *grid = &pair->grid;
    const long stride = 1 + flow->n_times / PAIRED_FRAMES,
               frames = (flow->n_times + stride - 1) / stride, nodes = grid->width * grid->height;
    *film =
        (fsi_film){.plot = {.title = k ? "Forecast" : "Simulated", .x_label = "x", .y_label = "y"},
                   .frame_step = {stride * body->n_dof},
                   .times = fsi_column_of(flow->time, frames, stride),
                   .box = grid->box,
                   .picture_width = grid->width,
                   .picture_name = grid->values == 1 ? "vorticity" : "velocity along x"};
    FSI_NEW_MAT(ctx, film->pictures, frames, nodes);
    for (long frame = 0; frame < frames; frame++)
        fsi_mat_copy(fsi_column_of(fsi_sample(flow, 0, frame * stride), nodes, grid->values),
                     fsi_view(fsi_row(film->pictures, frame), nodes, 1));
    fsi_plot_add(&film->plot, (fsi_curve){.label = "structure",
                                          .x = fsi_column_of(body->x, body->n_dof / 2, 2),
                                          .y = fsi_column_of(body->x + 1, body->n_dof / 2, 2),
                                          .outline = &c->outline});
    return place_pictures(ctx, grid->height, grid->block, grid->cell, film);
}

fsi_status fsi_report_flow_pair(fsi_page *page, const fsi_report *report)
{
    fsi_film films[2];
    fprintf(page->out,
            "<h2>The flow and its forecast</h2><p>The normalised error of the field is "
            "%.3g%%.</p><div class=\"pair\">\n",
            100 * fsi_json_figure(report->metrics, "flow.normalised"));
    for (int k = 0; k < 2; k++) {
        FSI_TRY(film_of_flow(page->ctx, report->flows, k, &report->models->comparison, &films[k]));
        films[k].picture_range = films->picture_range;
        FSI_TRY(fsi_film_draw(page, &films[k]));
    }
    fputs("</div>\n", page->out);
    return FSI_OK;
}

static void draw_steps(const fsi_page *page, fsi_mat rows)
{
    fsi_plot plot = {.title = "Time step", .x_label = "time", .y_label = "dt", .log_y = true};
    fsi_plot_add(&plot, (fsi_curve){.x = fsi_cols(rows, FSI_TIME, 1),
                                    .y = fsi_cols(rows, FSI_STEP_LENGTH, 1)});
    fsi_plot_draw(page, &plot);
}

fsi_status fsi_report_flow(fsi_page *page, const fsi_history *history)
{
    static const struct {
        const char *title, *label;
        fsi_diagnostic first;
        const char *names[2];
    } plots[] = {
        {"Energy", "energy per unit depth", FSI_KINETIC, {"kinetic", "elastic"}},
        {"Enclosed area", "area", FSI_AREA, {"area"}},
        {"CFL number", "cells crossed in a step", FSI_CFL, {"largest on the grid"}},
        {"Centroid", "position", FSI_CENTRE_X, {"x", "y"}},
        {"Pressure jump", "inside − outside", FSI_PRESSURE_JUMP, {"pressure jump"}},
        {"Error against the exact vortex", "largest velocity error", FSI_VORTEX_ERROR, {"error"}}};
    const fsi_mat d = fsi_logged(&history->diagnostics);
    fputs("<h2>Flow</h2>\n", page->out);
    FSI_TRY(draw_film(page, history));
    fputs("<div class=\"grid\">\n", page->out);
    for (long k = 0; k < FSI_COUNT(plots); k++) {
        fsi_plot plot = {.title = plots[k].title, .x_label = "time", .y_label = plots[k].label};
        for (int c = 0; c < 2 && plots[k].names[c]; c++)
            fsi_plot_add(&plot, (fsi_curve){.label = plots[k].names[c],
                                            .x = fsi_cols(d, FSI_TIME, 1),
                                            .y = fsi_cols(d, (long)plots[k].first + c, 1),
                                            .style = c});
        if (!isnan(d.a[plots[k].first]))
            fsi_plot_draw(page, &plot);
    }
    if (history->step_varies)
        draw_steps(page, fsi_logged(&history->bodies));
    fputs("</div>\n", page->out);
    return FSI_OK;
}
