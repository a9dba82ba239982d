/* One picture: bodies over a field, in one panel or two, with axes and a colour bar. */
#ifndef FSI_POSTPROC_PICTURE_SCENE_H
#define FSI_POSTPROC_PICTURE_SCENE_H

#include "postproc/picture/canvas.h"
#include "shared/data/outline.h"

typedef struct {
    const double *points; /* interleaved; NULL if there is no such shape */
    const fsi_outline *outline;
    fsi_colour colour;
} fsi_drawn_shape;

typedef struct {
    const char *title;
    fsi_mat field;             /* the bottom line first; or no rows */
    double origin[2], size[2]; /* of the field */
    fsi_drawn_shape shapes[2]; /* the later is on top */
} fsi_panel;

typedef struct {
    const char *text;
    double at[2];
} fsi_tag;

typedef struct {
    const char *title, *remark; /* to the left and to the right */
    double low[2], high[2];     /* of the view */
    bool folds;                 /* points into the view, as in a periodic box */
    const char *field_name;     /* NULL without a colour bar */
    double range;
    bool is_positive; /* the field has no negative values */
    fsi_panel panels[2];
    long n_panels;
    /* For a set-up. The sides are left, right, bottom and top. */
    double cell[2];
    const char *sides[4];
    bool is_wall[4];
    const fsi_tag *tags;
    long n_tags;
} fsi_scene;

/* Width and height in pixels; both are even, as video needs. */
void fsi_scene_size(const fsi_scene *scene, long size[2]);
/* Cells from one drawn line of the grid to the next. */
long fsi_grid_stride(const fsi_scene *scene);
fsi_status fsi_draw_scene(const fsi_canvas *canvas, const fsi_scene *scene);

#endif
