#include "shared/io/inputs.h"

#include "shared/io/columns.h"
#include "shared/io/trajectory_file.h"
#include "shared/text/text.h"

#include <strings.h>

fsi_status fsi_list_inputs(fsi_ctx *ctx, const fsi_options *options, fsi_input_list *out)
{
    char *list = fsi_format(ctx, "%s", fsi_string(options, OPT_INPUTS)), *rest;
    FSI_GOT(list);
    *out = (fsi_input_list){.advice = "correct --inputs"};
    FSI_NEW(ctx, out->names, (long)strlen(list));
    if (strcasecmp(list, "none") == 0)
        return FSI_OK;
    for (char *name = strtok_r(list, ",", &rest); name; name = strtok_r(NULL, ",", &rest))
        out->names[out->count++] = fsi_trim(name);
    if (out->count > FSI_MAX_INPUTS)
        return FSI_REFUSE(ctx, "%s: names %ld inputs, past the limit of %d; give fewer",
                          fsi_origin(options, OPT_INPUTS), out->count, FSI_MAX_INPUTS);
    return FSI_OK;
}

static long find(const char *const *names, long count, const char *name)
{
    for (long j = 0; j < count; j++)
        if (fsi_has_name(names[j], name))
            return j;
    return -1;
}

static bool has_signal(const fsi_trajectory *t, const char *name)
{
    return find(t->input_names, t->n_inputs, name) >= 0 || find(t->names, t->n_dof, name) >= 0;
}

/* Input j of `to`, from the signal of that name. */
static void copy_signal(const fsi_trajectory *from, const char *name, long j,
                        const fsi_trajectory *to)
{
    const long recorded = find(from->input_names, from->n_inputs, name),
               column = recorded >= 0 ? recorded : find(from->names, from->n_dof, name);
    to->input_names[j] = (recorded >= 0 ? from->input_names : from->names)[column];
    for (long s = 0; s < from->n_series; s++)
        fsi_mat_copy(
            fsi_cols(recorded >= 0 ? fsi_inputs_of(from, s) : fsi_series(from, s), column, 1),
            fsi_cols(fsi_inputs_of(to, s), j, 1));
}

static fsi_status drop_input_columns(fsi_ctx *ctx, fsi_trajectory *t)
{
    long *kept, count = 0;
    FSI_NEW(ctx, kept, t->n_dof);
    for (long j = 0; j < t->n_dof; j++)
        if (find(t->input_names, t->n_inputs, t->names[j]) < 0)
            kept[count++] = j;
    if (count == 0)
        return FSI_REFUSE(ctx, "%s: has no column besides the inputs; give the observed values too",
                          t->path);
    return count < t->n_dof ? fsi_trajectory_pick(ctx, kept, count, t) : FSI_OK;
}

/* A column that --columns has left out is read on its own. */
static fsi_status read_column(fsi_ctx *ctx, const char *path, const fsi_options *options,
                              const char *name, fsi_trajectory *out)
{
    fsi_options *only;
    FSI_NEW(ctx, only, 1);
    FSI_TRY(fsi_options_copy(ctx, options, only));
    FSI_TRY(fsi_option_set(ctx, only, OPT_COLUMNS, name, FSI_BY_USER, "--inputs"));
    FSI_TRY(fsi_option_set(ctx, only, OPT_AS_POINTS, "no", FSI_BY_USER, "--inputs"));
    return fsi_trajectory_read(ctx, path, only, out);
}

static fsi_status gather(fsi_ctx *ctx, const fsi_options *options, const fsi_input_list *wanted,
                         fsi_trajectory *t)
{
    const fsi_trajectory read = *t;
    t->n_inputs = wanted->count;
    FSI_NEW(ctx, t->u, t->n_series * t->n_times * t->n_inputs);
    FSI_NEW(ctx, t->input_names, t->n_inputs);
    for (long j = 0; j < wanted->count; j++) {
        const char *name = wanted->names[j];
        fsi_trajectory source = read;
        const bool may_be_left_out = options && fsi_given(options, OPT_COLUMNS);
        if (!has_signal(&read, name) && may_be_left_out &&
            read_column(ctx, t->path, options, name, &source) != FSI_OK)
            source = read;
        if (fsi_must_give_up(ctx))
            return FSI_FAILED;
        if (!has_signal(&source, name))
            return FSI_REFUSE(ctx, "%s: has no column '%.40s' for the input of that name; %s",
                              t->path, name, wanted->advice);
        copy_signal(&source, name, j, t);
    }
    return drop_input_columns(ctx, t);
}

fsi_status fsi_take_inputs(fsi_ctx *ctx, const fsi_input_list *wanted, fsi_trajectory *t)
{
    return gather(ctx, NULL, wanted, t);
}

fsi_status fsi_read_with_inputs(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                const fsi_input_list *wanted, fsi_trajectory *out)
{
    fsi_options *unjudged; /* whether the rest are points is decided without the inputs */
    FSI_NEW(ctx, unjudged, 1);
    FSI_TRY(fsi_options_copy(ctx, options, unjudged));
    if (wanted->count > 0)
        FSI_TRY(fsi_option_set(ctx, unjudged, OPT_AS_POINTS, "auto", FSI_BY_USER, "--inputs"));
    FSI_TRY(fsi_trajectory_read(ctx, path, unjudged, out));
    FSI_TRY(gather(ctx, options, wanted, out));
    return fsi_judge_points(ctx, options, out);
}
