/* fsirom: fluid-structure interaction and stable reduced-order models, for C and C++.
 *
 * A function that can fail returns a status, and then puts "where: what is wrong; what to do" into
 * `error`, which may be NULL. What it was to make is then NULL. Nothing prints or exits. Wherever a
 * case folder is asked for, the name of a shipped case will do.
 *
 * One thread uses an object at a time, but a model may serve forecasts in many. Functions that read
 * or write trajectories and models must not run at the same time as one another, since netCDF is
 * not thread-safe. */
#ifndef FSIROM_H
#define FSIROM_H

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

typedef enum {
    FSIROM_OK = 0,
    FSIROM_FAILED = 1, /* a blow-up, no memory, a full disk */
    FSIROM_BAD_INPUT = 2
} fsirom_status;

typedef struct {
    char message[1024];
} fsirom_error;

/* Zeros, or NULL for the whole, give the defaults. */
typedef struct {
    const char *const *keys; /* "section.key=value", as --set takes them; the list ends in NULL */
    int threads;             /* 0 counts as 1 */
    void (*warn)(void *listener, const char *text); /* warnings are dropped without it */
    void *listener;
} fsirom_options;

const char *fsirom_version(void);

/* The immersed-boundary simulation of a case folder. */
typedef struct fsirom_simulation fsirom_simulation;

typedef struct {
    long steps; /* taken so far */
    double time, dt;
    long points, nx, ny;
    double lx, ly;
} fsirom_simulation_info;

typedef enum {
    FSIROM_U,
    FSIROM_V,
    FSIROM_PRESSURE,
    FSIROM_VORTICITY,
    FSIROM_CONCENTRATION
} fsirom_field;

fsirom_status fsirom_simulation_new(const char *case_folder, const fsirom_options *options,
                                    fsirom_simulation **out, fsirom_error *error);
/* One time step, past the case's end too. After a failure the points are those of the last good
 * step, and no step can follow. */
fsirom_status fsirom_simulation_step(fsirom_simulation *simulation, fsirom_error *error);
fsirom_simulation_info fsirom_simulation_describe(const fsirom_simulation *simulation);
/* x1, y1, x2, y2, ..., never folded into the box. Valid until the next step. */
const double *fsirom_simulation_points(const fsirom_simulation *simulation);
/* values[j * nx + i] is the field at (i lx / nx, j ly / ny). */
fsirom_status fsirom_simulation_field(fsirom_simulation *simulation, fsirom_field field,
                                      double *values, fsirom_error *error);
/* The columns of history.csv after the time. Returns how many; the names last as long as it does.
 */
long fsirom_simulation_columns(const fsirom_simulation *simulation, const char *const **names);
/* Write the time and those columns, as they are now. */
fsirom_status fsirom_simulation_read(fsirom_simulation *simulation, double *row,
                                     fsirom_error *error);
/* Take several steps. At each time of a row of history.csv, which fom.save_dt or fom.every sets, a
 * row as read above is written to `history`, which has room for `steps` of them. `rows` is how many
 * were written, after a failure too. */
fsirom_status fsirom_simulation_advance(fsirom_simulation *simulation, long steps, double *history,
                                        long *rows, fsirom_error *error);
/* Warn of what the run so far gives reason to doubt, as `fsirom run` does at its end. */
void fsirom_simulation_review(const fsirom_simulation *simulation);
/* From now on add these forces per unit depth, fx1, fy1, ..., to the points; NULL removes them. */
fsirom_status fsirom_simulation_push(fsirom_simulation *simulation, const double *forces,
                                     fsirom_error *error);
/* The number of target points. Unless they are NULL, `points` receives the number of each, from 0,
 * and `anchors` the place x, y that it is tied to. */
long fsirom_simulation_targets(const fsirom_simulation *simulation, long *points, double *anchors);
fsirom_status fsirom_simulation_move_targets(fsirom_simulation *simulation, const double *anchors,
                                             fsirom_error *error);
/* Like each function that frees, it accepts NULL. */
void fsirom_simulation_free(fsirom_simulation *simulation);

/* A record in the caller's memory. */
typedef struct {
    long samples, components;
    const double *time; /* increasing, perhaps unevenly */
    const double *x;    /* x[k * components + j]; NaN is a missing value */
    int are_points;     /* not 0 if the components are x1, y1, x2, y2, ... */
} fsirom_series;

/* What a series is given from outside. Zeros give it nothing. */
typedef struct {
    long inputs;
    const double *u; /* u[k * inputs + j], for each sample k of the series */
    long parameters;
    const double *values; /* one for each parameter */
} fsirom_conditions;

/* A trajectory file of any format, in memory. */
typedef struct fsirom_data fsirom_data;

/* The arrays and texts last as long as the data. */
typedef struct {
    long series, samples, components, inputs;
    const double *time, *x, *u; /* x[(s * samples + k) * components + j], and u likewise */
    const char *const *names, *const *input_names;
    int are_points;
} fsirom_data_view;

fsirom_status fsirom_data_read(const char *path, const fsirom_options *options, fsirom_data **out,
                               fsirom_error *error);
fsirom_data_view fsirom_data_describe(const fsirom_data *data);
void fsirom_data_free(fsirom_data *data);

/* A reduced model. */
typedef struct fsirom_model fsirom_model;

typedef struct {
    long components, latent;
    double dt;              /* of one step, in the time of the data */
    int is_certified;       /* not 0 if V is proved bounded, from any start */
    double held_back_error; /* RMS on the end of the training data; NaN under the paper's recipe */
} fsirom_model_info;

/* What is proved of a model, and what it takes. The texts and lists last as long as the model. */
typedef struct {
    const char *statement; /* the proof's claim, in words */
    const char *behaviour; /* "decaying", "self-sustained", "driven", "unclear", or "" */
    double level;          /* that V cannot pass, where a source feeds it; else NaN */
    int is_passive;        /* not 0 if inputs raise V by no more than their work */
    int bounds_x;          /* not 0 if a bound on V is one on x */
    long inputs, parameters, flow_size;
    const char *const *input_names, *const *parameter_names;
} fsirom_model_facts;

/* As `fsirom train`. The case folder, which may be NULL, gives the force and the [rom] keys. The
 * data are copied. */
fsirom_status fsirom_train(const fsirom_series *series, long count, const char *case_folder,
                           const fsirom_options *options, fsirom_model **out, fsirom_error *error);
/* With conditions for each series. `parameter_names` may be NULL, for p1, p2, ... */
fsirom_status fsirom_train_given(const fsirom_series *series, const fsirom_conditions *given,
                                 long count, const char *const *parameter_names,
                                 const char *case_folder, const fsirom_options *options,
                                 fsirom_model **out, fsirom_error *error);
/* From trajectory files of any format, or from the folder of a sweep. */
fsirom_status fsirom_train_files(const char *const *paths, long count, const char *case_folder,
                                 const fsirom_options *options, fsirom_model **out,
                                 fsirom_error *error);

/* Any of the three above, in a form that can be stopped. Give `series` or `paths`. */
typedef struct {
    long count;
    const fsirom_series *series;
    const fsirom_conditions *given;
    const char *const *parameter_names, *const *paths;
    const char *case_folder;
    const volatile int *stop; /* or NULL; the call fails soon after another thread sets it */
} fsirom_training;

fsirom_status fsirom_train_as(const fsirom_training *training, const fsirom_options *options,
                              fsirom_model **out, fsirom_error *error);
fsirom_status fsirom_model_load(const char *path, fsirom_model **out, fsirom_error *error);
fsirom_status fsirom_model_save(const fsirom_model *model, const char *path, fsirom_error *error);
fsirom_model_info fsirom_model_describe(const fsirom_model *model);
fsirom_model_facts fsirom_model_certificate(const fsirom_model *model);
/* The reasons that training found not to trust it, a line for each; "" if there are none. */
const char *fsirom_model_warnings(const fsirom_model *model);
/* Free its forecasts first. */
void fsirom_model_free(fsirom_model *model);

/* A whole forecast, as `fsirom predict` makes it and with its warnings. */
typedef struct {
    long samples;
    const double *time;     /* of each; NULL for steps of the model's dt */
    long known;             /* the first samples, which `start` holds; more than 1 are a warm-up */
    const double *start;    /* with none known, a model of a sweep starts as its runs did */
    const double *u;        /* the inputs at every sample, or NULL */
    const char *parameters; /* "name=value;name=value", or NULL */
    const volatile int *stop;
} fsirom_request;

/* Write samples × components values to x. */
fsirom_status fsirom_predict(const fsirom_model *model, const fsirom_request *request,
                             const fsirom_options *options, double *x, fsirom_error *error);

/* The band about a forecast, as --band makes it. The model must have been trained with
 * rom.ensemble. */
typedef struct {
    double level;          /* the share of the truth that it is meant to hold, from 0.01 to 0.999 */
    double *lower, *upper; /* each receives samples × components values */
} fsirom_band;

/* As fsirom_predict, and the band too unless that is NULL. */
fsirom_status fsirom_predict_band(const fsirom_model *model, const fsirom_request *request,
                                  const fsirom_options *options, double *x, const fsirom_band *band,
                                  fsirom_error *error);

/* A model's state as it is stepped. */
typedef struct fsirom_forecast fsirom_forecast;

/* Starts at the first sample of `start`, or where training did if that is NULL. Given several
 * samples, the latent state is fitted to them, as by --warmup. */
fsirom_status fsirom_forecast_new(const fsirom_model *model, const fsirom_series *start,
                                  fsirom_forecast **out, fsirom_error *error);
/* For a model with inputs or parameters. Without `start`, given->u is the inputs at the start. The
 * options, which may be NULL, only receive warnings, such as of a value outside the trained range.
 */
fsirom_status fsirom_forecast_given(const fsirom_model *model, const fsirom_series *start,
                                    const fsirom_conditions *given, const fsirom_options *options,
                                    fsirom_forecast **out, fsirom_error *error);
/* Advance by the model's dt, and write its components to x. Our code allocates nothing. */
fsirom_status fsirom_forecast_step(fsirom_forecast *forecast, double *x, fsirom_error *error);
/* The same for a driven model: u holds its inputs at the end of the step. */
fsirom_status fsirom_forecast_drive(fsirom_forecast *forecast, const double *u, double *x,
                                    fsirom_error *error);
/* Write the flow_size values of the flow as it is now. */
fsirom_status fsirom_forecast_flow(fsirom_forecast *forecast, double *flow, fsirom_error *error);
void fsirom_forecast_free(fsirom_forecast *forecast);

/* The commands of the program follow. Each runs in a process of its own, so any number of threads
 * may call them at once, and beside any other function. They use all cores if options->threads is
 * 0. */

/* Zeros, or NULL for the whole, give the defaults. */
typedef struct {
    const char *const *flags; /* such as "out=runs/a" or "resume"; the list ends in NULL */
    const volatile int *stop; /* soon after it is set, the job saves what it can, and fails */
    /* Is given options->listener. The name of the task lasts only until it returns. */
    void (*progress)(void *listener, const char *task, double fraction);
} fsirom_job;

/* What a command has made. Pass NULL for `out` if the files are all that you need. */
typedef struct fsirom_result fsirom_result;

/* The path is the folder, and the JSON is its metrics.json. A run that blows up or misses its
 * [expect] fails, but its folder is written. */
fsirom_status fsirom_run(const char *case_folder, const fsirom_job *job,
                         const fsirom_options *options, fsirom_result **out, fsirom_error *error);
/* Give a flag "vary=section.key=V1,V2,..." for each key. The path is the folder, and the JSON
 * counts the "points", and those "done", "missed", "failed" and "skipped". It fails if any point
 * does, once all have run. The warnings of each point are passed on. */
fsirom_status fsirom_sweep(const char *case_folder, const fsirom_job *job,
                           const fsirom_options *options, fsirom_result **out, fsirom_error *error);
/* The JSON is what --json prints. */
fsirom_status fsirom_compare(const char *reference, const char *forecast, const fsirom_job *job,
                             const fsirom_options *options, fsirom_result **out,
                             fsirom_error *error);
/* Needs the flag "output". The path is that file, and the JSON counts its "frames". */
fsirom_status fsirom_render(const char *run_folder, const fsirom_job *job,
                            const fsirom_options *options, fsirom_result **out,
                            fsirom_error *error);
/* The path is the picture. The JSON has the estimated "steps", "seconds" and "megabytes". */
fsirom_status fsirom_preview(const char *case_folder, const fsirom_job *job,
                             const fsirom_options *options, fsirom_result **out,
                             fsirom_error *error);
/* The file or folder that was written, or "". Both texts last as long as the result. */
const char *fsirom_result_path(const fsirom_result *result);
const char *fsirom_result_json(const fsirom_result *result);
void fsirom_result_free(fsirom_result *result);

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
