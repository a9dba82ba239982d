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
} fsi_footage;

/* `bodies` is its trajectory. Unless the caller insists on the field, a run without a flow has only
 * those. */
fsi_status fsi_find_footage(fsi_ctx *ctx, const char *folder, const char *field, bool insists,
                            const fsi_trajectory *bodies, fsi_footage *out);
/* Set the field of the panel, and give the points. */
fsi_status fsi_load_instant(fsi_ctx *ctx, const fsi_footage *footage, long k, fsi_panel *panel,
                            fsi_mat *points);
/* Where nodes that each average `block` × `block` cells lie. */
void fsi_place_field(const double cell[2], long block, fsi_panel *panel);

#endif
