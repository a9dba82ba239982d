/* Contact between bodies, and of bodies with walls. It has no friction, and nothing bounces.
 *
 * A contact is a row that limits the speed at which a gap closes, and that only pushes. The limit
 * lets the gap halve in each step, which is the fastest approach that the backward difference makes
 * without overshooting. So a body starts to brake about three steps before it would touch. The
 * force of a contact acts on the markers of both bodies, and so never on the fluid. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_CONTACTS_H
#define FSI_IB2D_STRUCTURE_PARTS_CONTACTS_H

#include "ib2d/structure/structure.h"

extern const fsi_part_kind fsi_contacts;

/* Its rows come and go, so it must be the last part that has any. */
fsi_status fsi_add_contacts(fsi_ctx *ctx, fsi_structure *structure);

#endif
