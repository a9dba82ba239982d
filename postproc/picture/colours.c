#include "postproc/picture/colours.h"

#include <math.h>

enum { MIDDLE = FSI_SHADES / 2, MOST_SORTED = 100000 };

fsi_colour fsi_tint(fsi_colour colour, double strength)
{
    fsi_colour tint = 0;
    for (int c = 0; c < 3; c++)
        tint = tint << 8U | (unsigned)lround(255 + (fsi_channel(colour, c) - 255) * strength);
    return tint;
}

fsi_colour fsi_shade_colour(int shade)
{
    return fsi_tint(shade > MIDDLE ? FSI_VERMILION : FSI_BLUE, fabs((double)shade / MIDDLE - 1));
}

int fsi_shade_at(const fsi_shaded_field *field, long row, long column)
{
    const double share = FSI_AT(field->values, row, column) / field->range;
    return isnan(share) ? MIDDLE : (int)lround((1 + fmax(-1, fmin(1, share))) * MIDDLE);
}

fsi_status fsi_colour_range(fsi_ctx *ctx, fsi_mat values, double *range)
{
    const long total = values.rows * values.cols, stride = 1 + 2 * (total / MOST_SORTED);
    double *sizes;
    long count = 0;
    FSI_NEW(ctx, sizes, total / stride + 1);
    for (long k = 0; k < total; k += stride) {
        const double size = fabs(FSI_AT(values, k / values.cols, k % values.cols));
        sizes[count++] = isfinite(size) ? size : 0;
    }
    fsi_sort(count, sizes);
    *range = sizes[count * 99 / 100] > 0 ? sizes[count * 99 / 100] : 1;
    return FSI_OK;
}
