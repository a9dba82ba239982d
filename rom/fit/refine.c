#include "rom/fit/refine.h"

#include "rom/fit/normal.h"
#include "shared/energy/learned.h"

typedef struct {
    fsi_normal_equations e;
    fsi_fitted *now, kept; /* kept: the last accepted values */
    long unknowns;
    double *step, *low, *high;
    double *offset; /* of each unknown from where the fit started */
    double *size;   /* typical of each unknown */
    double *pull;   /* the penalty is Σ pull · offset² */
    double damping;
} fitter;

fsi_status fsi_fitted_clone(fsi_ctx *ctx, const fsi_fitted *fitted, fsi_fitted *out)
{
    FSI_CLONE_MAT(ctx, out->starts, fitted->starts);
    return fsi_model_clone(ctx, &fitted->model, &out->model);
}

static void assign(const fsi_fitted *from, fsi_fitted *to)
{
    const fsi_model *a = &from->model;
    fsi_model *b = &to->model;
    fsi_copy(a->p, a->D, b->D);
    fsi_mat_copy(a->S, b->S);
    fsi_mat_copy(a->R, b->R);
    fsi_mat_copy(a->damping, b->damping);
    b->leak = a->leak;
    if (a->energy.terms->table.a != b->energy.terms->table.a)
        fsi_mat_copy(a->energy.terms->table, b->energy.terms->table);
    fsi_mat_copy(from->starts, to->starts);
}

static void apply_step(const fitter *f)
{
    for (long k = 0; k < f->e.n; k++)
        fsi_parameter_add(&f->e.plan->parameters, k, f->step[k], &f->now->model);
    fsi_mat_add(1, fsi_view(f->step + f->e.n, f->e.data->count, f->e.own), 1,
                fsi_cols(f->now->starts, 0, f->e.own));
}

/* How far each parameter may move with D ≤ 0, and the leak and extra damping ≥ 0. */
static void find_bounds(const fitter *f)
{
    const fsi_model *model = &f->now->model;
    for (long k = 0; k < f->e.n; k++) {
        const fsi_parameter a = f->e.plan->parameters.list[k];
        f->high[k] = a.kind == FSI_FIT_D ? -model->D[a.i] : INFINITY;
        f->low[k] = a.kind == FSI_FIT_LEAK      ? -model->leak
                    : a.kind == FSI_FIT_DAMPING ? -FSI_AT(model->damping, a.i, a.j)
                                                : -INFINITY;
    }
}

/* Run the model as it starts, for the RMS of each of z and x and of their changes in a step. */
static void measure_motion(fitter *f, double *rms, double *rate)
{
    fsi_stepper *s = &f->e.work->runner.stepper;
    const long p = s->model->p, l = s->model->l;
    double count = 0, moved = 0, travelled = 0;
    for (long series = 0; series < fsi_min(f->e.data->count, 8); series++) {
        const double *start = fsi_row(f->now->starts, series);
        fsi_stepper_start(s, start, start + p);
        for (long k = 0;
             k < (long)fmin(1000, fsi_last_step(&f->e.data->series[series])) && fsi_step_whole(s);
             k++, count++) {
            rms[0] += fsi_dot(p, s->z, s->z);
            moved += fsi_dot(l, s->change, s->change);
            for (long j = 0; j < l; j++)
                travelled += pow(s->x[j] - start[p + j], 2);
        }
    }
    rms[0] = fmax(1e-150, sqrt(rms[0] / fmax(1, count)));
    rms[1] = fmax(1e-150, sqrt(travelled / fmax(1, count)));
    *rate = fmax(1e-9, sqrt(moved / fmax(travelled, 1e-300)));
}

/* Sizes make the damping and the penalty independent of units. */
static void find_sizes(fitter *f, double *amplitude)
{
    const fsi_model *model = &f->now->model;
    const fsi_parameters *parameters = &f->e.plan->parameters;
    double rms[2] = {0}, rate;
    measure_motion(f, rms, &rate);
    const double coupling = rate * rms[1] / rms[0], *force = f->e.work->runner.stepper.f;
    for (long k = 0; k < f->e.n; k++) {
        const fsi_parameter a = parameters->list[k];
        f->size[k] = a.kind == FSI_FIT_R        ? coupling
                     : a.kind == FSI_FIT_ENERGY ? 1
                     : a.kind == FSI_FIT_LEAK
                         ? rate * rms[1] / fmax(1e-150, sqrt(fsi_dot(model->l, force, force)))
                     : a.kind == FSI_FIT_S ? fmax(rate, fabs(FSI_AT(model->S, a.i, a.j)))
                                           : fmax(rate, -model->D[a.i]);
    }
    for (long k = f->e.n; k < f->unknowns; k++)
        f->size[k] = rms[(k - f->e.n) % f->e.own >= model->p];
    *amplitude = rms[1] / f->e.data->scale[0];
}

static double penalty(const fitter *f, double along)
{
    double sum = 0;
    for (long k = 0; k < f->unknowns; k++)
        sum += f->pull[k] * pow(f->offset[k] + along * f->step[k], 2);
    return sum;
}

/* Add the penalty to the equations, and weigh the damping: by each unknown's own curvature, but by
 * no less than a share of the mean, so that one that hardly matters yet cannot run away. */
static void condition(fitter *f)
{
    fsi_normal_equations *e = &f->e;
    double mean = 1e-300;
    for (long k = 0; k < f->unknowns; k++) {
        const bool is_shared = k < e->n;
        double *row = is_shared ? fsi_row(e->shared, k) : fsi_row(e->border, k - e->n);
        double *diagonal = row + (is_shared ? k : e->n + (k - e->n) % e->own);
        *diagonal += f->pull[k];
        row[is_shared ? e->n : e->n + e->own] += f->pull[k] * f->offset[k];
        e->weight[k] = *diagonal;
        mean += *diagonal * f->size[k] * f->size[k] / (double)f->unknowns;
    }
    for (long k = 0; k < f->unknowns; k++)
        e->weight[k] += 1e-3 * mean / (f->size[k] * f->size[k]);
}

/* Raise the damping until a step lowers the objective. Returns the new loss, or −1. */
static double take_step(fitter *f, double horizon, double loss)
{
    const double objective = loss + penalty(f, 0);
    find_bounds(f);
    for (int attempt = 0; attempt < 12; attempt++) {
        if (fsi_normal_solve(&f->e, f->damping, f->low, f->high, f->step)) {
            apply_step(f);
            const double trial = fsi_normal_loss(&f->e, f->now->starts, horizon);
            if (trial + penalty(f, 1) < objective) {
                fsi_axpy(f->unknowns, 1, f->step, f->offset);
                assign(f->now, &f->kept);
                f->damping = fmax(1e-14, f->damping / (attempt ? 2 : 6));
                return trial;
            }
            assign(&f->kept, f->now);
        }
        f->damping *= attempt < 2 ? 4 : 16;
    }
    return -1;
}

static double count_samples(const fsi_dataset *data, double horizon)
{
    double count = 0;
    for (long s = 0; s < data->count; s++)
        for (long k = 0; k < data->series[s].x.rows && data->series[s].at[k] <= horizon; k++)
            count++;
    return count;
}

/* Early stages only lead the way, and so stop sooner. A start that strays by its own size costs as
 * much as one sample's misfit, which settles what the data leave open. */
static void run_stage(const fsi_ctx *ctx, fitter *f, double horizon, double amplitude, bool is_last)
{
    const double samples = count_samples(f->e.data, horizon),
                 enough = is_last ? f->e.plan->enough : 2e-2;
    fsi_mat *losses = &f->now->model.losses;
    int stalls = 0;
    f->damping = fmin(fmax(f->damping, 1e-6), 1e-3);
    for (long iteration = 0; iteration < f->e.plan->iterations && stalls < 2 && !fsi_stopping(ctx);
         iteration++) {
        const double loss = fsi_normal_assemble(&f->e, f->now->starts, horizon);
        if (!isfinite(loss) || loss <= 1e-26 * samples * amplitude * amplitude)
            return;
        for (long k = 0; k < f->unknowns; k++)
            f->pull[k] =
                (k < f->e.n ? f->e.plan->ridge * samples * amplitude * amplitude : loss / samples) /
                (f->size[k] * f->size[k]);
        condition(f);
        const double before = loss + penalty(f, 0), after = take_step(f, horizon, loss);
        if (after < 0)
            return;
        losses->a[losses->cols++] = after / samples;
        stalls = after + penalty(f, 0) > (1 - enough) * before ? stalls + 1 : 0;
    }
}

static fsi_status new_fitter(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                             fsi_fitted *fitted, fitter *f)
{
    *f = (fitter){.now = fitted,
                  .unknowns = plan->parameters.count + data->count * plan->own,
                  .damping = 1e-3};
    double **const vectors[] = {&f->step, &f->low, &f->high, &f->offset, &f->size, &f->pull};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], f->unknowns);
    FSI_TRY(fsi_fitted_clone(ctx, fitted, &f->kept));
    return fsi_normal_new(ctx, data, plan, &fitted->model, &f->e);
}

fsi_status fsi_fit(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                   fsi_fitted *fitted)
{
    if (plan->iterations == 0 || plan->parameters.count == 0)
        return FSI_OK;
    const double span = fsi_dataset_span(data);
    const int stages = 1 + (int)fmax(0, round(log2(span / plan->horizon)));
    const fsi_mat earlier = fitted->model.losses;
    fsi_mat *losses = &fitted->model.losses;
    FSI_NEW_MAT(ctx, *losses, 1, earlier.cols + stages * plan->iterations);
    fsi_copy(earlier.cols, earlier.a, losses->a);
    losses->cols = earlier.cols;
    fsi_block *mark = fsi_mark(ctx);
    fitter f;
    double amplitude;
    FSI_TRY(new_fitter(ctx, data, plan, fitted, &f));
    find_sizes(&f, &amplitude);
    for (int left = stages - 1; left >= 0; left--)
        run_stage(ctx, &f, ldexp(span, -left), amplitude, left == 0);
    fsi_release(ctx, mark);
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}

fsi_status fsi_fit_gradient(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                            fsi_fitted *fitted, double *loss, double *gradient)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_normal_equations e;
    FSI_TRY(fsi_normal_new(ctx, data, plan, &fitted->model, &e));
    *loss = fsi_normal_assemble(&e, fitted->starts, INFINITY);
    fsi_mat_add(2, fsi_cols(e.shared, e.n, 1), 0, fsi_view(gradient, e.n, 1));
    fsi_mat_add(2, fsi_cols(e.border, e.n + e.own, 1), 0,
                fsi_view(gradient + e.n, e.border.rows, 1));
    fsi_release(ctx, mark);
    return FSI_OK;
}
