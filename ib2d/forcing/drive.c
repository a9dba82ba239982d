#include "ib2d/forcing/drive.h"

#include "ib2d/structure/parts/kinds.h"

typedef struct {
    fsi_option amplitude, frequency, records;
    const fsi_part_kind *kind;
    long column, width;
    bool is_relative; /* the amplitude is a share of the value */
} wave_keys;

static const wave_keys keys_of_waves[] = {
    {OPT_REST_LENGTH_AMPLITUDE, OPT_REST_LENGTH_FREQUENCY, OPT_REST_LENGTH_RECORDS, &fsi_springs,
     FSI_SPRING_REST_LENGTH, 1, true},
    {OPT_TARGET_AMPLITUDE, OPT_TARGET_FREQUENCY, OPT_TARGET_RECORDS, &fsi_targets,
     FSI_TARGET_ANCHOR, 2, false}};

static fsi_status make_wave(fsi_ctx *ctx, const fsi_options *options, const wave_keys *keys,
                            const fsi_structure *structure, fsi_wave *wave)
{
    const fsi_part *part = fsi_find_part(structure, keys->kind);
    if (!part)
        return FSI_REFUSE(ctx, "%s: the case has no %s to drive; turn them on, or remove the key",
                          fsi_origin(options, keys->amplitude), keys->kind->name);
    const double *records = fsi_list(options, keys->records);
    const long first = records ? (long)records[0] : 1,
               last = records ? (long)records[1] : part->table.rows;
    if (first > last || last > part->table.rows)
        return FSI_REFUSE(ctx,
                          "%s: records %ld to %ld are out of range: there are %ld; correct them",
                          fsi_origin(options, keys->records), first, last, part->table.rows);
    wave->target =
        fsi_submatrix(part->table, first - 1, keys->column, last - first + 1, keys->width);
    wave->frequency = fsi_real(options, keys->frequency);
    FSI_CLONE_MAT(ctx, wave->base, wave->target);
    FSI_CLONE_MAT(ctx, wave->amplitude, wave->target);
    for (long k = 0; k < wave->base.rows * keys->width; k++)
        wave->amplitude.a[k] = keys->is_relative
                                   ? fsi_real(options, keys->amplitude) * wave->base.a[k]
                                   : fsi_list(options, keys->amplitude)[k % keys->width];
    return FSI_OK;
}

fsi_status fsi_drive_new(fsi_ctx *ctx, const fsi_options *options, const fsi_structure *structure,
                         fsi_drive *out)
{
    out->count = 0;
    for (long k = 0; k < FSI_COUNT(keys_of_waves); k++)
        if (fsi_given(options, keys_of_waves[k].amplitude))
            FSI_TRY(
                make_wave(ctx, options, &keys_of_waves[k], structure, &out->waves[out->count++]));
    return FSI_OK;
}

void fsi_drive_structure(const fsi_drive *drive, double time)
{
    for (const fsi_wave *wave = drive->waves; wave < drive->waves + drive->count; wave++) {
        const double phase = sin(2 * FSI_PI * wave->frequency * time);
        for (long i = 0; i < wave->base.rows; i++)
            for (long j = 0; j < wave->base.cols; j++)
                fsi_row(wave->target, i)[j] =
                    fsi_row(wave->base, i)[j] + phase * fsi_row(wave->amplitude, i)[j];
    }
}
