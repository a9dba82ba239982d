#include "api/simulation/full_order.h"

#include "api/simulation/time_loop.h"
#include "ib2d/settings/settings.h"
#include "ib2d/setup/jeffery.h"
#include "rom/fom/linear.h"
#include "shared/io/trajectory_file.h"
#include "shared/text/files.h"

static fsi_status orbit(fsi_ctx *ctx, const fsi_case *c, long steps, long every,
                        fsi_trajectory *out)
{
    const fsi_options *options = &c->options;
    const long n = fsi_int_or(options, OPT_POINTS, 32);
    FSI_TRY(fsi_trajectory_new(ctx, fsi_shape_count(options), fsi_sample_count(steps, every), 2 * n,
                               true, out));
    for (long s = 0; s < out->n_series; s++) {
        fsi_ellipse ellipse;
        FSI_TRY(fsi_case_ellipse(ctx, options, c->folder, s, &ellipse));
        for (long k = 0; k < out->n_times; k++) {
            out->step[k] = (double)fsi_min(k * every, steps);
            out->time[k] = out->step[k] * fsi_real(options, OPT_DT);
            fsi_jeffery_points(ellipse, fsi_shear_rate(options, &ellipse),
                               fsi_list(options, OPT_FLOW_VELOCITY), out->time[k], n,
                               fsi_sample(out, s, k));
        }
    }
    return FSI_OK;
}

/* The exact models are quick, and are made in memory. */
fsi_status fsi_simulate_case(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job)
{
    const fsi_options *options = &c->options;
    if (fsi_is(options, OPT_MODEL, "ib"))
        return fsi_simulate_flow(ctx, c, job);
    const bool is_orbit = fsi_is(options, OPT_MODEL, "jeffery");
    const long every = fsi_int_or(options, OPT_EVERY, 1);
    const double started = fsi_seconds();
    fsi_trajectory data;
    for (fsi_option id = OPT_MATRICES; id <= OPT_INPUT_MATRIX; id++) {
        const char *path = fsi_resolve(ctx, c->folder, fsi_string(options, id));
        FSI_GOT(path);
        FSI_TRY(fsi_protect_input(ctx, path, job->path));
    }
    job->series = is_orbit ? fsi_shape_count(options) : fsi_int(options, OPT_SERIES);
    FSI_TRY(fsi_trajectory_check_path(ctx, job->path, job->series));
    FSI_TRY(fsi_case_steps(ctx, options, c->folder, 0, &job->steps));
    FSI_TRY(is_orbit ? orbit(ctx, c, job->steps, every, &data)
                     : fsi_linear_simulate(ctx, options, c->folder, job->steps, every, &data));
    job->seconds = fsi_seconds() - started;
    fsi_name_units(options, &data);
    data.made.seed = fsi_int(options, OPT_DATA_SEED);
    FSI_TRY(fsi_options_record(ctx, options, "fom", &data.made.options));
    return fsi_trajectory_write(ctx, job->path, &data);
}
