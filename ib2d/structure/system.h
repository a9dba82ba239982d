/* A fluid and the structure in it: what the steppers advance, and what the observers read. */
#ifndef FSI_IB2D_STRUCTURE_SYSTEM_H
#define FSI_IB2D_STRUCTURE_SYSTEM_H

#include "ib2d/fluid/concentration.h"
#include "ib2d/structure/structure.h"

typedef struct {
    fsi_fluid fluid;
    fsi_concentration concentration;
    fsi_structure structure;
    fsi_coupling coupling; /* between the two */
    fsi_step_points now;
    fsi_loads loads; /* of the last step */
    double start_time;
    double fixed_step; /* 0 with dt = auto */
} fsi_system;

/* Place the points, once the fluid and the structure are there. */
fsi_status fsi_place_points(fsi_ctx *ctx, fsi_system *system);
/* Stop taking periodic images along each axis on which no element reaches across the edge. */
void fsi_drop_needless_images(fsi_system *system);

/* What a step changes before it is accepted. The parts list their own. */
void fsi_list_flow(const fsi_system *system, fsi_state_list *list);
void fsi_list_concentration(const fsi_system *system, fsi_state_list *list);
void fsi_list_point_state(const fsi_system *system, fsi_state_list *list);

/* The time that results carry. With a fixed step, unlike now.time, it gathers no round-off. */
static inline double fsi_clock(const fsi_system *system)
{
    return system->fixed_step > 0
               ? system->start_time + (double)system->now.step * system->fixed_step
               : system->now.time;
}

#endif
