/* M is a sum over the waves k of the stream function:
 *
 *     M(d) = Σ (c_y, −c_x)(c_y, −c_x)ᵀ w_x w_y cos(k·d) / (ρ area p² (1 + γν s²))
 *
 * Here c is the derivative that gives the velocity, w the square of the kernel's transform, p² the
 * symbol of the projection's Laplacian, and s² that of the viscous one. The waves are shifted by
 * half their spacing to miss k = 0, and go up to the first zero of the kernel's transform. */
#include "ib2d/fluid/mobility.h"

enum { XX, YY, XY, COMPONENTS, MOST_WAVES = 512 };
static const double peskin_variance = 0.52; /* of that kernel, in cells, which is nearly Gaussian */

typedef struct {
    double c, w, p2, s2;
} wave;

static double phase_per_cell(long m, long waves)
{
    return 2 * FSI_PI * ((double)m + 0.5) / (double)waves;
}

static wave wave_of(const fsi_scheme *scheme, double kh, double h)
{
    const double s2 = pow(2 * sin(kh / 2) / h, 2), centred = sin(kh) / h;
    if (scheme->staggered)
        return (wave){kh / h, pow(sin(kh / 2) / (kh / 2), 8), s2, s2};
    return (wave){centred, exp(-peskin_variance * kh * kh), centred * centred, s2};
}

fsi_status fsi_mobility_new(fsi_ctx *ctx, const fsi_grid *grid, fsi_mobility_shape shape,
                            fsi_mobility *out)
{
    shape.box = fsi_min(shape.box + shape.box % 2, MOST_WAVES);
    const long side = shape.reach * shape.fineness + 2, waves = shape.box;
    *out = (fsi_mobility){.shape = shape, .cell = {grid->dx, grid->dy}};
    const fsi_shape sizes[] = {{&out->table[XX], side, side},      {&out->table[YY], side, side},
                               {&out->table[XY], side, side},      {&out->cosines, side, waves},
                               {&out->sines, side, waves},         {&out->symbol, waves, waves},
                               {&out->summed_along_x, waves, side}};
    FSI_TRY(fsi_new_matrices(ctx, sizes, FSI_COUNT(sizes)));
    for (int axis = 0; axis < 2; axis++) /* a tapered table meets one periodic image at most */
        out->reach[axis] =
            fmin((double)shape.reach,
                 shape.is_tapered ? (double)(axis ? grid->ny : grid->nx) / 2 : INFINITY);
    for (long i = 0; i < side; i++)
        for (long m = 0; m < waves; m++) {
            const double phase = phase_per_cell(m, waves) * (double)i / (double)shape.fineness;
            FSI_AT(out->cosines, i, m) = cos(phase);
            FSI_AT(out->sines, i, m) = sin(phase);
        }
    return FSI_OK;
}

static void sum_waves(const fsi_fluid *fluid, double gamma, int component, const wave *x,
                      const wave *y, fsi_mobility *out)
{
    const long waves = out->shape.box;
    const double scale =
                     4 / (fluid->rho * (double)(waves * waves) * fluid->grid.dx * fluid->grid.dy),
                 g = gamma * fluid->mu / fluid->rho;
    const fsi_mat basis = component == XY ? out->sines : out->cosines;
    for (long n = 0; n < waves; n++)
        for (long m = 0; m < waves; m++) {
            const double curls =
                (component == YY ? x[m].c : y[n].c) * (component == XX ? y[n].c : x[m].c);
            fsi_row(out->symbol, n)[m] = scale * curls * x[m].w * y[n].w /
                                         ((x[m].p2 + y[n].p2) * (1 + g * (x[m].s2 + y[n].s2)));
        }
    fsi_gemm(1, out->symbol, fsi_t(basis), 0, out->summed_along_x);
    fsi_gemm(1, basis, out->summed_along_x, 0, out->table[component]);
}

/* Wendland's function, which is positive definite. */
static double taper(double s)
{
    return s < 1 ? (1 - s) * (1 - s) * (1 - s) * (1 - s) * (4 * s + 1) : 0;
}

static void apply_taper(const fsi_mobility *mobility)
{
    for (long j = 0; j < mobility->table[XX].rows; j++)
        for (long i = 0; i < mobility->table[XX].cols; i++) {
            const double a = (double)i / mobility->reach[0], b = (double)j / mobility->reach[1];
            const double factor = taper(sqrt(a * a + b * b) / (double)mobility->shape.fineness);
            for (int component = 0; component < COMPONENTS; component++)
                fsi_row(mobility->table[component], j)[i] *= factor;
        }
}

void fsi_tabulate_mobility(const fsi_fluid *fluid, double gamma, fsi_mobility *mobility)
{
    wave waves[2][MOST_WAVES];
    for (int axis = 0; axis < 2; axis++)
        for (long m = 0; m < mobility->shape.box; m++)
            waves[axis][m] = wave_of(fluid->grid.scheme, phase_per_cell(m, mobility->shape.box),
                                     mobility->cell[axis]);
    for (int component = 0; component < COMPONENTS; component++)
        sum_waves(fluid, gamma, component, waves[0], waves[1], mobility);
    if (mobility->shape.is_tapered)
        apply_taper(mobility);
    mobility->own = (*mobility->table[XX].a + *mobility->table[YY].a) / 2;
}

bool fsi_mobility_at(const fsi_mobility *mobility, const double d[2], double m[3])
{
    const double x = fabs(d[0]) / mobility->cell[0], y = fabs(d[1]) / mobility->cell[1],
                 a = x / mobility->reach[0], b = y / mobility->reach[1];
    if (!(mobility->shape.is_tapered ? a * a + b * b < 1 : a < 1 && b < 1))
        return false;
    const double fineness = (double)mobility->shape.fineness;
    const long i = (long)(x * fineness), j = (long)(y * fineness);
    const double p = x * fineness - (double)i, q = y * fineness - (double)j;
    for (int component = 0; component < COMPONENTS; component++) {
        const double *low = fsi_row(mobility->table[component], j) + i,
                     *high = fsi_row(mobility->table[component], j + 1) + i;
        m[component] =
            (1 - q) * ((1 - p) * low[0] + p * low[1]) + q * ((1 - p) * high[0] + p * high[1]);
    }
    m[XY] = d[0] * d[1] < 0 ? -m[XY] : m[XY];
    return true;
}
