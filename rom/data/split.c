#include "rom/data/split.h"

#include "shared/data/trivial.h"

fsi_status fsi_split_data(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                          const fsi_options *options, fsi_split *out)
{
    const long test = fsi_int(options, OPT_TEST_SERIES);
    long total = 0;
    for (long k = 0; k < n_files; k++)
        total += files[k].n_series;
    long wanted = fsi_int_or(options, OPT_TRAIN_SERIES, total - test);
    if (test >= total || (test > 0 && wanted + test > total))
        return FSI_REFUSE(ctx,
                          "%s: the data have %ld series, too few for train_series and test_series; "
                          "lower them, as with --set rom.test_series=0",
                          fsi_origin(options, OPT_TEST_SERIES), total);
    *out = (fsi_split){.first_test = test ? total - test : 0, .n_test = test ? test : total};
    FSI_NEW(ctx, out->training, n_files);
    for (const fsi_trajectory *file = files; file < files + n_files && wanted > 0; file++) {
        const fsi_trajectory series =
            fsi_trajectory_series(file, 0, fsi_min(wanted, file->n_series));
        const long samples =
            fsi_min(file->n_times, fsi_int_or(options, OPT_TRAIN_STEPS, file->n_times) + 1);
        FSI_TRY(fsi_trajectory_window(ctx, &series, 0, samples, &out->training[out->n_training++]));
        wanted -= series.n_series;
    }
    return FSI_OK;
}

fsi_status fsi_hold_back(fsi_ctx *ctx, const fsi_dataset *data, fsi_dataset *head)
{
    FSI_TRY(fsi_dataset_view(ctx, data, head));
    for (long s = 0; s < head->count; s++)
        head->series[s].x.rows = fsi_samples_before_holdout(head->series[s].x.rows);
    return FSI_OK;
}
