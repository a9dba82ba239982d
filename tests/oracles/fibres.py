"""The force laws of the structure files, in NumPy, from their formulas.

Each law takes a Moment and the rows of its file, with points counted from 0, and adds to `F`."""
from dataclasses import dataclass

import numpy as np


@dataclass
class Moment:
    """What the laws see: the positions at the start of the step and at its last two half steps."""
    X: np.ndarray
    H: np.ndarray
    H_old: np.ndarray
    F: np.ndarray
    box: np.ndarray
    dt: float

    def image(self, d):
        return d - self.box * np.round(d / self.box)

    def edge(self, a, b):
        return self.image(self.H[int(b)] - self.H[int(a)])

    def length_and_direction(self, a, b):
        length = np.linalg.norm(self.edge(a, b))
        return length, self.edge(a, b) / length

    def velocity(self, a):
        return (self.H[int(a)] - self.H_old[int(a)]) / self.dt

    def add(self, *points_and_forces):
        for a, force in zip(points_and_forces[::2], points_and_forces[1::2]):
            self.F[int(a)] += force


def spring(m, a, b, k, rest, alpha=1):
    length, e = m.length_and_direction(a, b)
    T = (alpha + 1) / 2 * k * (length - rest) ** alpha * e
    m.add(a, T, b, -T)


def damped_spring(m, a, b, k, rest, beta):
    spring(m, a, b, k, rest)
    m.add(a, -beta * m.velocity(a), b, beta * m.velocity(a))


def beam(m, p, q, r, k, C, ends=1):
    """IB2d's published law has ends = -1."""
    A, B = m.edge(p, q), m.edge(q, r)
    G = k * (B[0] * A[1] - B[1] * A[0] - C)
    P, Q = G * np.array([-B[1], B[0]]), G * np.array([-A[1], A[0]])
    m.add(p, ends * P, r, ends * Q, q, -P - Q)


def noninvariant_beam(m, p, q, r, k, Cx, Cy):
    T = k * (m.edge(q, r) - m.edge(p, q) - [Cx, Cy])
    m.add(p, -T, q, 2 * T, r, -T)


def muscle(m, a, b, rest, sigma, hill_a, hill_b, F_max):
    """With the usual length-tension and force-velocity curves, fully active."""
    length, e = m.length_and_direction(a, b)
    v = abs(length - np.linalg.norm(m.image(m.H_old[int(b)] - m.H_old[int(a)]))) / m.dt
    T = np.exp(-((length / rest - 1) / sigma) ** 2) * (hill_b * F_max - hill_a * v) / (v + hill_b)
    m.add(a, T * e, b, -T * e)


def three_element_muscle(m, a, b, rest, sigma, hill_a, hill_b, F_max, k, alpha):
    """For a hook that gives F_m = F_max, z = 1, c_P = 0.7 and A = 0.2."""
    length, e = m.length_and_direction(a, b)
    tension = F_max - 0.2 * k * length + 0.7 * (alpha + 1) / 2 * k * (length - rest) ** alpha
    T = tension * e + m.velocity(a)
    m.add(a, T, b, -T)


def turning_angles(x):
    z = x[:, 0] + 1j * x[:, 1]
    return np.angle((np.roll(z, -1) - z) / (z - np.roll(z, 1)))


def bending_energy(x, rest_shape, sigma):
    return sigma * np.sum(1 - np.cos(turning_angles(x) - turning_angles(rest_shape)))


def minus_gradient(energy, x, h=1e-4):
    """By differences of fourth order."""
    def slope(e):
        return (8 * (energy(x + h * e) - energy(x - h * e))
                - energy(x + 2 * h * e) + energy(x - 2 * h * e)) / (12 * h)

    return -np.array([slope(e.reshape(x.shape)) for e in np.eye(x.size)]).reshape(x.shape)


def porous_slip(m, rows, spacing):
    """The tangent is the slope of the quartic through five lines of the file."""
    slip = np.zeros_like(m.F)
    for j, (a, permeability, stencil) in enumerate(rows):
        offsets = np.arange(5) - 2 - int(stencil)
        near = m.image(m.X[[int(rows[j + k][0]) for k in offsets]] - m.X[int(a)])
        tangent = np.polyfit(offsets, near, 4)[-2] / spacing
        size = np.linalg.norm(tangent)
        normal = np.array([tangent[1], -tangent[0]]) / size
        slip[int(a)] = permeability * (m.F[int(a)] @ normal) * normal / size
    return slip


class Ghosts:
    """The particles that carry the mass of mass points."""

    def __init__(self, rows, X, gravity):
        self.rows, self.gravity = rows, gravity
        self.Y = X[[int(row[0]) for row in rows]]
        self.V = np.zeros_like(self.Y)

    def act(self, m):
        for (a, k, mass), Y, V in zip(self.rows, self.Y, self.V):
            T = k * m.image(Y + m.dt / 2 * V - m.H[int(a)])
            acceleration = self.gravity - T / mass
            m.add(a, T)
            Y += m.dt * (V + m.dt / 2 * acceleration)
            V += m.dt * acceleration


class Bonds:
    """Springs that form between cells that come near, and break under too great a force."""

    def __init__(self, rows):
        first, self.reach, self.k, self.fracture, *counts = np.ravel(rows)
        ends = (first + np.cumsum([0, *counts])).astype(int)
        self.cells = [np.arange(a, b) for a, b in zip(ends, ends[1:])]
        self.bonds = {}

    def act(self, m):
        H = m.H % m.box
        centres = [(H[cell[0]] + H[cell[len(cell) // 2]]) / 2 for cell in self.cells]

        def nearest(i, j):
            return self.cells[i][np.linalg.norm(H[self.cells[i]] - centres[j], axis=1).argmin()]

        for i, j in zip(*np.triu_indices(len(self.cells), 1)):
            if (i, j) in self.bonds:
                a, b, rest = self.bonds[i, j]
                if (self.k * (m.length_and_direction(a, b)[0] - rest)) ** 2 >= self.fracture:
                    del self.bonds[i, j]
                else:
                    spring(m, a, b, self.k, rest)
            elif np.linalg.norm(centres[i] - centres[j]) < self.reach:
                a, b = nearest(i, j), nearest(j, i)
                self.bonds[i, j] = a, b, m.length_and_direction(a, b)[0]
