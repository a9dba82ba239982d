#include "rom/forecast/input_checksum.h"

enum { MAX_STEPS = 512, STEPS = 0, SUM = 1 };
static const double printed_digits = 1e-5;

/* A weighted sum, with weights that have no period. `size` gets the same sum of absolute values. */
static double checksum(fsi_mat u, long steps, const double *parameters, long n_parameters,
                       double *size)
{
    double sum = *size = 0;
    for (long k = 0; k < steps * u.cols + n_parameters; k++) {
        const long i = k - n_parameters;
        const double term = cos((double)(k * k)) * (i < 0 ? parameters[k] * (double)steps
                                                          : FSI_AT(u, i / u.cols, i % u.cols));
        sum += term;
        *size += fabs(term);
    }
    return sum;
}

fsi_status fsi_input_checksums(fsi_ctx *ctx, const fsi_dataset *data, fsi_mat *checksums)
{
    double size;
    if (data->n_inputs + data->n_parameters == 0)
        return FSI_OK;
    FSI_NEW_MAT(ctx, *checksums, data->count, 2);
    for (long s = 0; s < data->count; s++) {
        const fsi_conditions *given = &data->series[s].given;
        const long steps = fsi_max(1, fsi_min(given->u.rows, MAX_STEPS));
        FSI_AT(*checksums, s, STEPS) = (double)steps;
        FSI_AT(*checksums, s, SUM) =
            checksum(given->u, steps, given->parameters, data->n_parameters, &size);
    }
    return FSI_OK;
}

bool fsi_is_given_as_in_training(const fsi_forecaster *model, const fsi_trajectory *data,
                                 const double *parameters)
{
    const fsi_mat u = fsi_cols(fsi_inputs_of(data, 0), 0, model->dynamics.n_inputs);
    for (long s = 0; s < model->origin.input_checksums.rows; s++) {
        const double steps = FSI_AT(model->origin.input_checksums, s, STEPS);
        double size;
        if (steps < 1 || steps > (double)data->n_times)
            continue;
        const double sum =
            checksum(u, (long)steps, parameters, model->dynamics.n_parameters, &size);
        if (fabs(sum - FSI_AT(model->origin.input_checksums, s, SUM)) <= printed_digits * size)
            return true;
    }
    return model->origin.input_checksums.rows == 0;
}
