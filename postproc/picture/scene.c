#include "postproc/picture/scene.h"

#include <math.h>
#include <stdio.h>

/* In pixels. */
enum { LEFT = 76, RIGHT = 28, HEADING = 34, ABOVE = 28, BELOW = 46, BAR_ROOM = 96, BAR_WIDTH = 14 };
enum { WIDE_PANEL = 880, SQUARE_PANEL = 480, LEAST_WIDTH = 640, LEAST_BAR = 110, FINEST_GRID = 5 };
enum { TITLE_SIZE = 16, TEXT_SIZE = 13, TICK = 4, TICK_ROOM = 70 };

static const double wide = 1.8; /* panels of a greater aspect are stacked */

static double span(const fsi_scene *scene, int axis)
{
    return scene->high[axis] - scene->low[axis];
}

static bool is_wide(const fsi_scene *scene)
{
    return span(scene, 0) > wide * span(scene, 1);
}

static fsi_rectangle frame_of(const fsi_scene *scene, long panel)
{
    const double room = is_wide(scene) || scene->n_panels == 1 ? WIDE_PANEL : SQUARE_PANEL,
                 scale = fmin(room / span(scene, 0), SQUARE_PANEL / span(scene, 1));
    fsi_rectangle frame = {LEFT, HEADING + ABOVE, scale * span(scene, 0), scale * span(scene, 1)};
    if (is_wide(scene))
        frame.top += (double)panel * (frame.height + ABOVE + BELOW);
    else
        frame.left += (double)panel * (frame.width + LEFT + RIGHT);
    return frame;
}

static fsi_rectangle bar_of(const fsi_scene *scene)
{
    const fsi_rectangle last = frame_of(scene, scene->n_panels - 1);
    return (fsi_rectangle){last.left + last.width + RIGHT, HEADING + ABOVE, BAR_WIDTH,
                           fmax(LEAST_BAR, last.top + last.height - HEADING - ABOVE)};
}

void fsi_scene_size(const fsi_scene *scene, long size[2])
{
    const fsi_rectangle bar = bar_of(scene);
    size[0] = 2 * lround(fmax(LEAST_WIDTH, bar.left + (scene->field_name ? BAR_ROOM : 0)) / 2);
    size[1] = 2 * lround((bar.top + bar.height + BELOW) / 2);
}

/* Far-away places are pulled in, since Cairo's coordinates are fixed-point numbers. */
static double pixel(const fsi_scene *scene, fsi_rectangle frame, int axis, double value)
{
    const double share = (value - scene->low[axis]) / span(scene, axis),
                 near = isnan(share) ? NAN : fmax(-9, fmin(9, share));
    return axis ? frame.top + (1 - near) * frame.height : frame.left + near * frame.width;
}

static double folded(const fsi_scene *scene, int axis, double value)
{
    const double share = (value - scene->low[axis]) / span(scene, axis);
    return scene->folds ? value - fsi_boxes_away(share) * span(scene, axis) : value;
}

static void draw_line(const fsi_canvas *canvas, const double ends[4], fsi_colour colour,
                      double width)
{
    canvas->stroke(canvas, fsi_view(ends, 2, 2), colour, width);
}

static void draw_border(const fsi_canvas *canvas, fsi_rectangle r)
{
    const double right = r.left + r.width, bottom = r.top + r.height,
                 corners[] = {r.left, r.top,  right,  r.top,  right,
                              bottom, r.left, bottom, r.left, r.top};
    canvas->stroke(canvas, fsi_view(corners, 5, 2), FSI_BLACK, 1);
}

static void write_number(const fsi_canvas *canvas, fsi_text_place place, int digits, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value + 0.0);
    canvas->write(canvas, place, text);
}

/* A dot on the first point of a closed chain shows how it has turned. */
static fsi_status draw_chain(const fsi_canvas *canvas, const fsi_scene *scene, fsi_rectangle frame,
                             const fsi_drawn_shape *shape, const fsi_chain *chain)
{
    const long count = fsi_chain_edges(chain) + 1;
    double *path, *next;
    FSI_NEW(canvas->ctx, path, 4 * count);
    next = path;
    for (long k = 0; k < count; k++, next += 2) {
        const double *point = shape->points + 2 * fsi_chain_point(chain, k),
                     x = pixel(scene, frame, 0, folded(scene, 0, point[0])),
                     y = pixel(scene, frame, 1, folded(scene, 1, point[1]));
        if (k > 0 && scene->folds &&
            (fabs(x - next[-2]) > frame.width / 2 || fabs(y - next[-1]) > frame.height / 2)) {
            next[0] = NAN;
            next += 2;
        }
        next[0] = x;
        next[1] = y;
    }
    canvas->stroke(canvas, fsi_view(path, (next - path) / 2, 2), shape->colour, 2);
    if (chain->closed)
        canvas->stroke(canvas, fsi_view(path, 1, 2), shape->colour, 7);
    return FSI_OK;
}

static void draw_ticks(const fsi_canvas *canvas, const fsi_scene *scene, fsi_rectangle f, int axis)
{
    const double step = fsi_tick_step(span(scene, axis) / fmax(2, axis ? 2 * f.height / TICK_ROOM
                                                                       : f.width / TICK_ROOM)),
                 first = ceil(scene->low[axis] / step - 1e-9), bottom = f.top + f.height;
    for (int k = 0; k < WIDE_PANEL && (first + k - 1e-9) * step <= scene->high[axis]; k++) {
        const double value = (first + k) * step, at = pixel(scene, f, axis, value);
        draw_line(canvas,
                  axis ? (double[]){f.left - TICK, at, f.left, at}
                       : (double[]){at, bottom, at, bottom + TICK},
                  FSI_BLACK, 1);
        write_number(canvas,
                     axis
                         ? (fsi_text_place){f.left - 2 * TICK, at + TICK, FSI_FROM_RIGHT, TEXT_SIZE}
                         : (fsi_text_place){at, bottom + 19, FSI_CENTRED, TEXT_SIZE},
                     6, value);
    }
}

long fsi_grid_stride(const fsi_scene *scene)
{
    const double pixels =
        fmin(scene->cell[0], scene->cell[1]) * frame_of(scene, 0).width / span(scene, 0);
    return lround(ceil(FINEST_GRID / pixels));
}

static void draw_grid(const fsi_canvas *canvas, const fsi_scene *scene, fsi_rectangle f)
{
    for (int axis = 0; axis < 2; axis++) {
        const double step = scene->cell[axis] * (double)fsi_grid_stride(scene);
        for (long k = 1; (double)k * step < span(scene, axis); k++) {
            const double at = pixel(scene, f, axis, (double)k * step);
            draw_line(canvas,
                      axis ? (double[]){f.left, at, f.left + f.width, at}
                           : (double[]){at, f.top, at, f.top + f.height},
                      FSI_PALE, 1);
        }
    }
}

/* Each side carries the name of its boundary, or else of its axis. */
static void draw_sides(const fsi_canvas *canvas, const fsi_scene *scene, fsi_rectangle f)
{
    const double right = f.left + f.width, bottom = f.top + f.height, x = f.left + f.width / 2,
                 y = f.top + f.height / 2;
    const double edges[4][4] = {{f.left, f.top, f.left, bottom},
                                {right, f.top, right, bottom},
                                {f.left, bottom, right, bottom},
                                {f.left, f.top, right, f.top}};
    const fsi_text_place places[4] = {{f.left - 56, y, FSI_UPWARDS, TEXT_SIZE},
                                      {right + 19, y, FSI_UPWARDS, TEXT_SIZE},
                                      {x, bottom + 38, FSI_CENTRED, TEXT_SIZE},
                                      {x, f.top - 8, FSI_CENTRED, TEXT_SIZE}};
    static const char *const axes[4] = {"y", NULL, "x", NULL};
    for (int k = 0; k < 4; k++) {
        if (scene->is_wall[k])
            draw_line(canvas, edges[k], FSI_BLACK, 4);
        if (scene->sides[k] || axes[k])
            canvas->write(canvas, places[k], scene->sides[k] ? scene->sides[k] : axes[k]);
    }
}

static fsi_status draw_contents(const fsi_canvas *canvas, const fsi_scene *scene,
                                const fsi_panel *panel, fsi_rectangle f)
{
    const double scale = f.width / span(scene, 0);
    const fsi_rectangle covered = {pixel(scene, f, 0, panel->origin[0]),
                                   pixel(scene, f, 1, panel->origin[1] + panel->size[1]),
                                   scale * panel->size[0], scale * panel->size[1]};
    if (panel->field.rows > 0)
        FSI_TRY(canvas->shade(canvas, covered, &(fsi_shaded_field){panel->field, scene->range}));
    if (scene->cell[0] > 0)
        draw_grid(canvas, scene, f);
    for (const fsi_drawn_shape *shape = panel->shapes; shape < panel->shapes + 2; shape++)
        for (long c = 0; shape->points && c < shape->outline->n_chains; c++)
            FSI_TRY(draw_chain(canvas, scene, f, shape, &shape->outline->chains[c]));
    return FSI_OK;
}

static fsi_status draw_panel(const fsi_canvas *canvas, const fsi_scene *scene, long k)
{
    const fsi_rectangle f = frame_of(scene, k);
    canvas->clip(canvas, &f);
    FSI_TRY(draw_contents(canvas, scene, &scene->panels[k], f));
    canvas->clip(canvas, NULL);
    for (const fsi_tag *tag = scene->tags; tag && tag < scene->tags + scene->n_tags; tag++)
        canvas->write(canvas,
                      (fsi_text_place){pixel(scene, f, 0, tag->at[0]),
                                       pixel(scene, f, 1, tag->at[1]) - 2 * TICK, FSI_CENTRED,
                                       TEXT_SIZE},
                      tag->text);
    draw_border(canvas, f);
    draw_ticks(canvas, scene, f, 0);
    draw_ticks(canvas, scene, f, 1);
    draw_sides(canvas, scene, f);
    if (scene->panels[k].title)
        canvas->write(canvas, (fsi_text_place){f.left, f.top - 8, FSI_FROM_LEFT, TEXT_SIZE},
                      scene->panels[k].title);
    return FSI_OK;
}

static fsi_status draw_colour_bar(const fsi_canvas *canvas, const fsi_scene *scene)
{
    const fsi_rectangle bar = bar_of(scene);
    const double least = scene->is_positive ? 0 : -scene->range;
    double ramp[FSI_SHADES];
    for (int k = 0; k < FSI_SHADES; k++)
        ramp[k] = least + (scene->range - least) * k / (FSI_SHADES - 1);
    FSI_TRY(canvas->shade(canvas, bar,
                          &(fsi_shaded_field){fsi_view(ramp, FSI_SHADES, 1), scene->range}));
    draw_border(canvas, bar);
    for (int k = 0; k < 3; k++)
        write_number(canvas,
                     (fsi_text_place){bar.left + BAR_WIDTH + TICK,
                                      bar.top + bar.height * k / 2 + TICK, FSI_FROM_LEFT,
                                      TEXT_SIZE},
                     3, scene->range - (scene->range - least) * k / 2);
    canvas->write(canvas, (fsi_text_place){bar.left, bar.top - 14, FSI_FROM_LEFT, TEXT_SIZE},
                  scene->field_name);
    return FSI_OK;
}

fsi_status fsi_draw_scene(const fsi_canvas *canvas, const fsi_scene *scene)
{
    long size[2];
    fsi_scene_size(scene, size);
    canvas->fill(canvas, (fsi_rectangle){0, 0, (double)size[0], (double)size[1]}, FSI_WHITE);
    canvas->write(canvas, (fsi_text_place){LEFT, 24, FSI_FROM_LEFT, TITLE_SIZE}, scene->title);
    canvas->write(canvas, (fsi_text_place){(double)size[0] - RIGHT, 24, FSI_FROM_RIGHT, TEXT_SIZE},
                  scene->remark);
    for (long k = 0; k < scene->n_panels; k++)
        FSI_TRY(draw_panel(canvas, scene, k));
    return scene->field_name ? draw_colour_bar(canvas, scene) : FSI_OK;
}
