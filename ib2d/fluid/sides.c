#include "ib2d/fluid/sides.h"

double fsi_inlet_peak(const fsi_inlet *inlet, int c, double time)
{
    return inlet->velocity[c] * fsi_wave_at(inlet->waveform, inlet->frequency * time);
}

double fsi_inlet_profile(const fsi_inlet *inlet, double y)
{
    const double *walls = inlet->walls;
    return walls ? fmax(0, 4 * (walls[1] - y) * (y - walls[0]) / pow(walls[1] - walls[0], 2)) : 1;
}

double fsi_mirror(const fsi_grid *grid, int axis, int end)
{
    const fsi_boundary kind = grid->boundary[axis];
    return kind == FSI_WALL || (kind == FSI_INFLOW && end == 0) ? -1 : 1;
}

static void fill_ghost_columns(const fsi_grid *grid, const fsi_sides *sides, double time, double *v)
{
    const bool enters = sides && grid->boundary[0] == FSI_INFLOW;
    const double peak = enters ? fsi_inlet_peak(&sides->inlet, 1, time) : 0,
                 far = fsi_mirror(grid, 0, 1);
    for (long j = 0; j < grid->ny; j++) {
        double *row = fsi_field_row(grid, v, j);
        const bool is_open = enters && peak != 0 && (j > 0 || !fsi_is_bounded(grid, 1));
        row[-1] =
            (is_open ? 2 * peak * fsi_inlet_profile(&sides->inlet, fsi_node(grid, 1, 1, j)) : 0) -
            row[0];
        row[grid->nx] = far * row[grid->nx - 1];
    }
}

static void fill_ghost_rows(const fsi_grid *grid, const fsi_sides *sides, double *u)
{
    for (int end = 0; end < 2; end++) {
        const double *inner = fsi_field_row(grid, u, end ? grid->ny - 1 : 0),
                     mirror = fsi_mirror(grid, 1, end), speed = sides ? sides->wall_speed[end] : 0;
        double *ghost = fsi_field_row(grid, u, end ? grid->ny : -1);
        for (long i = -1; i <= grid->nx; i++)
            ghost[i] = mirror * inner[i] + 2 * speed;
    }
}

void fsi_fill_ghosts(const fsi_grid *grid, const fsi_sides *sides, double time, double *const u[2])
{
    if (fsi_is_bounded(grid, 0)) {
        fill_ghost_columns(grid, sides, time, u[1]);
    } else {
        fsi_wrap_field(grid, u[0]);
        fsi_wrap_field(grid, u[1]);
    }
    if (fsi_is_bounded(grid, 1))
        fill_ghost_rows(grid, sides, u[0]);
}

static void clear_row(const fsi_grid *grid, double *field, long j)
{
    fsi_zero(grid->nx + 2, fsi_field_row(grid, field, j) - 1);
}

void fsi_fold_ghosts(const fsi_grid *grid, double *const f[2])
{
    const long nx = grid->nx, ny = grid->ny;
    for (int end = 0; fsi_is_bounded(grid, 1) && end < 2; end++) {
        const long ghost = end ? ny : -1;
        fsi_axpy(nx, fsi_mirror(grid, 1, end), fsi_field_row(grid, f[0], ghost),
                 fsi_field_row(grid, f[0], end ? ny - 1 : 0));
        clear_row(grid, f[0], ghost);
        clear_row(grid, f[1], end ? ny : 0);
    }
    for (long j = 0; fsi_is_bounded(grid, 0) && j < ny; j++) {
        double *fx = fsi_field_row(grid, f[0], j), *fy = fsi_field_row(grid, f[1], j);
        fy[0] += fsi_mirror(grid, 0, 0) * fy[-1];
        fy[nx - 1] += fsi_mirror(grid, 0, 1) * fy[nx];
        fx[0] = fx[nx] = fy[-1] = fy[nx] = 0;
    }
}

void fsi_close_sides(const fsi_grid *grid, const fsi_sides *sides, double time, double *const u[2])
{
    const bool enters = sides && grid->boundary[0] == FSI_INFLOW;
    const double peak = enters ? fsi_inlet_peak(&sides->inlet, 0, time) : 0;
    for (long j = 0; fsi_is_bounded(grid, 0) && j < grid->ny; j++) {
        double *row = fsi_field_row(grid, u[0], j);
        row[0] = enters ? peak * fsi_inlet_profile(&sides->inlet, fsi_node(grid, 0, 1, j)) : 0;
        row[grid->nx] = enters ? row[grid->nx] : 0;
    }
    for (int end = 0; fsi_is_bounded(grid, 1) && end < 2; end++)
        clear_row(grid, u[1], end ? grid->ny : 0);
}
