#include "rom/forecast/known_starts.h"

#include <float.h>

/* Two samples are the same within these shares of a column's spread and of its mean, so that a file
 * saved with fewer digits still starts where training did. */
static const double same_sample = 1e-4, printed_digits = 1e-6;

long fsi_known_start(const fsi_dynamics *model, const double *sample)
{
    const fsi_known_starts *known = &model->known;
    double least = 1;
    long nearest = -1;
    for (long s = 0; s < known->samples.rows; s++) {
        double apart = 0;
        for (long j = 0; j < model->l && apart < least; j++)
            apart =
                fmax(apart, fabs(sample[j] - FSI_AT(known->samples, s, j)) / known->tolerance[j]);
        nearest = apart < least ? s : nearest;
        least = fmin(least, apart);
    }
    return nearest;
}

fsi_status fsi_remember_starts(fsi_ctx *ctx, const fsi_dataset *data, const fsi_mat *states,
                               fsi_dynamics *model)
{
    fsi_known_starts *known = &model->known;
    double *mean;
    FSI_NEW_MAT(ctx, known->samples, data->count, data->l);
    FSI_NEW_MAT(ctx, known->states, data->count, model->n_state);
    FSI_NEW(ctx, known->tolerance, data->l);
    FSI_NEW(ctx, mean, data->l);
    fsi_column_moments(data, mean, known->tolerance);
    for (long j = 0; j < data->l; j++)
        known->tolerance[j] =
            same_sample * known->tolerance[j] + printed_digits * fabs(mean[j]) + DBL_MIN;
    for (long s = 0; s < data->count; s++) {
        fsi_copy(data->l, data->series[s].x.a, fsi_row(known->samples, s));
        model->method->start(model, data->series[s].x.a, &data->series[s].given,
                             fsi_row(known->states, s));
    }
    if (states)
        fsi_mat_copy(*states, known->states);
    return FSI_OK;
}

/* Near a known start, the fitted state is moved by the difference between the model's guesses at
 * the two samples. */
fsi_status fsi_state_from_sample(fsi_ctx *ctx, const fsi_dynamics *model, const fsi_samples *series,
                                 double *state)
{
    const double *sample = series->x.a;
    const long known = fsi_known_start(model, sample);
    if (known >= 0 && memcmp(sample, fsi_row(model->known.samples, known),
                             (size_t)model->l * sizeof *sample) == 0) {
        fsi_copy(model->n_state, fsi_row(model->known.states, known), state);
        return FSI_OK;
    }
    model->method->start(model, sample, &series->given, state);
    if (known < 0)
        return FSI_OK;
    fsi_block *mark = fsi_mark(ctx);
    double *guess;
    FSI_NEW(ctx, guess, model->n_state);
    model->method->start(model, fsi_row(model->known.samples, known), &series->given, guess);
    fsi_axpy(model->n_state, -1, guess, state);
    fsi_axpy(model->n_state, 1, fsi_row(model->known.states, known), state);
    fsi_release(ctx, mark);
    return FSI_OK;
}
