#include "ib2d/structure/rows.h"

static long frames_of(const fsi_part *part)
{
    return part->kind->count_frames ? part->kind->count_frames(part) : 0;
}

fsi_status fsi_row_set_new(fsi_ctx *ctx, const fsi_structure *structure, fsi_part_filter *takes,
                           fsi_row_set *out)
{
    *out = (fsi_row_set){.structure = structure};
    for (long k = 0; k < structure->n_parts; k++) {
        const fsi_part *part = &structure->parts[k];
        out->takes[k] = takes(part);
        out->first_row[k] = out->room;
        out->first_frame[k] = out->n_frames;
        out->room += out->takes[k] ? part->kind->most_rows(part) : 0;
        out->n_frames += out->takes[k] ? frames_of(part) : 0;
    }
    FSI_NEW(ctx, out->frames, out->n_frames);
    FSI_NEW(ctx, out->rows, out->room);
    return FSI_OK;
}

void fsi_gather_rows(fsi_row_set *set, fsi_linearisation about)
{
    const double *multipliers = about.multipliers;

    set->count = 0;
    for (long k = 0; k < set->structure->n_parts; k++) {
        const fsi_part *part = &set->structure->parts[k];
        if (!set->takes[k])
            continue;
        const long first_frame = set->first_frame[k];
        about.multipliers = multipliers ? multipliers + set->first_row[k] : NULL;
        set->first_row[k] = set->count;
        set->count +=
            part->kind->linearise(part, &about, set->rows + set->count, set->frames + first_frame);
        for (long r = set->first_row[k]; first_frame > 0 && r < set->count; r++)
            set->rows[r].frame += set->rows[r].frame == FSI_NO_FRAME ? 0 : first_frame;
    }
}

fsi_solved_rows fsi_share_of_part(const fsi_row_set *set, long k, fsi_solved_rows all)
{
    all.rows += set->first_row[k];
    all.multipliers += set->first_row[k];
    all.pose_changes += FSI_POSE_SIZE * set->first_frame[k];
    return all;
}

void fsi_add_row_forces(const fsi_row_set *set, const double *lambda, double scale, double *F)
{
    for (long r = 0; r < set->count; r++) {
        const fsi_constraint_row *row = &set->rows[r];
        for (int k = 0; k < row->n_points; k++)
            for (int c = 0; c < 2; c++)
                F[2 * row->point[k] + c] += scale * lambda[r] * row->slope[k][c];
    }
}

void fsi_add_row_strains(const fsi_row_set *set, const double *v, double scale, double *out)
{
    for (long r = 0; r < set->count; r++) {
        const fsi_constraint_row *row = &set->rows[r];
        double strain = 0;
        for (int k = 0; k < row->n_points; k++)
            strain += row->slope[k][0] * v[2 * row->point[k]] +
                      row->slope[k][1] * v[2 * row->point[k] + 1];
        out[r] += scale * strain;
    }
}
