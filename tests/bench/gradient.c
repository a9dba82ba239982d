/* gradient MODEL DATA: the loss, then its gradient in W and in R, for checking the PyTorch peer. */
#include "rom/paper/batch.h"
#include "rom/storage/model_file.h"
#include "shared/io/trajectory_file.h"

#include <stdio.h>

static fsi_status print_gradient(fsi_ctx *ctx, const char *model_path, const char *data_path)
{
    static fsi_options options;
    fsi_forecaster model;
    fsi_trajectory trajectory, window;
    fsi_dataset data;
    fsi_batch *batch;
    fsi_gradient g;
    FSI_TRY(fsi_options_init(ctx, &options));
    FSI_TRY(fsi_model_read(ctx, model_path, &model));
    FSI_TRY(fsi_trajectory_read(ctx, data_path, &options, &trajectory));
    FSI_TRY(fsi_trajectory_window(ctx, &trajectory, 0, model.origin.train_steps + 1, &window));
    FSI_TRY(fsi_dataset_from(ctx, &window, 1, &data));
    FSI_TRY(fsi_batch_new(ctx, model.dynamics.weights, &data, &batch));
    printf("%.17g\n", fsi_batch_run(batch, &g));
    for (long k = 0, in_W = model.dynamics.p * model.dynamics.p;
         k < in_W + model.dynamics.p * model.dynamics.l; k++)
        printf("%.17g\n", k < in_W ? g.W.a[k] : g.R.a[k - in_W]);
    return FSI_OK;
}

int main(int argc, char **argv)
{
    fsi_ctx ctx = {0};
    const fsi_status status = argc == 3 ? print_gradient(&ctx, argv[1], argv[2]) : FSI_BAD_INPUT;
    fputs(ctx.message, stderr);
    fsi_release(&ctx, NULL);
    return (int)status;
}
