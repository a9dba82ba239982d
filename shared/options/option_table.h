/* Every option, once. The case readers, the flags, --help, the manual's key reference and the
 * record in output files all come from these rows:
 *
 *     X(identifier, section, key, type, default, least, most, words, help)
 *
 * A default of "" means that there is none. `words` are the values of a CHOICE, or what a number
 * accepts besides numbers. Section BODY holds the keys of each [body NAME]. Section IB2D holds the
 * keys of input2d, which users know as [fom]. */
#ifndef FSI_OPTION_TABLE_H
#define FSI_OPTION_TABLE_H

#include "shared/context.h"

#define FSI_HUGE 1e300
#define FSI_TINY 1e-300

// clang-format off
#define FSI_IB2D_SWITCH(X, id, key, help) X(id, IB2D, key, REAL, "0", -FSI_HUGE, FSI_HUGE, "", help)
#define FSI_IB2D_SAVE(X, id, key, help) X(id, IB2D, key, REAL, "1", -FSI_HUGE, FSI_HUGE, "", help)

#define FSI_OPTIONS(X) \
    X(TITLE, CASE, "title", TEXT, "", 0, 0, "", "Heading of the report; the folder's name if absent") \
    \
    X(MODEL, FOM, "model", CHOICE, "ib", 0, 0, "ib|jeffery|eady|linear", "The immersed-boundary solver, Jeffery's exact orbit, the Eady system, or a linear system from `matrices`") \
    X(STEPS, FOM, "steps", INT, "", 0, 1e15, "", "Number of time steps; overrides Tfinal") \
    X(EVERY, FOM, "every", INT, "", 1, 1e15, "", "Save step 0, every K-th step and the last; every step if absent") \
    X(SAVE_DT, FOM, "save_dt", REAL, "", FSI_TINY, FSI_HUGE, "", "Time between samples, which fall on its multiples; in place of every") \
    X(DUMP_DT, FOM, "dump_dt", REAL, "", FSI_TINY, FSI_HUGE, "", "Time between dumps of the fields; in place of print_dump") \
    X(DT_SHARE, FOM, "dt_share", REAL, "", 1e-3, 1, "", "Take only this share of the step that dt = auto finds, to see whether the result depends on it") \
    X(STEPPER, FOM, "stepper", CHOICE, "", 0, 0, "explicit|implicit|auto", "How elastic forces are stepped; auto takes the cheaper way. If absent, auto with dt = auto or where all points belong to [body] sections, and otherwise explicit") \
    X(BOUNDARY_X, FOM, "boundary_x", CHOICE, "periodic", 0, 0, "periodic|wall|inflow", "The left and right sides; inflow enters at x = 0 as the inflow_ keys say, and leaves at x = Lx") \
    X(BOUNDARY_Y, FOM, "boundary_y", CHOICE, "periodic", 0, 0, "periodic|wall|slip", "The bottom and top. Any side that is not periodic implies the conservative scheme") \
    X(BOTTOM_VELOCITY, FOM, "bottom_velocity", REAL, "0", -FSI_HUGE, FSI_HUGE, "", "Speed of the bottom wall along x") \
    X(TOP_VELOCITY, FOM, "top_velocity", REAL, "0", -FSI_HUGE, FSI_HUGE, "", "Speed of the top wall along x") \
    X(PROBES, FOM, "probes", LIST, "", -FSI_HUGE, FSI_HUGE, "", "X Y X Y ...: places at which the history records u, v and p") \
    X(GRAVITY_ACCELERATION, FOM, "gravity_acceleration", PAIR, "", -FSI_HUGE, FSI_HUGE, "", "Gravity on bodies and mass points, in the case's units") \
    X(POINT_STRIDE, FOM, "point_stride", INT, "1", 1, FSI_MAX_POINTS, "", "Save every K-th point of the structure") \
    X(LENGTH_UNIT, FOM, "length_unit", TEXT, "", 0, 0, "", "Unit with which trajectories label x, such as m; nothing is converted") \
    X(TIME_UNIT, FOM, "time_unit", TEXT, "", 0, 0, "", "Unit with which they label the time, such as s") \
    X(SCHEME, FOM, "scheme", CHOICE, "ib2d", 0, 0, "ib2d|conservative", "IB2d's discretisation with its defects corrected, or the one that conserves area") \
    X(BEAM_LAW, FOM, "beam_law", CHOICE, "", 0, 0, "ib2d|energy", "Torsional beams as IB2d publishes them (the default under its scheme), or as the gradient of their energy") \
    X(INDEX_BASE, FOM, "index_base", INT, "", 0, 1, "", "Number of the first point in the structure files; detected if absent") \
    X(CHECKPOINT_SECONDS, FOM, "checkpoint_seconds", REAL, "60", 0, FSI_HUGE, "", "Wall time between checkpoints for --resume") \
    X(FIELDS, FOM, "fields", CHOICE, "", 0, 0, "none|hdf5|vtk|both", "Flow fields to write every print_dump steps; if absent, hdf5 for `run` where print_dump is set, and none for `simulate`") \
    X(MEASURE, FOM, "measure", CHOICE, "none", 0, 0, "none|taylor_green|fibre_wave|pressure_jump|array_drag|wake|rotation", "Figures of a validation problem to add to the report") \
    X(INITIAL_FLOW, FOM, "initial_flow", CHOICE, "uniform", 0, 0, "uniform|shear|taylor_green", "Flow at t = 0, on top of flow_velocity; a shear is sustained") \
    X(FLOW_VELOCITY, FOM, "flow_velocity", PAIR, "0 0", -FSI_HUGE, FSI_HUGE, "", "Uniform velocity at t = 0; it also carries Jeffery's ellipse") \
    X(SHEAR_RATE, FOM, "shear_rate", REAL, "", -FSI_HUGE, FSI_HUGE, "", "du/dy; if absent, pi (a/b + b/a), so that the ellipse turns once in 2 time units") \
    X(VORTEX_SPEED, FOM, "vortex_speed", REAL, "1", -FSI_HUGE, FSI_HUGE, "", "Peak x-velocity of the Taylor-Green vortex") \
    X(BODY_FORCE, FOM, "body_force", PAIR, "0 0", -FSI_HUGE, FSI_HUGE, "", "Uniform force per unit area on the fluid") \
    X(SHAPE, FOM, "shape", CHOICE, "", 0, 0, "ellipse|ring|fibre|none", "Make the structure instead of reading it: an outline (ellipse and ring are the same), a fibre across the box, or nothing") \
    X(POINTS, FOM, "points", INT, "", 3, FSI_MAX_POINTS, "", "Points on the outline; about two to a cell if absent") \
    X(CENTRE, FOM, "centre", PAIR, "", -FSI_HUGE, FSI_HUGE, "", "Centre of the shape; the middle of the box if absent") \
    X(RADIUS, FOM, "radius", REAL, "", FSI_TINY, FSI_HUGE, "", "Stands for both semi-axes") \
    X(SEMI_AXIS_X, FOM, "semi_axis_x", LIST, "", FSI_TINY, FSI_HUGE, "", "Semi-axis along x before turning; several values make one series each") \
    X(SEMI_AXIS_Y, FOM, "semi_axis_y", LIST, "", FSI_TINY, FSI_HUGE, "", "Semi-axis along y, likewise") \
    X(ANGLE, FOM, "angle", LIST, "0", -360, 360, "", "Anticlockwise turn of the shape in degrees, likewise") \
    X(RETRACTION, FOM, "retraction", REAL, "0", 0, 2, "", "Place the outline this many cells inside its size, since the kernel makes a solid body seem about half a cell larger") \
    X(AMPLITUDE, FOM, "amplitude", REAL, "0", -FSI_HUGE, FSI_HUGE, "", "Amplitude of the fibre's one sine wave") \
    X(STIFFNESS, FOM, "stiffness", REAL, "0", 0, FSI_HUGE, "", "Stiffness k of the shape's springs, as in a .spring file") \
    X(TENSION, FOM, "tension", REAL, "", 0, FSI_HUGE, "", "Instead of stiffness: the true tension of springs of rest length 0, whatever the resolution") \
    X(REST_LENGTH, FOM, "rest_length", REAL, "0", 0, FSI_HUGE, "shortest|initial", "Rest length of those springs: a number, the shortest initial one, or each its own") \
    X(SPRING_LINKS, FOM, "spring_links", LIST, "1", 1, FSI_MAX_POINTS, "", "Join each point to those this many further on; long links make a body nearly rigid") \
    X(BENDING, FOM, "bending", REAL, "0", 0, FSI_HUGE, "", "Coefficient of the bending energy sum(1 - cos(w - w0)) of the outline") \
    X(TETHER, FOM, "tether", REAL, "0", 0, FSI_HUGE, "", "Hold each point of the shape where it starts, with this force per unit area and displacement") \
    X(INFLOW_BOX, FOM, "inflow_box", LIST, "", -FSI_HUGE, FSI_HUGE, "", "x0 x1 y0 y1: the nodes in this rectangle get the force -K (u - U)") \
    X(INFLOW_STIFFNESS, FOM, "inflow_stiffness", REAL, "", 0, FSI_HUGE, "", "K; rho / (2 dt) if absent") \
    X(INFLOW_VELOCITY, FOM, "inflow_velocity", PAIR, "1 0", -FSI_HUGE, FSI_HUGE, "", "Peak of U, which is the velocity of inflow_box or of boundary_x = inflow") \
    X(INFLOW_WALLS, FOM, "inflow_walls", PAIR, "", -FSI_HUGE, FSI_HUGE, "", "y0 y1: U is a parabola that vanishes at these heights; uniform if absent") \
    X(INFLOW_WAVE, FOM, "inflow_wave", CHOICE, "steady", 0, 0, "steady|sine|pulse|ramp", "Factor of U in time: 1, sin(2 pi f t), its absolute value, or tanh(f t)") \
    X(INFLOW_FREQUENCY, FOM, "inflow_frequency", REAL, "1", 0, FSI_HUGE, "", "f of inflow_wave") \
    X(REST_LENGTH_AMPLITUDE, FOM, "rest_length_amplitude", REAL, "", -1, 1, "", "A in R(t) = R (1 + A sin(2 pi f t))") \
    X(REST_LENGTH_FREQUENCY, FOM, "rest_length_frequency", REAL, "1", 0, FSI_HUGE, "", "f of that rest length") \
    X(REST_LENGTH_RECORDS, FOM, "rest_length_records", PAIR, "", 1, 1e15, "", "First and last spring driven, counted from 1; all if absent") \
    X(TARGET_AMPLITUDE, FOM, "target_amplitude", PAIR, "", -FSI_HUGE, FSI_HUGE, "", "A in Z(t) = Z + A sin(2 pi f t), the anchors of the target points") \
    X(TARGET_FREQUENCY, FOM, "target_frequency", REAL, "1", 0, FSI_HUGE, "", "f of that motion") \
    X(TARGET_RECORDS, FOM, "target_records", PAIR, "", 1, 1e15, "", "First and last target moved, counted from 1; all if absent") \
    X(HOOK_SECONDS, FOM, "hook_seconds", REAL, "10", 0.01, 1e6, "", "Processor time allowed for one call of a Lua hook. If given, also the wall time for one of a .m or .py script, which otherwise has 60 s in a step and an hour at the start") \
    X(HOOK_MEGABYTES, FOM, "hook_megabytes", REAL, "256", 1, 1e6, "", "Memory allowed for hooks.lua") \
    X(MATRICES, FOM, "matrices", TEXT, "", 0, 0, "", "A .mat file with A and B, or the Matrix Market file of A") \
    X(INPUT_MATRIX, FOM, "input_matrix", TEXT, "", 0, 0, "", "The Matrix Market file of B") \
    X(PORTS, FOM, "ports", INT, "", 1, FSI_MAX_LATENT, "", "Observed components l of a linear system; the columns of B if absent") \
    X(SERIES, FOM, "series", INT, "1", 1, 1e6, "", "Series of a linear system, each from x(0) uniform in [-1, 1]") \
    X(X_INITIAL, FOM, "x_initial", LIST, "", -FSI_HUGE, FSI_HUGE, "", "x(0) of its first series, padded with zeros") \
    X(DATA_SEED, FOM, "seed", INT, "0", 0, 9e15, "", "Seed of the random initial conditions") \
    \
    X(MU, IB2D, "mu", REAL, "", 0, FSI_HUGE, "", "Dynamic viscosity") \
    X(RHO, IB2D, "rho", REAL, "", FSI_TINY, FSI_HUGE, "", "Density") \
    X(DT, IB2D, "dt", REAL, "", FSI_TINY, FSI_HUGE, "auto", "Time step") \
    X(TFINAL, IB2D, "Tfinal", REAL, "", 0, FSI_HUGE, "", "End time") \
    X(NX, IB2D, "Nx", INT, "", 4, FSI_MAX_CELLS, "", "Cells along x; even") \
    X(NY, IB2D, "Ny", INT, "", 4, FSI_MAX_CELLS, "", "Cells along y; even") \
    X(LX, IB2D, "Lx", REAL, "", FSI_TINY, FSI_HUGE, "", "Width of the box") \
    X(LY, IB2D, "Ly", REAL, "", FSI_TINY, FSI_HUGE, "", "Its height") \
    X(SUPP, IB2D, "supp", INT, "4", 1, 64, "", "Kernel width; the kernel has 4 points whatever this says") \
    X(STRING_NAME, IB2D, "string_name", TEXT, "", 0, 0, "", "Stem of the structure files") \
    FSI_IB2D_SWITCH(X, RESTART_FLAG, "Restart_Flag", "Start from the state that the hook `help_Me_Restart` gives") \
    FSI_IB2D_SWITCH(X, SPRINGS, "springs", "Read .spring") \
    FSI_IB2D_SWITCH(X, DAMPED_SPRINGS, "damped_springs", "Read .d_spring") \
    FSI_IB2D_SWITCH(X, BEAMS, "beams", "Read .beam") \
    FSI_IB2D_SWITCH(X, NONINVARIANT_BEAMS, "nonInvariant_beams", "Read .nonInv_beam") \
    FSI_IB2D_SWITCH(X, TARGET_PTS, "target_pts", "Read .target") \
    FSI_IB2D_SWITCH(X, MASS_PTS, "mass_pts", "Read .mass") \
    FSI_IB2D_SWITCH(X, POROUS_MEDIA, "porous_media", "Read .porous") \
    FSI_IB2D_SWITCH(X, POROELASTIC, "poroelastic", "Read .poroelastic") \
    FSI_IB2D_SWITCH(X, TRACERS, "tracers", "Read .tracer") \
    FSI_IB2D_SWITCH(X, FV_LT_MUSCLE, "FV_LT_muscle", "Read .muscle; needs a hook") \
    FSI_IB2D_SWITCH(X, THREE_ELEMENT_MUSCLE, "3_element_muscle", "Read .3_muscle; needs a hook") \
    FSI_IB2D_SWITCH(X, USER_FORCE_MODEL, "user_force_model", "Read .user_force; needs a hook") \
    FSI_IB2D_SWITCH(X, COAGULATION, "coagulation", "Read .coagulation") \
    FSI_IB2D_SWITCH(X, BRINKMAN, "brinkman", "Read .brinkman") \
    FSI_IB2D_SWITCH(X, CONCENTRATION, "concentration", "Read .concentration") \
    FSI_IB2D_SWITCH(X, BOUSSINESQ, "boussinesq", "Buoyancy from the concentration; needs a hook") \
    FSI_IB2D_SWITCH(X, ELECTRO_PHYS, "electro_phys", "Potentials drive springs or muscles; needs a hook") \
    FSI_IB2D_SWITCH(X, ARB_EXT_FORCE, "arb_ext_force", "A force on the fluid; needs a hook or inflow_box") \
    FSI_IB2D_SWITCH(X, UPDATE_SPRINGS, "update_springs", "Springs change; needs a hook or rest_length_amplitude") \
    FSI_IB2D_SWITCH(X, UPDATE_TARGET, "update_target", "Targets move; needs a hook or target_amplitude") \
    FSI_IB2D_SWITCH(X, UPDATE_BEAMS, "update_beams", "Beams change; needs a hook") \
    FSI_IB2D_SWITCH(X, UPDATE_NONINV_BEAMS, "update_nonInv_beams", "Non-invariant beams change; needs a hook") \
    FSI_IB2D_SWITCH(X, UPDATE_DAMP_SPRINGS, "update_damp_springs", "Damped springs change; needs a hook") \
    FSI_IB2D_SWITCH(X, GRAVITY, "gravity", "Standard gravity, in SI units, on mass points and [body] sections; gravity_acceleration overrides it") \
    FSI_IB2D_SWITCH(X, GRAVITY_X, "x_gravity_vec_comp", "Direction of that gravity, x") \
    FSI_IB2D_SWITCH(X, GRAVITY_Y, "y_gravity_vec_comp", "Direction of that gravity, y") \
    FSI_IB2D_SWITCH(X, EXPANSION_COEFF, "expansion_coeff", "Boussinesq coefficient; 0 is read as 1") \
    X(KDIFF, IB2D, "kDiff", REAL, "0", 0, FSI_HUGE, "", "Diffusivity of the concentration") \
    X(ADVECTION, IB2D, "advection", INT, "0", 0, 1, "", "Its advection: 0 upwind, 1 WENO") \
    X(SOURCE, IB2D, "source", INT, "0", 0, 3, "", "Its source at the points: 0 none, 1 constant, 2 limited, 3 reaction") \
    FSI_IB2D_SWITCH(X, K_SOURCE, "k_source", "Rate of that source") \
    FSI_IB2D_SWITCH(X, C_INF, "c_inf", "Saturation value of the limited source") \
    X(PRINT_DUMP, IB2D, "print_dump", INT, "0", 0, 1e15, "", "Steps between dumps of the fields; 0 gives the initial one only") \
    FSI_IB2D_SAVE(X, SAVE_VORTICITY, "save_Vorticity", "Write Omega.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_PRESSURE, "save_Pressure", "Write P.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_UVEC, "save_uVec", "Write u.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_UMAG, "save_uMag", "Write uMag.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_UX, "save_uX", "Write uX.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_UY, "save_uY", "Write uY.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_FMAG, "save_fMag", "Write fMag.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_FX, "save_fX", "Write fX.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_FY, "save_fY", "Write fY.*.vtk") \
    FSI_IB2D_SAVE(X, SAVE_HIER, "save_hier", "Write the forces on the points to hier_IB2d_data") \
    \
    X(BODY_SHAPE, BODY, "shape", CHOICE, "", 0, 0, "ellipse|ring|circle|rectangle|line", "A built-in shape; ellipse, ring and circle are the same") \
    X(BODY_OUTLINE, BODY, "outline", TEXT, "", 0, 0, "", "Instead: a file with the x and y of its corners, such as an aerofoil's .dat file") \
    X(BODY_RANGE, BODY, "range", PAIR, "", 1, FSI_MAX_POINTS, "", "Instead: FIRST LAST, points of the structure files, counted from 1") \
    X(BODY_CENTRE, BODY, "centre", PAIR, "", -FSI_HUGE, FSI_HUGE, "", "Where its centroid is; if absent, the middle of the box, or where the file has it") \
    X(BODY_RADIUS, BODY, "radius", REAL, "", FSI_TINY, FSI_HUGE, "", "Stands for both semi-axes") \
    X(BODY_SEMI_AXIS_X, BODY, "semi_axis_x", REAL, "", FSI_TINY, FSI_HUGE, "", "Half its width before turning") \
    X(BODY_SEMI_AXIS_Y, BODY, "semi_axis_y", REAL, "", FSI_TINY, FSI_HUGE, "", "Half its height before turning") \
    X(BODY_SIZE, BODY, "size", PAIR, "", FSI_TINY, FSI_HUGE, "", "Instead: its whole width and height") \
    X(BODY_LENGTH, BODY, "length", REAL, "", FSI_TINY, FSI_HUGE, "", "Length of a line, which runs along x before turning") \
    X(BODY_START, BODY, "start", PAIR, "", -FSI_HUGE, FSI_HUGE, "", "Where a line starts, in place of centre") \
    X(BODY_SCALE, BODY, "scale", REAL, "1", FSI_TINY, FSI_HUGE, "", "Factor of the numbers in the outline's file") \
    X(BODY_CLOSED, BODY, "closed", FLAG, "", 0, 0, "", "Whether the last point of an outline or range joins the first; if absent, an outline does, and a range does if it nearly meets itself") \
    X(BODY_ANGLE, BODY, "angle", REAL, "0", -360, 360, "", "Anticlockwise turn in degrees") \
    X(BODY_MOUNT, BODY, "mount", CHOICE, "", 0, 0, "free|fixed|pinned|spring", "How it is held; if absent, fixed where it is attached or its motion is prescribed, and otherwise free. An elastic line is held by its start") \
    X(BODY_ATTACH, BODY, "attach", TEXT, "", 0, 0, "", "Name of a body to which it is fixed or pinned, where the two touch") \
    X(BODY_ENDS, BODY, "ends", CHOICE, "first", 0, 0, "first|both", "Which ends of an elastic line its mount holds") \
    X(BODY_PIVOT, BODY, "pivot", PAIR, "", -FSI_HUGE, FSI_HUGE, "", "The point about which it turns, and about which the torque is taken. If absent, both are the centroid, except that an elastic line turns about its start") \
    X(BODY_DENSITY, BODY, "density", REAL, "", FSI_TINY, FSI_HUGE, "", "Density of a closed body; the fluid's if absent") \
    X(BODY_MASS_PER_LENGTH, BODY, "mass_per_length", REAL, "", FSI_TINY, FSI_HUGE, "", "Mass of a line or a membrane, per unit length and depth") \
    X(BODY_TENSION, BODY, "tension", REAL, "", FSI_TINY, FSI_HUGE, "", "Tension in its first shape. This key or one of the next two makes it elastic") \
    X(BODY_STRETCHING, BODY, "stretching_stiffness", REAL, "", FSI_TINY, FSI_HUGE, "", "EA, tension per unit strain; if absent, that of a rubber band under `tension`, and otherwise it does not stretch") \
    X(BODY_BENDING, BODY, "bending_stiffness", REAL, "", FSI_TINY, FSI_HUGE, "", "EI, moment per unit curvature") \
    X(BODY_NATURAL_FREQUENCY, BODY, "natural_frequency", REAL, "", FSI_TINY, FSI_HUGE, "", "Of a body on springs, in a vacuum, in cycles per unit time") \
    X(BODY_DIRECTION, BODY, "direction", CHOICE, "both", 0, 0, "both|x|y", "In which those springs let it move") \
    X(BODY_TORSION_FREQUENCY, BODY, "torsion_frequency", REAL, "", FSI_TINY, FSI_HUGE, "", "The same for turning about the pivot; without it a body on springs does not turn") \
    X(BODY_DAMPING_RATIO, BODY, "damping_ratio", REAL, "0", 0, FSI_HUGE, "", "Of those springs, in a vacuum") \
    X(BODY_DISPLACEMENT, BODY, "displacement", PAIR, "0 0", -FSI_HUGE, FSI_HUGE, "", "Of a body on springs at t = 0") \
    X(BODY_SURGE, BODY, "surge", REAL, "", -FSI_HUGE, FSI_HUGE, "", "Prescribed motion along x: this times sin(2 pi f t)") \
    X(BODY_HEAVE, BODY, "heave", REAL, "", -FSI_HUGE, FSI_HUGE, "", "The same along y") \
    X(BODY_PITCH, BODY, "pitch", REAL, "", -360, 360, "", "Prescribed turn about the pivot: this many degrees times sin(2 pi f t + pitch_phase)") \
    X(BODY_PITCH_PHASE, BODY, "pitch_phase", REAL, "0", -360, 360, "", "In degrees") \
    X(BODY_FREQUENCY, BODY, "frequency", REAL, "", FSI_TINY, FSI_HUGE, "", "f of surge, heave and pitch") \
    X(BODY_SPIN, BODY, "spin", REAL, "", -FSI_HUGE, FSI_HUGE, "", "Prescribed steady turn, in degrees per unit time") \
    X(BODY_POINTS, BODY, "points", INT, "", 3, FSI_MAX_POINTS, "", "Points on its outline; if absent, as suits the grid") \
    X(BODY_RETRACTION, BODY, "retraction", REAL, "", 0, 2, "", "Cells by which a rigid body's points lie inside its outline. It replaces the slip that otherwise corrects for the width of the kernel") \
    X(BODY_PENALTY, BODY, "penalty", REAL, "1", FSI_TINY, FSI_HUGE, "", "If given, springs hold the body in place of exact constraints, and this is a factor of their stiffness") \
    \
    X(FORCE, ROM, "force", CHOICE, "", 0, 0, "identity|structure|bending|learned", "f = -x; the springs and beams of the case; the bending energy of the ring through the first sample; or an energy fitted to the data. If absent: what suits the case, or learned without one") \
    X(INPUTS, ROM, "inputs", TEXT, "", 0, 0, "", "Columns that drive the model and are not forecast, separated by commas; if absent, any drive that a simulation recorded; or none") \
    X(READOUT, ROM, "readout", CHOICE, "", 0, 0, "auto|no|yes", "Whether to train the readout model in place of the dissipative model. With auto both compete, unless a force, coupling, leak or damping is named") \
    X(FLOW, ROM, "flow", CHOICE, "", 0, 0, "none|vorticity|velocity", "A field to save beside the trajectory, as NAME.flow.nc, and to forecast too; if absent, training takes any that every run has saved") \
    X(LATENT, ROM, "latent", INT, "auto", 1, FSI_MAX_LATENT, "auto", "Size of z; the rank for --method dmd") \
    X(COUPLING, ROM, "coupling", CHOICE, "auto", 0, 0, "auto|constant|flow", "Constant R, as published, or R(x) made of divergence-free fields") \
    X(LEAK, ROM, "leak", CHOICE, "auto", 0, 0, "auto|no|yes", "Add the leak term of flow coupling") \
    X(DAMPING, ROM, "damping", CHOICE, "auto", 0, 0, "auto|constant|state", "Whether damping with a learned energy may depend on the state") \
    X(DRIFT, ROM, "drift", FLAG, "no", 0, 0, "", "Add a trainable translation") \
    X(TRAIN_STEPS, ROM, "train_steps", INT, "", 1, 1e15, "", "Use samples 0 to N of each series and nothing later") \
    X(RECIPE, ROM, "recipe", CHOICE, "auto", 0, 0, "auto|paper", "Our best method, or the paper's: Glorot, Adam, projection, constant coupling") \
    X(METHOD, ROM, "method", CHOICE, "stable", 0, 0, "stable|dmd|ode", "The dissipative or the readout model, or a peer: Hankel DMD, or the continuous model trained through an adaptive solver") \
    X(CELL, ROM, "cell", CHOICE, "midpoint", 0, 0, "midpoint|euler|unconstrained", "The paper's cell, or one of its two ablations; needs the paper's recipe") \
    X(ITERATIONS, ROM, "iterations", INT, "", 0, 1e8, "", "Exactly this many full-batch Adam iterations (1000 if absent, 2000 for a rigid body); with `auto`, the most per stage") \
    X(LEARNING_RATE, ROM, "learning_rate", REAL, "1e-2", FSI_TINY, 1e3, "", "Adam's step size") \
    X(ENSEMBLE, ROM, "ensemble", INT, "0", 0, 1000, "", "Also store this many refits to resampled data, for `predict --band`") \
    X(SEED, ROM, "seed", INT, "0", 0, 9e15, "", "Seed of the initial weights and of resampling") \
    X(TRAIN_SERIES, ROM, "train_series", INT, "", 1, 1e6, "", "Train on the first N series; all but the test series if absent") \
    X(TEST_SERIES, ROM, "test_series", INT, "0", 0, 1e6, "", "Keep the last N series for the comparison alone; 0 compares on all") \
    X(PEERS, ROM, "peers", CHOICE, "dmd", 0, 0, "none|dmd|all", "Peers that `run` trains and reports beside the model") \
    \
    X(CLAIM, PAPER, "claim", TEXT, "", 0, 0, "", "What the paper says of this experiment") \
    X(CLAIM_TEST, PAPER, "claim_test", TEXT, "", 0, 0, "", "The errors and bounds by which we judge it, such as: angle 10, centre 0.006") \
    X(PAPER_FIGURES, PAPER, "figures", TEXT, "", 0, 0, "", "The paper's figures of it, each a number and one of forecast, euler, unconstrained, loss, shapes, perimeter, angle, centre and eigenvalues") \
    X(PAPER_PART, PAPER, "part", CHOICE, "", 0, 0, "reproduction|beyond", "The table of `fsirom paper` that lists this case; none if absent") \
    X(PAPER_LATENT, PAPER, "latent", INT, "", 1, FSI_MAX_LATENT, "", "Size of z under the paper's recipe") \
    X(PAPER_ITERATIONS, PAPER, "iterations", INT, "", 0, 1e8, "", "Its iterations") \
    X(PAPER_LEARNING_RATE, PAPER, "learning_rate", REAL, "", FSI_TINY, 1e3, "", "Its step size") \
    X(ABLATION_SEEDS, PAPER, "ablation_seeds", INT, "0", 0, 1000, "", "Seeds with which to train each ablated cell") \
    \
    X(OUTPUT, COMMAND, "output", TEXT, "", 0, 0, "", "File to write (also -o); its extension picks the format") \
    X(OUT, COMMAND, "out", TEXT, "", 0, 0, "", "Folder to write; under out/ if absent") \
    X(CASE_FOLDER, COMMAND, "case", TEXT, "", 0, 0, "", "Case folder that gives the structure and the [rom] keys") \
    X(CASES, COMMAND, "cases", TEXT, "", 0, 0, "", "Folder of cases to use instead of the shipped ones") \
    X(SEEDS, COMMAND, "seeds", INT, "", 1, 1000, "", "Seeds over which the paper's recipe is judged; 3 if absent") \
    X(FROM, COMMAND, "from", TEXT, "", 0, 0, "", "What to start from: data for `predict`; a shipped case's name, or a case folder, for `new`") \
    X(VARY, COMMAND, "vary", TEXT, "", 0, 0, "", "section.key=V1,V2,...: a key and its values; repeat the flag for a grid") \
    X(PARAMETER, COMMAND, "parameter", TEXT, "", 0, 0, "", "NAME=V1,V2,...: for `train`, a value for each file; for `predict`, one value, or a list or FROM:TO:COUNT for a response curve. Repeat the flag for more parameters") \
    X(PREFIX, COMMAND, "prefix", TEXT, "model", 0, 0, "", "Start of the C names, so that one program can hold several models") \
    X(FORECAST_STEPS, COMMAND, "steps", INT, "", 0, 1e15, "", "Model steps to run; through the data's times if absent") \
    X(WARMUP, COMMAND, "warmup", INT, "0", 0, 1e9, "", "Fit the initial state to the first K samples") \
    X(BAND, COMMAND, "band", REAL, "", 0.01, 0.999, "", "Also write FILE.lower and FILE.upper, meant to hold this share of the truth") \
    X(TEST_AFTER, COMMAND, "train_steps", INT, "", 0, 1e15, "", "Samples 0 to N were training data; taken from the forecast if absent") \
    X(JSON, COMMAND, "json", FLAG, "no", 0, 0, "", "Print JSON") \
    X(REPORT, COMMAND, "report", TEXT, "", 0, 0, "", "Write an HTML report") \
    X(SHOWN_FIELD, COMMAND, "field", CHOICE, "vorticity", 0, 0, "vorticity|speed|pressure", "Field to draw behind the bodies") \
    X(INSTANT, COMMAND, "time", REAL, "", -FSI_HUGE, FSI_HUGE, "", "Instant of a still picture; the last if absent") \
    X(COLOUR_RANGE, COMMAND, "range", REAL, "", FSI_TINY, FSI_HUGE, "", "Value that gets the strongest colour; from the field if absent") \
    X(HISTORY, COMMAND, "history", TEXT, "", 0, 0, "", "CSV file for the position of each body, the force on it, and the probes") \
    X(RESUME, COMMAND, "resume", FLAG, "no", 0, 0, "", "Go on from the last checkpoint, or from the start if there is none") \
    X(ALLOW_SCRIPTS, COMMAND, "allow_scripts", FLAG, "no", 0, 0, "", "Let the case's .m and .py files run, with all your rights; FSIROM_ALLOW_SCRIPTS=1 does the same") \
    X(COLUMNS, COMMAND, "columns", TEXT, "", 0, 0, "", "Columns to use: names, or numbers from 1 without the time, separated by commas") \
    X(TIME_COLUMN, COMMAND, "time_column", TEXT, "", 0, 0, "", "Name of the time column, in place of the one that the reader chooses") \
    X(SAMPLE_TIME, COMMAND, "sample_time", REAL, "", FSI_TINY, FSI_HUGE, "", "Time between the rows of data that have no time column") \
    X(SHEET, COMMAND, "sheet", TEXT, "", 0, 0, "", "Name of the sheet of an .xlsx file; the first if absent") \
    X(TIME_FROM, COMMAND, "time_from", REAL, "", -FSI_HUGE, FSI_HUGE, "", "Leave out earlier samples") \
    X(TIME_TO, COMMAND, "time_to", REAL, "", -FSI_HUGE, FSI_HUGE, "", "Leave out later samples") \
    X(SEPARATOR, COMMAND, "separator", CHOICE, "auto", 0, 0, "auto|comma|semicolon|tab|space", "Field separator of a CSV file") \
    X(DECIMAL, COMMAND, "decimal", CHOICE, "auto", 0, 0, "auto|point|comma", "Its decimal mark") \
    X(MISSING, COMMAND, "missing", CHOICE, "auto", 0, 0, "auto|skip|refuse", "What to do with NaN; auto skips it in measurements and refuses it where the force is given") \
    X(AS_POINTS, COMMAND, "as_points", CHOICE, "auto", 0, 0, "auto|no|yes", "Whether the columns are x1, y1, x2, y2, ... of points in a plane") \
    X(PICK_SERIES, COMMAND, "series", INT, "", 1, 1e9, "", "Use this series alone, counted from 1") \
    X(THREADS, COMMAND, "threads", INT, "", 1, 1024, "", "Threads to use; all cores if absent") \
    X(ALL_SEEDS, COMMAND, "seed", INT, "", 0, 9e15, "", "Sets fom.seed and rom.seed") \
    X(SET, COMMAND, "set", TEXT, "", 0, 0, "", "section.key=value: override any key of a case") \
    X(QUIET, COMMAND, "quiet", FLAG, "no", 0, 0, "", "Show no progress") \
    X(HELP, COMMAND, "help", FLAG, "no", 0, 0, "", "Show this text")
// clang-format on

#endif
