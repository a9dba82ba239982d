"""The time step of docs/solver.md, in NumPy. It shares nothing with the C."""
from functools import partial

import numpy as np

from oracles import fibres
from oracles.grids import Collocated, Staggered, upwind_slope, weno_slope

WAVES = dict(steady=lambda turns: 1, sine=lambda turns: np.sin(2 * np.pi * turns),
             pulse=lambda turns: abs(np.sin(2 * np.pi * turns)), ramp=np.tanh)


class Simulation:
    """`tables` has the rows of each structure file, and `keys` those of [fom]."""

    def __init__(self, points, tables, keys, buoyancy=None):
        self.tables, self.keys, self.buoyancy = tables, keys, buoyancy
        self.box, cells = np.array([keys["Lx"], keys["Ly"]]), [keys["Nx"], keys["Ny"]]
        self.mu, self.rho, self.dt, self.time = keys["mu"], keys["rho"], keys["dt"], 0
        self.corners = Collocated(cells, self.box)
        self.grid = self.corners if keys["scheme"] == "ib2d" else Staggered(cells, self.box)
        self.spacing = self.grid.h.min() / 2
        self.X = self.H = self.first = np.array(points)
        self.seepage = np.zeros_like(self.X)
        self.tracers = np.array(tables.get("tracer", np.zeros((0, 2))))
        self.C = tables.get("concentration")
        down = np.array([keys.get("x_gravity_vec_comp", 0), keys.get("y_gravity_vec_comp", 0)])
        self.actors = [fibres.Ghosts(tables.get("mass", []), self.X,
                                     9.80665 * down / (np.linalg.norm(down) or 1))]
        if "coagulation" in tables:
            self.actors.append(fibres.Bonds(tables["coagulation"]))
        self.start_flow()

    def start_flow(self):
        ones = np.ones_like(self.grid.nodes(0))
        self.u = ones * np.reshape(self.keys.get("flow_velocity", [0, 0]), (2, 1, 1))
        self.steady = ones * np.reshape(self.keys.get("body_force", [0, 0]), (2, 1, 1))
        if self.keys.get("initial_flow") == "taylor_green":
            (x, y), (xv, yv) = (2 * np.pi * np.array(self.grid.nodes(c)) / self.box[:, None, None]
                                for c in (0, 1))
            self.u += self.keys["vortex_speed"] * np.array(
                [np.sin(x) * np.cos(y), -self.box[1] / self.box[0] * np.cos(xv) * np.sin(yv)])
        if self.keys.get("initial_flow") == "shear":
            height = self.box[1]
            above_trough = (self.grid.nodes(0)[1] - height / 4) % height
            U = self.keys["shear_rate"] * (height / 4 - np.abs(above_trough - height / 2))
            self.u[0] += U
            self.steady[0] -= self.mu * self.grid.second_difference(U, 1)

    def weights(self, X):
        if "geo_connect" not in self.tables:
            return np.full((len(X), 1), self.spacing)
        weights = np.zeros((len(X), 1))
        for a, b in self.tables["geo_connect"]:
            d = X[b] - X[a]
            weights[a] += np.linalg.norm(d - self.box * np.round(d / self.box)) / 2
        return weights

    def drive(self, name):
        phase = np.sin(2 * np.pi * self.keys.get(name + "_frequency", 1) * self.time)
        return phase * np.array(self.keys.get(name + "_amplitude", 0))

    def structure_forces(self, m):
        """Returns the poroelastic velocity."""
        rows = self.tables.get
        for a, b, k, rest, *alpha in rows("spring", []):
            fibres.spring(m, a, b, k, rest * (1 + self.drive("rest_length")), *alpha)
        for row in rows("nonInv_beam", []):
            fibres.noninvariant_beam(m, *row)
        seepage = np.zeros_like(m.F)
        for a, c in rows("poroelastic", []):
            seepage[a] = m.F[a] / (self.mu * c)
        ends = -1 if self.keys.get("beam_law") == "ib2d" else 1
        for name, law in (("d_spring", fibres.damped_spring), ("muscle", fibres.muscle),
                          ("beam", partial(fibres.beam, ends=ends)),
                          ("3_muscle", fibres.three_element_muscle)):
            for row in rows(name, []):
                law(m, *row)
        for a, k in rows("target", []):
            m.add(a, k * m.image(self.first[a] + self.drive("target") - m.H[a]))
        if "bending" in self.keys:
            m.F += fibres.minus_gradient(
                lambda x: fibres.bending_energy(x, self.first, self.keys["bending"]), m.H)
        for actor in self.actors:
            actor.act(m)
        return seepage

    def inflow(self, c):
        keys, (x, y) = self.keys, self.grid.nodes(c)
        x0, x1, y0, y1 = keys["inflow_box"]
        low, high = keys["inflow_walls"]
        U = (keys["inflow_velocity"][c] * np.maximum(0, 4 * (high - y) * (y - low))
             / (high - low) ** 2 * WAVES[keys["inflow_wave"]](keys["inflow_frequency"] * self.time))
        stiffness = keys.get("inflow_stiffness", self.rho / (2 * self.dt))
        return -stiffness * (self.u[c] - U) * ((x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1))

    def fluid_forces(self):
        f = self.steady.copy()
        for c in (0, 1):
            at_nodes = partial(self.grid.to_velocity_nodes, component=c)
            if "brinkman" in self.tables:
                f[c] -= self.mu * at_nodes(self.tables["brinkman"]) * self.u[c]
            if self.buoyancy is not None:
                f[c] += self.rho * self.buoyancy[c] * at_nodes(self.C) * np.tanh(20 * self.time)
            if "inflow_box" in self.keys:
                f[c] += self.inflow(c)
        return f

    def advance_concentration(self):
        keys, u = self.keys, self.grid.to_corners(self.u)
        slope = weno_slope if keys.get("advection") else upwind_slope

        def rate(C, axis):
            return (keys["kDiff"] * self.corners.second_difference(C, axis)
                    - u[axis] * slope(C, u[axis], axis, self.grid.h[axis]))

        if not keys.get("advection") and not keys.get("source"):
            swept = self.C + self.dt * rate(self.C, 0)
            return swept + self.dt * rate(swept, 1)
        c = self.corners.interpolate([self.C], self.X)
        g = keys.get("k_source", 0) * [0, 1, keys.get("c_inf", 0) - c, c][keys.get("source", 0)]
        source = self.corners.spread(g * self.weights(self.X), self.X)[0]
        return self.C + self.dt * (rate(self.C, 0) + rate(self.C, 1) + source)

    def step(self):
        grid, dt, rho, u = self.grid, self.dt, self.rho, self.u
        H = self.X + dt / 2 * (grid.interpolate(u, self.X) + self.seepage)
        m = fibres.Moment(self.X, H, self.H, np.zeros_like(H), self.box, dt)
        self.seepage = self.structure_forces(m)
        slip = fibres.porous_slip(m, self.tables.get("porous", []), self.spacing)
        f = grid.spread(m.F * self.weights(H), H) + self.fluid_forces()
        viscosity = self.mu * dt / (2 * rho)
        half, _ = grid.solve(u + dt / 2 * (f / rho - grid.advection(u)), viscosity)
        new, q = grid.solve(u + dt * (f / rho - grid.advection(half))
                            + viscosity * grid.laplacian(u), viscosity)
        if self.C is not None:
            self.C = self.advance_concentration()
        self.X = self.X + dt * (grid.interpolate(half, H) + self.seepage + slip)
        self.tracers = self.tracers + dt * grid.interpolate(half, self.tracers)
        self.u, self.H, self.F, self.pressure = new, H, m.F, rho * q / dt
        self.time += dt
