#include "postproc/picture/frames.h"

#include "shared/io/store.h"
#include "shared/text/files.h"

#include <string.h>

enum { FEW_DUMPS = 24 }; /* with fewer, the coarse frames of the report make a better film */
enum { FILM_TIME = 1, FILM_POINTS };

static bool is_a_size(double length)
{
    return length > 1e-100 && length < 1e100;
}

void fsi_place_field(const double cell[2], long block, fsi_panel *panel)
{
    for (int axis = 0; axis < 2; axis++) { /* a node is the middle of its cell */
        panel->size[axis] =
            (double)((axis ? panel->field.rows : panel->field.cols) * block) * cell[axis];
        panel->origin[axis] = -cell[axis] / 2;
    }
}

static fsi_status read_speed(fsi_ctx *ctx, const fsi_store *store, fsi_mat *speed)
{
    fsi_mat vectors;
    FSI_TRY(fsi_store_matrix(ctx, store, "velocity", -1, -1, &vectors));
    FSI_NEW_MAT(ctx, *speed, vectors.rows, vectors.cols / 3);
    for (long j = 0; j < speed->rows; j++)
        for (long i = 0; i < speed->cols; i++)
            FSI_AT(*speed, j, i) = hypot(FSI_AT(vectors, j, 3 * i), FSI_AT(vectors, j, 3 * i + 1));
    return FSI_OK;
}

static fsi_status load_dump(fsi_ctx *ctx, const char *path, const char *field, fsi_panel *panel,
                            fsi_mat *points)
{
    fsi_store *store;
    FSI_TRY(fsi_store_open(ctx, path, "fields", &store));
    const double cell[2] = {fsi_store_number(store, "dx", 0), fsi_store_number(store, "dy", 0)};
    FSI_TRY(strcmp(field, "speed") == 0
                ? read_speed(ctx, store, &panel->field)
                : fsi_store_matrix(ctx, store, field, -1, -1, &panel->field));
    if (!is_a_size(cell[0]) || !is_a_size(cell[1]) || panel->field.rows * panel->field.cols == 0)
        return fsi_store_damaged(ctx, store, field);
    FSI_TRY(fsi_store_matrix(ctx, store, "points", -1, 2, points));
    fsi_place_field(cell, 1, panel);
    fsi_store_close(store);
    return FSI_OK;
}

fsi_status fsi_load_frame(fsi_ctx *ctx, const fsi_run_frames *source, long k, fsi_panel *panel,
                          fsi_mat *points)
{
    if (source->dumps)
        return load_dump(ctx, source->dumps[k], source->field, panel, points);
    if (!source->field) {
        *points = fsi_view(fsi_row(source->bodies, k), source->bodies.cols / 2, 2);
        return FSI_OK;
    }
    const double *layout = source->layout, *row = fsi_row(source->film, k) + FILM_POINTS;
    *points = fsi_view(row, (long)layout[FSI_FILM_POINTS], 2);
    panel->field = fsi_view(row + 2 * (points->rows + (long)layout[FSI_FILM_TRACERS]),
                            (long)layout[FSI_FILM_HEIGHT], (long)layout[FSI_FILM_WIDTH]);
    fsi_place_field(layout + FSI_FILM_CELL, (long)layout[FSI_FILM_BLOCK], panel);
    return FSI_OK;
}

static fsi_status take_dumps(fsi_ctx *ctx, char **dumps, long count, fsi_run_frames *out)
{
    fsi_panel first;
    fsi_mat points;
    out->count = count;
    FSI_NEW(ctx, out->times, count);
    FSI_NEW(ctx, out->dumps, count);
    for (size_t length = 0, taken = 0; taken < (size_t)count; length++) /* 10000 follows 9999 */
        for (long k = 0; k < count; k++)
            if (strlen(dumps[k]) == length)
                out->dumps[taken++] = dumps[k];
    fsi_block *mark = fsi_mark(ctx);
    for (long k = 0; k < count; k++) {
        fsi_store *store;
        FSI_TRY(fsi_store_open(ctx, out->dumps[k], "fields", &store));
        out->times[k] = fsi_store_number(store, "time", 0);
        fsi_release(ctx, mark);
    }
    FSI_TRY(load_dump(ctx, *dumps, out->field, &first, &points));
    fsi_copy(2, first.size, out->box);
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status take_film(fsi_ctx *ctx, const fsi_store *store, fsi_run_frames *out)
{
    const double *layout = out->layout;
    FSI_TRY(fsi_store_fill(ctx, store, "film_layout", fsi_view(out->layout, 1, FSI_FILM_LAYOUT)));
    for (int k = 0; k < FSI_FILM_LAYOUT; k++) {
        const bool is_count = layout[k] == floor(layout[k]) && layout[k] >= (k >= FSI_FILM_WIDTH) &&
                              layout[k] <= FSI_MAX_POINTS;
        if (!(k < FSI_FILM_CELL ? is_count : is_a_size(layout[k])))
            return fsi_store_damaged(ctx, store, "film_layout");
    }
    const double width = FILM_POINTS + 2 * (layout[FSI_FILM_POINTS] + layout[FSI_FILM_TRACERS]) +
                         layout[FSI_FILM_WIDTH] * layout[FSI_FILM_HEIGHT];
    FSI_TRY(fsi_store_matrix(ctx, store, "film", -1, (long)width, &out->film));
    out->count = out->film.rows;
    FSI_NEW(ctx, out->times, out->count);
    fsi_mat_copy(fsi_cols(out->film, FILM_TIME, 1), fsi_view(out->times, out->count, 1));
    fsi_copy(2, layout + FSI_FILM_BOX, out->box);
    return out->count > 0 ? FSI_OK : fsi_store_damaged(ctx, store, "film");
}

fsi_status fsi_find_frames(fsi_ctx *ctx, const char *folder, const char *field, bool needs_field,
                           const fsi_trajectory *bodies, fsi_run_frames *out)
{
    static const char *const remedy =
        "run again with --set fom.fields=hdf5 and --set fom.dump_dt=T, "
        "the time between frames (or fom.print_dump, in steps)";
    const char *fields = fsi_resolve(ctx, folder, "fields"),
               *checkpoint = fsi_companion(ctx, bodies->path, "checkpoint");
    fsi_store *store = NULL;
    char **dumps = NULL;
    long n_dumps = 0;
    FSI_GOT(fields && checkpoint);
    *out = (fsi_run_frames){.field = field};
    if (fsi_is_folder(fields))
        FSI_TRY(fsi_list_folder(ctx, fields, "flow.[0-9]*.h5", &dumps, &n_dumps));
    if (n_dumps < FEW_DUMPS && strcmp(field, "vorticity") == 0 && fsi_is_file(checkpoint))
        FSI_TRY(fsi_store_open(ctx, checkpoint, "simulation checkpoint", &store));
    if (store && fsi_store_has(store, "film_layout")) {
        fsi_notice(ctx,
                   "%s: has %s saved fields, so the vorticity is that of the report, which may be "
                   "coarser than the grid; for all of it, %s",
                   folder, n_dumps ? "few" : "no", remedy);
        return take_film(ctx, store, out);
    }
    if (n_dumps > 0)
        return take_dumps(ctx, dumps, n_dumps, out);
    if (!bodies->is_points)
        return FSI_REFUSE(
            ctx, "%s: has neither a body nor a flow to draw; its plots are in figures/", folder);
    if (needs_field)
        return FSI_REFUSE(ctx, "%s: the %s was not saved; if the case has a flow, %s", folder,
                          field, remedy);
    fsi_notice(ctx, "%s: has no fields, so the body is drawn alone; if the case has a flow, %s",
               folder, remedy);
    *out = (fsi_run_frames){
        .times = bodies->time, .count = bodies->n_times, .bodies = fsi_series(bodies, 0)};
    return FSI_OK;
}
