/* An animation with a time slider. */
#ifndef FSI_FILM_H
#define FSI_FILM_H

#include "postproc/report/plot.h"

typedef struct {
    fsi_plot plot;                    /* its curves are those of the first frame */
    long frame_step[FSI_MOST_CURVES]; /* doubles from one frame of each curve to the next */
    fsi_mat times;                    /* one column */
    const double *box; /* a periodic box to show whole, or NULL to fit the first curve */
    fsi_mat pictures;  /* a row for each frame, bottom line first; or no rows */
    const char *picture_name;
    long picture_width;
    double picture_size[2], picture_origin[2]; /* in the data's units */
    double picture_range;                      /* ± this gets the strongest colours */
} fsi_film;

fsi_status fsi_film_draw(fsi_page *page, const fsi_film *film);

#endif
