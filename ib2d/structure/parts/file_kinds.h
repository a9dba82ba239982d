/* The kinds of part that have a file. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_FILE_KINDS_H
#define FSI_IB2D_STRUCTURE_PARTS_FILE_KINDS_H

#include "ib2d/structure/part.h"

/* In the order in which their forces are evaluated; ends in NULL. */
extern const fsi_part_kind *const fsi_kinds_with_files[];

#endif
