/* simulate CASE: step a case at twice its usual viscosity, and print where its first point goes. */
#include <fsirom.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    const char *const keys[] = {"fom.mu=0.02", NULL};
    const fsirom_options options = {.keys = keys};
    fsirom_simulation *simulation;
    fsirom_error error;
    fsirom_status status =
        fsirom_simulation_new(argc > 1 ? argv[1] : ".", &options, &simulation, &error);
    for (int k = 0; k < 100 && status == FSIROM_OK; k++) {
        const double *x = fsirom_simulation_points(simulation);
        printf("%.17g %.17g %.17g\n", fsirom_simulation_describe(simulation).time, x[0], x[1]);
        status = fsirom_simulation_step(simulation, &error);
    }
    if (status != FSIROM_OK)
        fprintf(stderr, "%s\n", error.message);
    fsirom_simulation_free(simulation);
    return (int)status;
}
