#include "api/handle/handle.h"
#include "shared/io/hdf5_errors.h"
#include "shared/io/trajectory_file.h"

struct fsirom_data {
    fsi_ctx ctx;
    fsi_trajectory trajectory;
};

static fsi_status read_file(fsirom_data *data, const char *path, const fsirom_options *given)
{
    fsi_options *options;
    FSI_TRY(fsi_take_options(&data->ctx, given, &options));
    return fsi_trajectory_read(&data->ctx, path, options, &data->trajectory);
}

fsirom_status fsirom_data_read(const char *path, const fsirom_options *options, fsirom_data **out,
                               fsirom_error *error)
{
    *out = fsi_handle_new(sizeof **out, options, error);
    if (!*out)
        return FSIROM_FAILED;
    const fsi_hdf5_handler hosts = fsi_silence_hdf5();
    const fsi_status status = read_file(*out, path ? path : "", options);
    *out = fsi_handle_finish(*out, status, error);
    fsi_restore_hdf5(hosts);
    return (fsirom_status)status;
}

fsirom_data_view fsirom_data_describe(const fsirom_data *data)
{
    const fsi_trajectory *t = &data->trajectory;
    return (fsirom_data_view){t->n_series, t->n_times, t->n_dof, t->n_inputs,    t->time,
                              t->x,        t->u,       t->names, t->input_names, t->is_points};
}

void fsirom_data_free(fsirom_data *data)
{
    fsi_handle_free(data);
}
