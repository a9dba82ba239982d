/* The state is the observer's: its first block is q, and block k + 1 holds what the past still adds
 * to q in k steps. */
#include "rom/peers/control.h"

#include "shared/numerics/decompose.h"

enum { MAX_ROWS = 8000 };
static const double cutoff = 1e-10;

typedef struct {
    const fsi_dataset *data;
    long delays;
    fsi_mat *q;      /* each series at whole steps */
    fsi_mat weights; /* l rows; columns as fill_row lays them out */
} regression;

/* What q at step k + 1 is regressed on: q at k, k − 1, ...; u at k + 1, k, ...; and 1. */
static void fill_row(const regression *r, long s, long k, double *row)
{
    const long l = r->data->l, m = r->data->n_inputs;
    for (long lag = 0; lag < r->delays; lag++, row += l)
        fsi_copy(l, fsi_row(r->q[s], k - lag), row);
    for (long lag = 0; lag <= r->delays; lag++, row += m)
        fsi_copy(m, fsi_input_at(&r->data->series[s].given, k + 1 - lag), row);
    *row = 1;
}

static fsi_status regress(fsi_ctx *ctx, regression *r)
{
    const fsi_dataset *data = r->data;
    const long width = r->delays * data->l + (r->delays + 1) * data->n_inputs + 1,
               each = fsi_max(1, MAX_ROWS / data->count);
    fsi_mat A, B;
    FSI_NEW_MAT(ctx, A, each * data->count, width);
    FSI_NEW_MAT(ctx, B, A.rows, data->l);
    A.rows = B.rows = 0;
    for (long s = 0; s < data->count; s++) {
        FSI_TRY(fsi_resample(ctx, &data->series[s], &r->q[s]));
        for (long k = r->delays - 1; k + 1 < r->q[s].rows; k += 1 + r->q[s].rows / each) {
            fill_row(r, s, k, fsi_row(A, A.rows++));
            fsi_copy(data->l, fsi_row(r->q[s], k + 1), fsi_row(B, B.rows++));
        }
    }
    if (A.rows < width)
        return FSI_FAIL(ctx, "the data are too few for DMD with control; give a longer record");
    FSI_TRY(fsi_least_squares(ctx, A, B, cutoff, &r->weights));
    r->weights = fsi_t(r->weights);
    return FSI_OK;
}

static void realise(const regression *r, const fsi_dmd *dmd)
{
    const long l = r->data->l, m = r->data->n_inputs, inputs = r->delays * l;
    for (long lag = 0; lag < r->delays; lag++) {
        fsi_mat_copy(fsi_cols(r->weights, lag * l, l), fsi_submatrix(dmd->A, lag * l, 0, l, l));
        fsi_mat_copy(fsi_cols(r->weights, inputs + (lag + 1) * m, m),
                     fsi_submatrix(dmd->B, lag * l, m, l, m));
        if (lag > 0)
            fsi_mat_shift(fsi_submatrix(dmd->A, (lag - 1) * l, lag * l, l, l), 1);
    }
    fsi_mat_copy(fsi_cols(r->weights, inputs, m), fsi_submatrix(dmd->B, 0, 0, l, m));
    fsi_mat_copy(fsi_cols(r->weights, r->weights.cols - 1, 1),
                 fsi_submatrix(dmd->B, 0, 2 * m, l, 1));
    fsi_mat_shift(fsi_rows(dmd->R, 0, l), 1);
}

/* Another first sample is taken to have been held: it adds Σ A_k over the delays still to come. */
static void set_gain(const regression *r, const fsi_dmd *dmd)
{
    const long l = r->data->l;
    fsi_mat_shift(fsi_rows(dmd->gain, 0, l), 1);
    for (long block = 1; block < r->delays; block++)
        for (long lag = block; lag < r->delays; lag++)
            fsi_mat_add(1, fsi_cols(r->weights, lag * l, l), 1, fsi_rows(dmd->gain, block * l, l));
}

/* Block k is what q at step k has that the steps from 0 on do not explain. */
static void find_start(const regression *r, long s, double *z)
{
    const long l = r->data->l, m = r->data->n_inputs;
    for (long k = 0; k < fsi_min(r->delays, r->q[s].rows); k++, z += l) {
        fsi_copy(l, fsi_row(r->q[s], k), z);
        for (long lag = 0; lag < k; lag++)
            fsi_gemv(-1, fsi_cols(r->weights, lag * l, l), fsi_row(r->q[s], k - 1 - lag), 1, z);
        for (long lag = 0; k > 0 && lag <= k; lag++)
            fsi_gemv(-1, fsi_cols(r->weights, r->delays * l + lag * m, m),
                     fsi_input_at(&r->data->series[s].given, k - lag), 1, z);
        for (long j = 0; k > 0 && j < l; j++)
            z[j] -= FSI_AT(r->weights, j, r->weights.cols - 1);
    }
}

fsi_status fsi_fit_control(fsi_ctx *ctx, const fsi_dataset *data, long delays, fsi_dmd *out,
                           fsi_mat *starts)
{
    const long l = data->l, p = delays * l;
    regression r = {.data = data, .delays = delays};
    const fsi_shape shapes[] = {{&out->A, p, p},
                                {&out->B, p, 2 * data->n_inputs + 1},
                                {&out->R, p, l},
                                {&out->gain, p, l},
                                {starts, data->count, p}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, out->rest, l);
    fsi_block *mark = fsi_mark(ctx);
    FSI_NEW(ctx, r.q, data->count);
    FSI_TRY(regress(ctx, &r));
    realise(&r, out);
    set_gain(&r, out);
    for (long s = 0; s < data->count; s++)
        find_start(&r, s, fsi_row(*starts, s));
    fsi_release(ctx, mark);
    out->z_initial = starts->a;
    out->x_initial = data->series->x.a;
    return FSI_OK;
}
