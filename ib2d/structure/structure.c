#include "ib2d/structure/part.h"

struct fsi_part *fsi_find_part(const fsi_structure *structure, const fsi_part_kind *kind)
{
    for (long k = 0; k < structure->n_parts; k++)
        if (structure->parts[k].kind == kind)
            return (struct fsi_part *)&structure->parts[k];
    return NULL;
}

fsi_status fsi_add_part(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                        long rows, long width, struct fsi_part **out)
{
    while (kind->columns && kind->columns[width])
        width++;
    *out = &structure->parts[structure->n_parts++];
    **out = (struct fsi_part){.kind = kind};
    FSI_NEW_MAT(ctx, (*out)->table, rows, width);
    return FSI_OK;
}

fsi_status fsi_append_rows(fsi_ctx *ctx, fsi_structure *structure, const fsi_part_kind *kind,
                           long count, fsi_mat *rows)
{
    struct fsi_part *part = fsi_find_part(structure, kind);
    if (!part)
        FSI_TRY(fsi_add_part(ctx, structure, kind, 0, 0, &part));
    const fsi_mat old = part->table;
    if (old.rows + count > part->room) {
        FSI_NEW_MAT(ctx, part->table, part->room = 2 * old.rows + count, old.cols);
        fsi_mat_copy(old, fsi_rows(part->table, 0, old.rows));
    }
    part->table.rows = old.rows + count;
    *rows = fsi_rows(part->table, old.rows, count);
    return FSI_OK;
}

fsi_term fsi_part_term(const struct fsi_part *part, const fsi_moment *now)
{
    return (fsi_term){part->kind->law, part->table, 2 * now->n, {now->box[0], now->box[1]}};
}

fsi_status fsi_elastic_force(fsi_ctx *ctx, const struct fsi_part *part, const fsi_moment *now,
                             const fsi_loads *loads)
{
    (void)ctx;
    const fsi_term term = fsi_part_term(part, now);
    term.law->force(&term, now->H, loads->F);
    return FSI_OK;
}

fsi_status fsi_anchor_at_points(fsi_ctx *ctx, const double *points, long n_points,
                                struct fsi_part *part)
{
    (void)ctx;
    (void)n_points;
    for (long i = 0; i < part->table.rows; i++) {
        double *row = fsi_row(part->table, i);
        fsi_copy(2, points + 2 * (long)row[0], row + 2);
    }
    return FSI_OK;
}

fsi_status fsi_start_scripted(fsi_ctx *ctx, const fsi_surroundings *around, struct fsi_part *part)
{
    (void)ctx;
    part->data = around->scripted;
    return FSI_OK;
}

double fsi_muscle_motion(const struct fsi_part *part, long record, const fsi_moment *now,
                         fsi_muscle_state *out)
{
    const double *row = fsi_row(part->table, record);
    const double before = fsi_pair_length(now, now->H_old, row, out->direction);
    out->length = fsi_pair_length(now, now->H, row, out->direction);
    return fabs(out->length - before) / now->lag;
}

fsi_status fsi_activate_muscle(fsi_ctx *ctx, const struct fsi_part *part, long record,
                               const fsi_moment *now, fsi_muscle_state *out)
{
    const fsi_scripted_laws *laws = part->data;
    const double speed = fsi_muscle_motion(part, record, now, out);
    return laws->muscle(ctx, laws->script, part, record, speed, out->length, out->results);
}
