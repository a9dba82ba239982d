/* The instants of a finished run that can be drawn, from its files. */
#ifndef FSI_POSTPROC_PICTURE_FRAMES_H
#define FSI_POSTPROC_PICTURE_FRAMES_H

#include "postproc/picture/scene.h"
#include "shared/data/history.h"
#include "shared/data/trajectory.h"

typedef struct {
    const char *field; /* vorticity, speed or pressure; NULL if the run has no flow */
    double *times;
    long count;
    double box[2];
    /* One of these holds the instants. */
    char **dumps;
    fsi_mat film;
    fsi_mat bodies;
    double layout[FSI_FILM_LAYOUT]; /* of the film */
} fsi_run_frames;

/* `bodies` is the run's trajectory. A run without a flow is drawn from that alone, unless the
 * caller `needs_field`. */
fsi_status fsi_find_frames(fsi_ctx *ctx, const char *folder, const char *field, bool needs_field,
                           const fsi_trajectory *bodies, fsi_run_frames *out);
/* Set the field of the panel, and give the points. */
fsi_status fsi_load_frame(fsi_ctx *ctx, const fsi_run_frames *source, long k, fsi_panel *panel,
                          fsi_mat *points);
/* Where nodes that each average `block` × `block` cells lie. */
void fsi_place_field(const double cell[2], long block, fsi_panel *panel);

#endif
