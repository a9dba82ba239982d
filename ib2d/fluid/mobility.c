/* With the B-spline kernels, a wave k of the stream function is seen through sinc⁴ along each axis:
 *
 *     M(d) = Σ (k_y, −k_x)(k_y, −k_x)ᵀ sinc⁸ sinc⁸ cos(k·d) / (ρ area s² (1 + γν s²))
 *
 * where s² is the symbol of the discrete −∇². The waves are those of a box of some tens of cells,
 * shifted by half their spacing to miss s = 0, up to the first zero of the sinc. */
#include "ib2d/fluid/mobility.h"

enum { WAVES = 48, SIDE = FSI_MOBILITY_SIDE };

typedef struct {
    double k[WAVES], s2[WAVES], kernel[WAVES];
    double cosine[SIDE][WAVES], sine[SIDE][WAVES];
} axis_waves;

static void list_waves(double h, axis_waves *out)
{
    for (int m = 0; m < WAVES; m++) {
        const double half = FSI_PI * (m + 0.5) / WAVES, step = 2 * half / FSI_MOBILITY_FINENESS,
                     c = cos(step), s = sin(step);
        out->k[m] = 2 * half / h;
        out->s2[m] = pow(2 * sin(half) / h, 2);
        out->kernel[m] = pow(sin(half) / half, 8);
        out->cosine[0][m] = 1;
        out->sine[0][m] = 0;
        for (int i = 1; i < SIDE; i++) {
            out->cosine[i][m] = c * out->cosine[i - 1][m] - s * out->sine[i - 1][m];
            out->sine[i][m] = s * out->cosine[i - 1][m] + c * out->sine[i - 1][m];
        }
    }
}

/* Wendland's function, which is positive definite. */
static double taper(double s)
{
    return s < 1 ? (1 - s) * (1 - s) * (1 - s) * (1 - s) * (4 * s + 1) : 0;
}

static void sum_waves(const fsi_fluid *fluid, double gamma, int part, const axis_waves *x,
                      const axis_waves *y, fsi_mobility *out)
{
    const double scale = 4 / (fluid->rho * WAVES * WAVES * fluid->grid.dx * fluid->grid.dy),
                 g = gamma * fluid->mu / fluid->rho;
    double along_x[SIDE][WAVES], symbol[WAVES];
    for (int n = 0; n < WAVES; n++) {
        for (int m = 0; m < WAVES; m++) {
            const double s2 = x->s2[m] + y->s2[n];
            symbol[m] = scale * (part == 1 ? x->k[m] : y->k[n]) * (part == 0 ? y->k[n] : x->k[m]) *
                        x->kernel[m] * y->kernel[n] / (s2 * (1 + g * s2));
        }
        for (int i = 0; i < SIDE; i++)
            along_x[i][n] = fsi_dot(WAVES, symbol, part == 2 ? x->sine[i] : x->cosine[i]);
    }
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            const double a = i / out->reach[0], b = j / out->reach[1];
            out->table[j][i][part] =
                taper(sqrt(a * a + b * b) / FSI_MOBILITY_FINENESS) *
                fsi_dot(WAVES, along_x[i], part == 2 ? y->sine[j] : y->cosine[j]);
        }
}

void fsi_tabulate_mobility(const fsi_fluid *fluid, double gamma, fsi_mobility *out)
{
    const fsi_grid *grid = &fluid->grid;
    axis_waves waves[2];
    for (int axis = 0; axis < 2; axis++) {
        out->cell[axis] = axis ? grid->dy : grid->dx;
        out->reach[axis] = fmin(FSI_MOBILITY_REACH,
                                (double)(axis ? grid->ny : grid->nx) / 2); /* one image at most */
        list_waves(out->cell[axis], &waves[axis]);
    }
    for (int part = 0; part < 3; part++)
        sum_waves(fluid, gamma, part, &waves[0], &waves[1], out);
    out->own = (out->table[0][0][0] + out->table[0][0][1]) / 2;
}

bool fsi_mobility_at(const fsi_mobility *mobility, const double d[2], double m[3])
{
    const double x = fabs(d[0]) / mobility->cell[0], y = fabs(d[1]) / mobility->cell[1],
                 a = x / mobility->reach[0], b = y / mobility->reach[1];
    if (!(a * a + b * b < 1))
        return false;
    const int i = (int)(x * FSI_MOBILITY_FINENESS), j = (int)(y * FSI_MOBILITY_FINENESS);
    const double p = x * FSI_MOBILITY_FINENESS - i, q = y * FSI_MOBILITY_FINENESS - j;
    for (int part = 0; part < 3; part++)
        m[part] = (1 - q) * ((1 - p) * mobility->table[j][i][part] +
                             p * mobility->table[j][i + 1][part]) +
                  q * ((1 - p) * mobility->table[j + 1][i][part] +
                       p * mobility->table[j + 1][i + 1][part]);
    m[2] = d[0] * d[1] < 0 ? -m[2] : m[2];
    return true;
}
