#include "ib2d/structure/part.h"

fsi_fibre *fsi_find_fibre(const fsi_structure *structure, const fsi_fibre_model *model)
{
    for (long k = 0; k < structure->n_fibres; k++)
        if (structure->fibres[k].model == model)
            return (fsi_fibre *)&structure->fibres[k];
    return NULL;
}

fsi_status fsi_add_fibre(fsi_ctx *ctx, fsi_structure *structure, const fsi_fibre_model *model,
                         long rows, long width, fsi_fibre **out)
{
    while (model->columns && model->columns[width])
        width++;
    *out = &structure->fibres[structure->n_fibres++];
    **out = (fsi_fibre){.model = model};
    FSI_NEW_MAT(ctx, (*out)->table, rows, width);
    return FSI_OK;
}

fsi_status fsi_append_rows(fsi_ctx *ctx, fsi_structure *structure, const fsi_fibre_model *model,
                           long count, fsi_mat *rows)
{
    fsi_fibre *fibre = fsi_find_fibre(structure, model);
    if (!fibre)
        FSI_TRY(fsi_add_fibre(ctx, structure, model, 0, 0, &fibre));
    const fsi_mat old = fibre->table;
    if (old.rows + count > fibre->room) {
        FSI_NEW_MAT(ctx, fibre->table, fibre->room = 2 * old.rows + count, old.cols);
        fsi_mat_copy(old, fsi_rows(fibre->table, 0, old.rows));
    }
    fibre->table.rows = old.rows + count;
    *rows = fsi_rows(fibre->table, old.rows, count);
    return FSI_OK;
}

fsi_term fsi_fibre_term(const fsi_fibre *fibre, const fsi_moment *now)
{
    return (fsi_term){fibre->model->law, fibre->table, 2 * now->n, {now->box[0], now->box[1]}};
}

fsi_status fsi_elastic_force(fsi_ctx *ctx, const fsi_fibre *fibre, const fsi_moment *now,
                             const fsi_loads *loads)
{
    (void)ctx;
    const fsi_term term = fsi_fibre_term(fibre, now);
    term.law->force(&term, now->H, loads->F);
    return FSI_OK;
}

fsi_status fsi_anchor_at_points(fsi_ctx *ctx, const double *points, long n_points, fsi_fibre *fibre)
{
    (void)ctx;
    (void)n_points;
    for (long i = 0; i < fibre->table.rows; i++) {
        double *row = fsi_row(fibre->table, i);
        fsi_copy(2, points + 2 * (long)row[0], row + 2);
    }
    return FSI_OK;
}

fsi_status fsi_start_scripted(fsi_ctx *ctx, const fsi_surroundings *around, fsi_fibre *fibre)
{
    (void)ctx;
    fibre->data = around->scripted;
    return FSI_OK;
}

double fsi_muscle_motion(const fsi_fibre *fibre, long record, const fsi_moment *now,
                         fsi_muscle_state *out)
{
    const double *row = fsi_row(fibre->table, record);
    const double before = fsi_pair_length(now, now->H_old, row, out->direction);
    out->length = fsi_pair_length(now, now->H, row, out->direction);
    return fabs(out->length - before) / now->lag;
}

fsi_status fsi_activate_muscle(fsi_ctx *ctx, const fsi_fibre *fibre, long record,
                               const fsi_moment *now, fsi_muscle_state *out)
{
    const fsi_scripted_laws *laws = fibre->data;
    const double speed = fsi_muscle_motion(fibre, record, now, out);
    return laws->muscle(ctx, laws->script, fibre, record, speed, out->length, out->results);
}
