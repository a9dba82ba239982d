"""The two discretisations of the fluid and the concentration, in NumPy, from their formulas.

Fields are indexed [y, x], and `axis` is 0 for x and 1 for y."""
import numpy as np
from scipy.interpolate import BSpline


def shifted(g, k, axis):
    """g at the node k further along the axis."""
    return np.roll(g, -k, 1 - axis)


def peskin(r):
    r = np.abs(r)
    inner = (3 - 2 * r + np.sqrt(np.abs(1 + 4 * r - 4 * r * r))) / 8
    outer = (5 - 2 * r - np.sqrt(np.abs(-7 + 12 * r - 4 * r * r))) / 8
    return np.where(r < 1, inner, np.where(r < 2, outer, 0))


def b_spline(degree):
    spline = BSpline.basis_element(np.arange(degree + 2) - (degree + 1) / 2, extrapolate=False)
    return lambda r: np.nan_to_num(spline(r))


class Collocated:
    """IB2d's scheme: centred differences and Peskin's kernel."""

    def __init__(self, cells, box):
        self.cells, self.h = np.array(cells), np.array(box) / cells
        self.angles = np.meshgrid(*(2 * np.pi * np.arange(n) / n for n in cells))

    def offset(self, component, axis):
        return 0

    def kernel(self, component, axis):
        return peskin

    def nodes(self, component):
        return np.meshgrid(*((np.arange(self.cells[axis]) + self.offset(component, axis))
                             * self.h[axis] for axis in (0, 1)))

    def weights(self, X, component):
        """W[point, y, x]"""
        def along(axis):
            n = self.cells[axis]
            r = np.arange(n) + self.offset(component, axis) - X[:, axis, None] / self.h[axis]
            return self.kernel(component, axis)(r - n * np.round(r / n))

        return along(1)[:, :, None] * along(0)[:, None, :]

    def interpolate(self, u, X):
        return np.column_stack([np.tensordot(self.weights(X, c), u[c]) for c in range(len(u))])

    def spread(self, F, X):
        return np.array([np.tensordot(F[:, c], self.weights(X, c), 1)
                         for c in range(F.shape[1])]) / self.h.prod()

    def to_velocity_nodes(self, g, component):
        return g

    def to_corners(self, u):
        return u

    def pressure_at_corners(self, p):
        return p

    def difference(self, g, axis):
        return (shifted(g, 1, axis) - shifted(g, -1, axis)) / (2 * self.h[axis])

    def second_difference(self, g, axis):
        return (shifted(g, 1, axis) - 2 * g + shifted(g, -1, axis)) / self.h[axis] ** 2

    def laplacian(self, u):
        return np.array([sum(self.second_difference(g, axis) for axis in (0, 1)) for g in u])

    def advection(self, u):
        return np.array([sum(u[axis] * self.difference(g, axis) for axis in (0, 1)) for g in u])

    def gradient_symbol(self):
        return np.array([1j * np.sin(self.angles[axis]) / self.h[axis] for axis in (0, 1)])

    def vorticity(self, u):
        return self.difference(u[1], 0) - self.difference(u[0], 1)

    def solve(self, r, viscosity):
        """u and q, with (1 - viscosity lap) u + grad q = r and div u = 0."""
        G, r = self.gradient_symbol(), np.fft.fft2(r)
        size = (np.abs(G) ** 2).sum(0)
        q = (G.conj() * r).sum(0) / np.where(size < 1e-18, np.inf, size)
        A = 1 + viscosity * sum((2 * np.sin(self.angles[k] / 2) / self.h[k]) ** 2 for k in (0, 1))
        return np.fft.ifft2((r - G * q) / A).real, np.fft.ifft2(q).real


class Staggered(Collocated):
    """The conservative scheme: u at (i, j + 1/2), v at (i + 1/2, j), and B-splines."""

    def offset(self, component, axis):
        return 0 if component == axis else 0.5

    def kernel(self, component, axis):
        return b_spline(3 if component == axis else 2)

    def to_velocity_nodes(self, g, component):
        return (g + shifted(g, 1, 1 - component)) / 2

    def to_corners(self, u):
        return np.array([(u[c] + shifted(u[c], -1, 1 - c)) / 2 for c in (0, 1)])

    def pressure_at_corners(self, p):
        p = (p + shifted(p, -1, 0)) / 2
        return (p + shifted(p, -1, 1)) / 2

    def difference(self, g, axis):
        return (g - shifted(g, -1, axis)) / self.h[axis]

    def advection(self, u):
        """div(u u), from the fluxes at the centres and at the corners of the cells."""
        corners = self.to_corners(u).prod(0)
        return np.array([self.difference(((u[c] + shifted(u[c], 1, c)) / 2) ** 2, c)
                         + self.difference(shifted(corners, 1, 1 - c), 1 - c) for c in (0, 1)])

    def gradient_symbol(self):
        return np.array([(1 - np.exp(-1j * self.angles[axis])) / self.h[axis] for axis in (0, 1)])


def upwind_slope(C, u, axis, h):
    return np.where(u > 0, C - shifted(C, -1, axis), shifted(C, 1, axis) - C) / h


def weno_slope(C, u, axis, h):
    """As IB2d has it: the same indicators for both signs, and its own third one."""
    c = {k: shifted(C, k, axis) for k in range(-3, 4)}
    d = {k: (c[k + 1] - c[k]) / h for k in range(-3, 3)}
    S = np.array([2 * d[-3] - 7 * d[-2] + 11 * d[-1], -d[-2] + 5 * d[-1] + 2 * d[0],
                  2 * d[-1] + 5 * d[0] - d[1], 11 * d[0] - 7 * d[1] + 2 * d[2]]) / 6
    slopes = [c[-2] - 4 * c[-1] + 3 * c[0], c[-1] - c[1], c[0] - 4 * c[1] + 3 * c[2]]
    b = np.array([13 / 12 * (c[k - 1] - 2 * c[k] + c[k + 1]) ** 2 + slopes[k + 1] ** 2 / 4
                  for k in (-1, 0, 1)])

    def blend(ideal, candidates):
        weights = np.array(ideal)[:, None, None] / (1e-6 + b) ** 2
        return (weights * candidates).sum(0) / weights.sum(0)

    return np.where(u > 0, blend([0.1, 0.6, 0.3], S[:3]), blend([0.3, 0.6, 0.1], S[1:]))
