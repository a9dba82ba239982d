/* The colours of fields: blue through white to vermilion, which colour-blind readers tell apart. */
#ifndef FSI_POSTPROC_PICTURE_COLOURS_H
#define FSI_POSTPROC_PICTURE_COLOURS_H

#include "shared/numerics/matrix.h"

typedef unsigned fsi_colour; /* 0xRRGGBB */

enum { FSI_BLACK = 0x000000, FSI_WHITE = 0xFFFFFF, FSI_GREY = 0x999999, FSI_PALE = 0xDDDDDD };
enum { FSI_BLUE = 0x0072B2, FSI_VERMILION = 0xD55E00, FSI_GREEN = 0x009E73 };
enum { FSI_SHADES = 63 };

typedef struct {
    fsi_mat values; /* the bottom line first */
    double range;   /* ± this gets the strongest colours, and 0 is white */
} fsi_shaded_field;

/* 0 is red, 1 green and 2 blue. */
static inline unsigned char fsi_channel(fsi_colour colour, int channel)
{
    return (unsigned char)(colour >> (16U - 8U * (unsigned)channel));
}

/* From white at 0 to `colour` at 1. */
fsi_colour fsi_tint(fsi_colour colour, double strength);
fsi_colour fsi_shade_colour(int shade);
int fsi_shade_at(const fsi_shaded_field *field, long row, long column);
/* A range that saturates for the strongest hundredth of the values, which hug the structure. */
fsi_status fsi_colour_range(fsi_ctx *ctx, fsi_mat values, double *range);

#endif
