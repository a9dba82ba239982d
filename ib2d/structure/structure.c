#include "ib2d/structure/structure.h"

fsi_part *fsi_find_part(const fsi_structure *structure, const fsi_part_kind *kind)
{
    for (long k = 0; k < structure->n_parts; k++)
        if (structure->parts[k].kind == kind)
            return (fsi_part *)&structure->parts[k];
    return NULL;
}

fsi_status fsi_add_part(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                        long rows, long width, fsi_part **out)
{
    while (kind->columns && kind->columns[width])
        width++;
    *out = &structure->parts[structure->n_parts++];
    **out = (fsi_part){.kind = kind, .name = kind->name};
    FSI_NEW_MAT(ctx, (*out)->table, rows, width);
    return FSI_OK;
}

fsi_status fsi_append_records(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                              long count, fsi_mat *rows)
{
    fsi_part *part = NULL;
    FSI_EACH_PART (other, structure)
        part = other->kind == kind && other->is_of_bodies ? other : part;
    if (!part) {
        FSI_TRY(fsi_add_part(ctx, structure, kind, 0, 0, &part));
        FSI_GOT(part->name = fsi_format(ctx, "of_bodies/%s", kind->name));
        part->is_of_bodies = true;
    }
    const fsi_mat old = part->table;
    if (old.rows + count > part->room) {
        FSI_NEW_MAT(ctx, part->table, part->room = 2 * old.rows + count, old.cols);
        fsi_mat_copy(old, fsi_rows(part->table, 0, old.rows));
    }
    part->table.rows = old.rows + count;
    *rows = fsi_rows(part->table, old.rows, count);
    return FSI_OK;
}

void fsi_weigh_points(const fsi_structure *structure, const fsi_step_points *now, const double *x,
                      double *weights)
{
    for (long a = 0; a < now->n; a++)
        weights[a] = now->spacing;
    FSI_EACH_PART (part, structure)
        if (part->kind->weigh)
            part->kind->weigh(part, now, x, weights);
}

void fsi_list_parts(const fsi_structure *structure, fsi_state_list *list)
{
    FSI_EACH_PART (part, structure) {
        if (part->kind->list_state)
            part->kind->list_state(part, list);
        else
            fsi_list_array(list, part->name, part->table);
    }
}

/* Hooks may change point numbers, so a checkpoint holds them, and they index arrays. */
static bool names_only_points(const fsi_part *part, long n_points)
{
    for (long i = 0; i < part->table.rows; i++)
        for (long j = 0; j < part->kind->indices; j++)
            if (!fsi_is_point(FSI_AT(part->table, i, j), n_points))
                return false;
    return true;
}

const fsi_part *fsi_find_unsound_part(const fsi_structure *structure)
{
    FSI_EACH_PART (part, structure)
        if (!(part->kind->is_sound ? part->kind->is_sound : names_only_points)(part,
                                                                               structure->n_points))
            return part;
    return NULL;
}
