/* The bodies of a structure: those that sections name, and then its connected pieces. */
#ifndef FSI_IB2D_OBSERVE_PIECES_H
#define FSI_IB2D_OBSERVE_PIECES_H

#include "ib2d/structure/structure.h"

typedef struct {
    fsi_body *bodies; /* a piece has a name and a size, but no range */
    long count;
    long *owner; /* of each point */
} fsi_pieces;

/* Points are connected by the elements that they share. One that shares none joins those next to
 * it. */
fsi_status fsi_find_pieces(fsi_ctx *ctx, const fsi_structure *structure, const fsi_grid *grid,
                           const char *folder, fsi_pieces *out);

#endif
