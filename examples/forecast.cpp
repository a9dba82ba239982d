// forecast MODEL: load a model in C++, step it, and print its first component.
#include <fsirom.h>

#include <cstdio>
#include <vector>

int main(int argc, char **argv)
{
    fsirom_model *model = nullptr;
    fsirom_forecast *forecast = nullptr;
    fsirom_error error;
    fsirom_status status = fsirom_model_load(argc > 1 ? argv[1] : "model.h5", &model, &error);
    if (status == FSIROM_OK)
        status = fsirom_forecast_new(model, nullptr, &forecast, &error);
    if (status == FSIROM_OK) {
        const fsirom_model_info info = fsirom_model_describe(model);
        std::vector<double> x(static_cast<std::size_t>(info.components));
        for (int k = 1; k <= 400 && status == FSIROM_OK; k++) {
            status = fsirom_forecast_step(forecast, x.data(), &error);
            std::printf("%.17g %.17g\n", k * info.dt, x[0]);
        }
    }
    if (status != FSIROM_OK)
        std::fprintf(stderr, "%s\n", error.message);
    fsirom_forecast_free(forecast);
    fsirom_model_free(model);
    return status;
}
