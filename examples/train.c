/* train MODEL: learn a damped oscillation from samples in memory, and save the model. */
#include <fsirom.h>
#include <math.h>
#include <stdio.h>

enum { SAMPLES = 100 };

int main(int argc, char **argv)
{
    double time[SAMPLES], x[SAMPLES];
    for (int k = 0; k < SAMPLES; k++) {
        time[k] = 0.25 * k;
        x[k] = exp(-0.02 * time[k]) * cos(time[k]);
    }
    const fsirom_series series = {.samples = SAMPLES, .components = 1, .time = time, .x = x};
    fsirom_model *model;
    fsirom_error error;
    fsirom_status status = fsirom_train(&series, 1, NULL, NULL, &model, &error);
    if (status == FSIROM_OK)
        status = fsirom_model_save(model, argc > 1 ? argv[1] : "model.h5", &error);
    if (status == FSIROM_OK)
        printf("certified: %s\n", fsirom_model_describe(model).is_certified ? "yes" : "no");
    else
        fprintf(stderr, "%s\n", error.message);
    fsirom_model_free(model);
    return (int)status;
}
