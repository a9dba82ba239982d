/* R(x) = B Φ(x), with the divergence-free fields of fields.h, frozen at a predicted midpoint. Like
 * any R, it only moves energy between z and x. */
#include "rom/dissipative/terms/fields.h"
#include "rom/dissipative/terms/term.h"

typedef struct {
    fsi_mat velocity;           /* the polynomials of B's rows */
    fsi_mat table_start, table; /* the monomials at x, and at the predicted midpoint */
    fsi_mat L_start;
} flow;

static fsi_status prepare(fsi_ctx *ctx, const fsi_dissipative *model, void **work)
{
    const long monomials = fsi_flow_monomial_count(model->flow_degree), points = model->l / 2;
    flow *own;
    FSI_NEW(ctx, own, 1);
    const fsi_shape shapes[] = {{&own->velocity, monomials, 2 * model->p},
                                {&own->table_start, monomials, points},
                                {&own->table, monomials, points},
                                {&own->L_start, model->l, model->p}};
    *work = own;
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

static void start(const fsi_equation *eq, void *work)
{
    const flow *own = work;
    fsi_flow_set_curl(eq->model->flow_degree, eq->model->B, own->velocity);
}

static void freeze(const fsi_equation *eq, void *work)
{
    const fsi_dissipative *model = eq->model;
    const flow *own = work;
    fsi_flow_tabulate(model->flow_degree, model->flow_length, eq->x, own->table_start);
    fsi_flow_evaluate(own->table_start, own->velocity, own->L_start);
    fsi_copy(model->l, eq->x, eq->x_mid);
    fsi_gemv(eq->h / 2, own->L_start, eq->z, 1, eq->x_mid);
    fsi_flow_tabulate(model->flow_degree, model->flow_length, eq->x_mid, own->table);
    fsi_flow_evaluate(own->table, own->velocity, eq->L);
}

typedef struct {
    fsi_mat direction_velocity, fields; /* the directions of B: polynomials, and at the points */
    fsi_mat velocity_slope, slope[2];   /* ∂L/∂x and ∂L/∂y, likewise */
    fsi_mat moved, centred;             /* of the predicted midpoint; less that of the centroid */
    fsi_mat modal_force;
    double *along, *mean, *field_forces;
} derivative;

static fsi_status prepare_derivative(fsi_ctx *ctx, const fsi_dissipative *model,
                                     const fsi_sensitivity *d, void **scratch)
{
    const fsi_mat directions = d->unknowns->directions;
    const long p = model->p, l = model->l, columns = d->rhs.cols;
    derivative *own;
    FSI_NEW(ctx, own, 1);
    const fsi_shape shapes[] = {
        {&own->fields, l, directions.rows},
        {&own->velocity_slope, fsi_flow_monomial_count(model->flow_degree), 2 * p},
        {&own->slope[0], l, p},
        {&own->slope[1], l, p},
        {&own->moved, l, columns},
        {&own->centred, l, columns},
        {&own->modal_force, l, p}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, own->along, l);
    FSI_NEW(ctx, own->field_forces, directions.rows);
    FSI_NEW(ctx, own->mean, 2 * columns);
    *scratch = own;
    return fsi_flow_curl(ctx, model->flow_degree, directions, &own->direction_velocity);
}

/* The fields follow the centroid, so its motion is taken out. */
static void centre(const derivative *own, fsi_mat dx)
{
    const long n = dx.rows / 2, width = 2 * dx.cols; /* a point's two rows lie side by side */
    fsi_zero(width, own->mean);
    for (long i = 0; i < n; i++)
        fsi_axpy(width, 1 / (double)n, fsi_row(dx, 2 * i), own->mean);
    fsi_mat_copy(dx, own->centred);
    for (long i = 0; i < n; i++)
        fsi_axpy(width, -1, own->mean, fsi_row(own->centred, 2 * i));
}

/* U = dL v, where the points at which `table` was made move by dx. */
static void differentiate_fields(const fsi_dissipative *model, fsi_mat velocity, fsi_mat table,
                                 const double *v, fsi_mat dx, const fsi_sensitivity *d,
                                 const derivative *own)
{
    fsi_flow_evaluate(table, own->direction_velocity, own->fields);
    fsi_differentiate_velocity(d, FSI_W_B, own->fields, v);
    centre(own, dx);
    for (int axis = 0; axis < 2; axis++) {
        fsi_flow_derivative(model->flow_degree, model->flow_length, axis, velocity,
                            own->velocity_slope);
        fsi_flow_evaluate(table, own->velocity_slope, own->slope[axis]);
        fsi_gemv(1, own->slope[axis], v, 0, own->along);
        for (long i = 0; i < dx.rows; i++)
            fsi_axpy(dx.cols, own->along[i], fsi_row(own->centred, i - i % 2 + axis),
                     fsi_row(d->U, i));
    }
}

/* First the predicted midpoint moves, and then the fields there. */
static void differentiate(const fsi_equation *eq, const void *work, const fsi_sensitivity *d,
                          void *scratch)
{
    const flow *frozen = work;
    const derivative *own = scratch;
    differentiate_fields(eq->model, frozen->velocity, frozen->table_start, eq->z_start, d->dx, d,
                         own);
    fsi_mat_copy(d->dx, own->moved);
    fsi_mat_add(0.5, d->U, 1, own->moved);
    fsi_gemm(0.5, frozen->L_start, d->dz, 1, own->moved);
    differentiate_fields(eq->model, frozen->velocity, frozen->table, eq->m, own->moved, d, own);
    fsi_mat_zero(own->modal_force);
    for (long i = 0; i < d->dx.rows; i++)
        for (int axis = 0; axis < 2; axis++)
            fsi_axpy(d->dz.rows, d->f_mid[i], fsi_row(own->slope[axis], i),
                     fsi_row(own->modal_force, i - i % 2 + axis));
    fsi_gemm(1, fsi_t(own->modal_force), own->centred, 1, d->rhs);
    fsi_differentiate_force(d, FSI_W_B, own->fields, own->field_forces);
}

const fsi_dissipative_term fsi_flow_coupling_term = {
    .weight = FSI_W_B,
    .varies = true,
    .prepare = prepare,
    .start = start,
    .freeze = freeze,
    .prepare_derivative = prepare_derivative,
    .differentiate = differentiate,
};
