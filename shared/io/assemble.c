#include "shared/io/assemble.h"

#include "shared/io/columns.h"
#include "shared/io/groups.h"
#include "shared/io/roles.h"

#include <math.h>

enum { NAMES_SHOWN = 6 };

typedef struct {
    const fsi_contents *contents;
    const fsi_options *options;
    fsi_series_view *views;
    long n_views;
    long *picked, n_picked; /* columns */
    long *rows, n_rows;
    const char *left_out;
} plan;

static fsi_status no_such_series(fsi_ctx *ctx, const char *path, long count)
{
    fsi_set_message(ctx, "%s: has only %ld series; lower --series", path, count);
    ctx->cause = FSI_NO_SUCH_SERIES;
    return FSI_BAD_INPUT;
}

fsi_status fsi_pick_series(fsi_ctx *ctx, const char *path, const fsi_options *options,
                           fsi_trajectory *t)
{
    const long series = fsi_int_or(options, OPT_PICK_SERIES, 0);
    if (series > t->n_series)
        return no_such_series(ctx, path, t->n_series);
    if (series > 0)
        *t = fsi_trajectory_series(t, series - 1, 1);
    return FSI_OK;
}

static bool are_alike(const fsi_series_view *a, const fsi_series_view *b)
{
    bool alike = a->n_times == b->n_times && a->n_columns == b->n_columns && !a->time == !b->time;
    for (long k = 0; alike && a->time && k < a->n_times; k++)
        alike = fsi_vector_at(a->time, k) == fsi_vector_at(b->time, k);
    for (long j = 0; alike && j < a->n_columns; j++)
        alike = strcmp(a->columns[j].name, b->columns[j].name) == 0;
    return alike;
}

static fsi_status choose_views(fsi_ctx *ctx, plan *p)
{
    const long wanted = fsi_int_or(p->options, OPT_PICK_SERIES, 0);
    if (p->n_views > 1 && wanted > p->n_views)
        return no_such_series(ctx, p->contents->path, p->n_views);
    if (p->n_views > 1 && wanted > 0) {
        p->views += wanted - 1;
        p->n_views = 1;
    }
    for (long k = 1; k < p->n_views; k++)
        if (!are_alike(p->views, &p->views[k])) {
            fsi_set_message(ctx,
                            "%s: holds %ld series, each with times or columns of its own; pick one "
                            "with --series. `fsirom train` takes them all",
                            p->contents->path, p->n_views);
            ctx->cause = FSI_UNLIKE_SERIES;
            return FSI_BAD_INPUT;
        }
    return FSI_OK;
}

/* Columns are left out if their names mark them as counters or the like. If that would leave none,
 * every column of numbers stays. */
static fsi_status choose_columns(fsi_ctx *ctx, plan *p)
{
    const fsi_series_view *view = p->views;
    const char **names;
    long fit = 0;
    FSI_NEW(ctx, names, view->n_columns);
    for (long j = 0; j < view->n_columns; j++) {
        names[j] = view->columns[j].name;
        fit += !view->columns[j].unfit;
    }
    FSI_TRY(fsi_pick_columns(ctx, p->contents->path, p->options, names, view->n_columns, &p->picked,
                             &p->n_picked));
    p->left_out = fsi_given(p->options, OPT_COLUMNS) ? "" : view->passed_over;
    if (fsi_given(p->options, OPT_COLUMNS))
        return FSI_OK;
    p->n_picked = 0;
    for (const fsi_column_view *column = view->columns; column < view->columns + view->n_columns;
         column++)
        if (!column->unfit || (fit == 0 && (!column->array->unfit || view->n_columns == 1)))
            p->picked[p->n_picked++] = column - view->columns;
        else if (column == view->columns || column[-1].array != column->array)
            FSI_TRY(fsi_list_reason(ctx, &p->left_out,
                                    *column->array->name ? column->array->name : column->name,
                                    column->unfit));
    if (p->n_picked == 0)
        return FSI_REFUSE(
            ctx, "%s: has no column of values, only %s; check the separator, or set --separator",
            p->contents->path, p->left_out);
    return FSI_OK;
}

static const char *place_of(fsi_ctx *ctx, const fsi_contents *contents, long row)
{
    return contents->lines ? fsi_format(ctx, "%s:%ld", contents->path, contents->lines[row])
                           : contents->path;
}

/* A solver that is restarted goes back to a time that it has written, and its later run counts. A
 * return to the first time is another series. */
static fsi_status take_row(fsi_ctx *ctx, plan *p, long row)
{
    const fsi_array *time = p->views->time;
    const double t = fsi_vector_at(time, row);
    long kept = p->n_rows;
    while (kept > 0 && fsi_vector_at(time, p->rows[kept - 1]) >= t)
        kept--;
    if (kept < p->n_rows || !isfinite(t)) {
        const char *place = place_of(ctx, p->contents, row);
        FSI_GOT(place);
        if (!isfinite(t))
            return FSI_REFUSE(
                ctx,
                "%s: the time is missing; correct it, or name another column with --time-column",
                place);
        const bool is_written = fsi_vector_at(time, p->rows[kept]) == t,
                   repeats = is_written && kept == p->n_rows - 1;
        if (kept == 0 ||
            !(p->contents->may_restart || (is_written && !repeats && !p->views->time_is_a_guess)))
            return FSI_REFUSE(
                ctx, "%s: the time %.12g %s; times must increase, with one series to a file%s",
                place, t, repeats ? "repeats" : "goes backwards",
                p->views->time_is_a_guess ? ". If that column is no time, add --sample-time" : "");
        fsi_notice(ctx,
                   "%s: the time goes back to %.12g, as after a restart; the later run replaces "
                   "%ld rows of the earlier",
                   place, t, p->n_rows - kept);
    }
    p->rows[kept] = row;
    p->n_rows = kept + 1;
    return FSI_OK;
}

static fsi_status choose_rows(fsi_ctx *ctx, plan *p)
{
    const fsi_series_view *view = p->views;
    FSI_NEW(ctx, p->rows, view->n_times);
    if (view->time && view->time->fault)
        return FSI_REFUSE(ctx,
                          "%s; a time is a number or an ISO date or clock time. Correct it, name "
                          "another column with --time-column, or give --sample-time",
                          view->time->fault);
    for (long row = 0; row < view->n_times; row++)
        if (view->time && (p->contents->lines || view->time_is_a_guess))
            FSI_TRY(take_row(ctx, p, row));
        else
            p->rows[p->n_rows++] = row;
    return FSI_OK;
}

static void copy_values(const plan *p, const fsi_trajectory *out)
{
    double *x = out->x;
    for (const fsi_series_view *view = p->views; view < p->views + p->n_views; view++)
        for (long s = 0; s < view->n_series; s++)
            for (long k = 0; k < p->n_rows; k++)
                for (long j = 0; j < p->n_picked; j++) {
                    const fsi_column_view *column = &view->columns[p->picked[j]];
                    *x++ =
                        column->first[s * column->series_stride + p->rows[k] * column->time_stride];
                }
}

static void copy_times(fsi_ctx *ctx, const plan *p, fsi_trajectory *out)
{
    const fsi_array *time = p->views->time, *step = p->views->step;
    for (long k = 0; k < p->n_rows; k++) {
        out->time[k] = time ? fsi_vector_at(time, p->rows[k])
                            : (double)k * fsi_real(p->options, OPT_SAMPLE_TIME);
        if (step && isfinite(fsi_vector_at(step, p->rows[k])))
            out->step[k] = fsi_vector_at(step, p->rows[k]);
    }
    out->time_source = !time ? "--sample-time" : *time->name ? time->name : "the first column";
    out->time_units = !time              ? NULL
                      : time->has_stamps ? "s"
                      : time->units      ? time->units
                                         : fsi_unit_in_name(ctx, time->name);
    out->calendar = time ? time->calendar : NULL;
    out->last_line = p->contents->lines ? p->contents->lines[p->views->n_times - 1] : 0;
}

static fsi_status name_columns(fsi_ctx *ctx, const plan *p, fsi_trajectory *out)
{
    const fsi_column_view *columns = p->views->columns;
    const fsi_array *first = columns[*p->picked].array;
    const bool is_whole = !fsi_given(p->options, OPT_COLUMNS);
    bool is_one_array = true;
    for (long j = 0; j < p->n_picked; j++) {
        const fsi_array *array = columns[p->picked[j]].array;
        if (array->fault)
            return FSI_REFUSE(ctx,
                              "%s; correct it, empty it, or leave the column out with --columns",
                              array->fault);
        out->names[j] = columns[p->picked[j]].name;
        out->first_nan = out->first_nan ? out->first_nan : array->first_nan;
        is_one_array = is_one_array && array == first;
    }
    const bool is_unnamed =
        p->views->lacks_names || (is_one_array && first->n_labels == 0 && is_whole);
    out->units = is_one_array && !p->contents->is_table ? first->units : NULL;
    out->is_points = p->contents->components && is_whole
                         ? strcmp(p->contents->components, "points") == 0
                     : is_unnamed ? fsi_looks_like_points(out)
                                  : fsi_names_are_points(out->names, out->n_dof);
    return is_unnamed && is_whole && out->is_points
               ? fsi_default_names(ctx, out->n_dof, true, &out->names)
               : FSI_OK;
}

static fsi_status tell_choices(fsi_ctx *ctx, const plan *p, fsi_trajectory *out)
{
    const char *states = "";
    out->left_out = *p->left_out ? p->left_out : NULL;
    if (!out->left_out && !(p->views->time_is_a_guess && p->views->time))
        return FSI_OK;
    for (long j = 0; j < fsi_min(out->n_dof, NAMES_SHOWN); j++)
        FSI_GOT(states = fsi_format(ctx, "%s%s%.40s", states, j ? ", " : "", out->names[j]));
    if (out->n_dof > NAMES_SHOWN)
        FSI_GOT(states = fsi_format(ctx, "%s, ... (%ld in all)", states, out->n_dof));
    fsi_notice(ctx,
               "%s: the time is %.40s; the states are %s; left out: %s. Change that with "
               "--time-column, --sample-time or --columns",
               p->contents->path, out->time_source, states,
               out->left_out ? out->left_out : "nothing");
    return FSI_OK;
}

fsi_status fsi_assemble_trajectory(fsi_ctx *ctx, const fsi_contents *contents,
                                   const fsi_options *options, fsi_trajectory *out)
{
    plan p = {.contents = contents, .options = options};
    long n_series = 0;
    if (contents->count == 0)
        return FSI_REFUSE(ctx, "%s: is not a trajectory: it holds no arrays; write it again",
                          contents->path);
    FSI_TRY(fsi_find_series(ctx, contents, options, &p.views, &p.n_views));
    const bool has_groups = p.n_views > 1;
    FSI_TRY(choose_views(ctx, &p));
    FSI_TRY(choose_columns(ctx, &p));
    FSI_TRY(choose_rows(ctx, &p));
    for (long k = 0; k < p.n_views; k++)
        n_series += p.views[k].n_series;
    FSI_TRY(fsi_trajectory_new(ctx, n_series, p.n_rows, p.n_picked, false, out));
    copy_values(&p, out);
    copy_times(ctx, &p, out);
    FSI_TRY(name_columns(ctx, &p, out));
    FSI_TRY(tell_choices(ctx, &p, out));
    const fsi_array *u = contents->components ? fsi_find_array(contents, "u") : NULL;
    if (u && u->rank == 3 && u->n_labels == u->shape[2] && u->shape[0] == n_series &&
        u->shape[1] == p.n_rows && u->shape[2] <= FSI_MAX_INPUTS) {
        out->n_inputs = u->shape[2];
        out->input_names = u->labels;
        out->u = u->data;
    }
    return has_groups ? FSI_OK : fsi_pick_series(ctx, contents->path, options, out);
}
