#include "postproc/picture/render.h"

#include "postproc/metrics/json.h"
#include "postproc/picture/encoder.h"
#include "postproc/picture/forecast_panel.h"
#include "postproc/picture/raster.h"
#include "postproc/picture/still.h"
#include "shared/io/trajectory_file.h"

enum { MOST_FRAMES = 400, FRAMES_FOR_RANGE = 9 };

static const double margin = 0.12; /* around a body that has no box, as a share of its travel */

typedef struct {
    fsi_trajectory simulated;
    fsi_run_frames source;
    fsi_run_forecast *forecast;
    fsi_outline outline;
    fsi_scene scene;
} rendering;

static void frame_bodies(const fsi_trajectory *t, fsi_scene *scene)
{
    for (int axis = 0; axis < 2; axis++)
        scene->low[axis] = scene->high[axis] = t->x[axis];
    for (long i = 0; i < t->n_times * t->n_dof; i++) {
        scene->low[i % 2] = fmin(scene->low[i % 2], t->x[i]);
        scene->high[i % 2] = fmax(scene->high[i % 2], t->x[i]);
    }
    const double pad =
        fmax(1e-9, margin * fmax(scene->high[0] - scene->low[0], scene->high[1] - scene->low[1]));
    for (int axis = 0; axis < 2; axis++) {
        scene->low[axis] -= pad;
        scene->high[axis] += pad;
    }
}

/* One range for the whole film: the median over frames, which a violent start does not set. */
static fsi_status choose_colour_range(fsi_ctx *ctx, rendering *r, long first, long last)
{
    double ranges[FRAMES_FOR_RANGE];
    fsi_block *mark = fsi_mark(ctx);
    for (long k = 0; k < FRAMES_FOR_RANGE; k++) {
        fsi_panel panel = {0};
        fsi_mat points;
        FSI_TRY(fsi_load_frame(ctx, &r->source, last - (last - first) * k / FRAMES_FOR_RANGE,
                               &panel, &points));
        FSI_TRY(fsi_colour_range(ctx, panel.field, &ranges[k]));
        fsi_release(ctx, mark);
    }
    fsi_sort(FRAMES_FOR_RANGE, ranges);
    r->scene.range = ranges[FRAMES_FOR_RANGE / 2];
    return FSI_OK;
}

static fsi_status read_run(fsi_ctx *ctx, const char *folder, rendering *r)
{
    const char *trajectory = fsi_resolve(ctx, folder, "fom.nc"),
               *path = fsi_resolve(ctx, folder, "metrics.json");
    json_t *metrics;
    FSI_GOT(trajectory && path);
    if (!fsi_is_file(trajectory) || !fsi_is_file(path))
        return FSI_REFUSE(
            ctx,
            "%s: is not a finished run; give a folder that `fsirom run` wrote, or one "
            "point of a sweep",
            folder);
    FSI_TRY(fsi_json_read(ctx, path, &metrics));
    r->scene.title = fsi_json_string(metrics, "title");
    return fsi_trajectory_read_whole(ctx, trajectory, &r->simulated);
}

static fsi_status load_rendering(fsi_ctx *ctx, const char *folder, const fsi_options *options,
                                 rendering *r)
{
    fsi_scene *scene = &r->scene;
    fsi_mat points;
    FSI_TRY(read_run(ctx, folder, r));
    FSI_TRY(fsi_find_frames(ctx, folder, fsi_string(options, OPT_SHOWN_FIELD),
                            fsi_given(options, OPT_SHOWN_FIELD), &r->simulated, &r->source));
    FSI_TRY(fsi_find_forecast(ctx, folder, r->source.field, &r->simulated, &r->forecast));
    FSI_TRY(fsi_load_frame(ctx, &r->source, 0, scene->panels, &points));
    FSI_TRY(fsi_outline_of(ctx, points.rows, points.a, &r->outline));
    scene->n_panels = r->forecast ? 2 : 1;
    scene->panels->title = r->forecast ? "Simulation" : NULL;
    scene->field_name = r->source.field;
    scene->is_positive = fsi_is(options, OPT_SHOWN_FIELD, "speed");
    scene->range = fsi_real(options, OPT_COLOUR_RANGE);
    scene->folds = r->source.field != NULL;
    fsi_copy(2, r->source.box, scene->high);
    if (!scene->folds)
        frame_bodies(&r->simulated, scene);
    const double size = (scene->high[0] - scene->low[0]) * (scene->high[1] - scene->low[1]);
    return size > 0 && isfinite(size)
               ? FSI_OK
               : FSI_REFUSE(ctx,
                            "%s: its points have no extent that can be drawn; look at its report",
                            folder);
}

static fsi_status set_scene(fsi_ctx *ctx, rendering *r, long k)
{
    fsi_scene *scene = &r->scene;
    fsi_mat points;
    FSI_TRY(fsi_load_frame(ctx, &r->source, k, scene->panels, &points));
    if (points.rows != r->outline.n_points)
        return FSI_REFUSE(ctx, "%s: its fields are of different runs; run the case again",
                          r->simulated.path);
    scene->panels->shapes[0] = (fsi_drawn_shape){points.a, &r->outline, FSI_BLACK};
    FSI_GOT(scene->remark = fsi_format(ctx, "t = %.5g", r->source.times[k]));
    return r->forecast ? fsi_forecast_panel(ctx, r->forecast, r->source.times[k], &scene->panels[1])
                       : FSI_OK;
}

static fsi_status write_instant(fsi_ctx *ctx, rendering *r, const fsi_options *options)
{
    const double *times = r->source.times, first = times[0], last = times[r->source.count - 1],
                 time = fsi_real_or(options, OPT_INSTANT, last),
                 end = fmax(last, r->simulated.time[r->simulated.n_times - 1]),
                 slack = 1e-6 * (end - first);
    const long k = fsi_nearest_time(times, r->source.count, time);
    if (time < first - slack || time > end + slack)
        return FSI_REFUSE(ctx, "--time: the run lasts from %g to %g; give a time in between", first,
                          end);
    if (fabs(times[k] - time) > slack)
        fsi_notice(ctx, "--time: the nearest saved instant is t = %g", times[k]);
    if (r->scene.field_name && r->scene.range == 0)
        FSI_TRY(choose_colour_range(ctx, r, k, k));
    FSI_TRY(set_scene(ctx, r, k));
    return fsi_write_still(ctx, fsi_string(options, OPT_OUTPUT), &r->scene);
}

static fsi_status write_film(fsi_ctx *ctx, rendering *r, const char *path, long *frames)
{
    const long count = r->source.count, stride = 1 + (count - 1) / MOST_FRAMES;
    long size[2];
    fsi_encoder encoder;
    fsi_raster raster;
    if (r->scene.field_name && r->scene.range == 0)
        FSI_TRY(choose_colour_range(ctx, r, 0, count - 1));
    fsi_scene_size(&r->scene, size);
    FSI_TRY((fsi_has_extension(path, ".gif") ? fsi_gif_encoder : fsi_mp4_encoder)(ctx, path, size,
                                                                                  &encoder));
    FSI_TRY(fsi_raster_new(ctx, size[0], size[1], &raster));
    fsi_block *mark = fsi_mark(ctx);
    for (*frames = 0; *frames * stride < count; ++*frames) {
        unsigned char *bytes;
        if (fsi_stopping(ctx))
            return FSI_INTERRUPT(ctx);
        FSI_TRY(set_scene(ctx, r, *frames * stride));
        FSI_TRY(fsi_draw_scene(&raster.canvas, &r->scene));
        FSI_TRY(fsi_raster_bytes(&raster, &bytes));
        FSI_TRY(encoder.add(ctx, encoder.state, bytes));
        fsi_release(ctx, mark);
        fsi_progress(ctx, "drawing", (double)(*frames * stride) / (double)count);
    }
    return encoder.finish(ctx, encoder.state);
}

fsi_status fsi_render(fsi_ctx *ctx, const char *folder, const fsi_options *options, long *frames)
{
    const char *path = fsi_string(options, OPT_OUTPUT);
    const bool is_film = fsi_has_extension(path, ".gif") || fsi_has_extension(path, ".mp4");
    rendering r = {0};
    if (!is_film && !fsi_is_still(path))
        return FSI_REFUSE(ctx, "%s: is no picture; end the name in .gif, .mp4, .png or .svg", path);
    if (is_film && fsi_given(options, OPT_INSTANT))
        return FSI_REFUSE(
            ctx, "--time: a film shows the whole run; leave it out, or write .png or .svg");
    FSI_TRY(load_rendering(ctx, folder, options, &r));
    *frames = 1;
    return is_film ? write_film(ctx, &r, path, frames) : write_instant(ctx, &r, options);
}
