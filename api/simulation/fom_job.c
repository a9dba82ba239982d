#include "api/simulation/fom_job.h"

void fsi_name_units(const fsi_options *options, fsi_trajectory *trajectory)
{
    trajectory->units =
        fsi_given(options, OPT_LENGTH_UNIT) ? fsi_string(options, OPT_LENGTH_UNIT) : NULL;
    trajectory->time_units =
        fsi_given(options, OPT_TIME_UNIT) ? fsi_string(options, OPT_TIME_UNIT) : NULL;
}
