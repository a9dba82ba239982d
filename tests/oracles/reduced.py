"""The reduced models of docs/method.md, in NumPy, from the datasets of a model's file."""
import h5py
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import root

from oracles.fibres import minus_gradient


def text(attribute):
    return attribute.decode() if isinstance(attribute, bytes) else attribute


def spring_energy(table, x):
    a, b = table[:, :2].astype(int).T
    k, rest, alpha = table[:, 2:].T
    points = x.reshape(-1, 2)
    return np.sum(k / 2 * (np.linalg.norm(points[b] - points[a], axis=1) - rest) ** (alpha + 1))


def bending_energy(table, x):
    p, q, r = (x[0::2] + 1j * x[1::2])[table[:, :3].astype(int).T]
    return np.sum(table[:, 3] * (1 - np.cos(np.angle((r - q) / (q - p)) - table[:, 4])))


def learned_energy(table, x):
    rank, nonlinear, monomials = table[0, :3].astype(int)
    exponents, A, rest, coefficients = np.split(
        table[0, 3:], np.cumsum([monomials * nonlinear, rank * len(x), len(x)]))
    y = A.reshape(rank, -1) @ (x - rest)
    t = (y / np.sqrt(1 + y * y / 4))[:nonlinear]
    P = np.zeros(rank)
    P[:nonlinear] = ((t ** exponents.reshape(monomials, nonlinear)).prod(1)
                     @ coefficients.reshape(monomials, nonlinear))
    return np.sum(y * y * np.exp(P)) / 2


ENERGIES = dict(springs=spring_energy, bending=bending_energy, learned=learned_energy,
                identity=lambda table, x: x @ x / 2)


class Model:
    def __init__(self, path):
        with h5py.File(path) as file:
            self.w = {name: item[()] for name, item in file.items()
                      if isinstance(item, h5py.Dataset)}
            self.attributes = dict(file.attrs)
            laws = text(file.attrs.get("energy_laws", "")).split()
            self.terms = [(ENERGIES[law], file["energy"].get(f"{k}_table", np.zeros(0))[()])
                          for k, law in enumerate(laws)]
        self.p = len(self.w["D"])

    def energy(self, x):
        return sum(law(table, x) for law, table in self.terms)

    def force(self, x):
        return minus_gradient(self.energy, x)

    def operator(self, z, x):
        """D + S"""
        D = self.w["D"]
        if "damping" in self.w:
            v = (z @ z / 2 + self.energy(x)) / self.attributes["damping_energy"] + 1e-4
            D = D - self.w["damping"] @ [v ** 0.5, v, v ** -0.5]
        return np.diag(D) + self.w["S"]

    def coupling(self, x):
        if "R" in self.w:
            return self.w["R"]
        points = x.reshape(-1, 2)
        xi, eta = (points - points.mean(0)).T / self.attributes["flow_length"]
        fields = [np.column_stack([b * xi ** (n - b) * eta ** max(b - 1, 0),
                                   -(n - b) * xi ** max(n - b - 1, 0) * eta ** b]).ravel()
                  for n in range(1, int(self.attributes["flow_degree"]) + 1) for b in range(n + 1)]
        return self.w["B"] @ fields

    def discrete_gradient(self, z, x):
        W, R = self.operator(z, x), self.coupling(x + self.coupling(x).T @ z / 2)

        def residual(m):
            change = R.T @ m
            f = self.force(x + change / 2)
            defect = self.energy(x + change) - self.energy(x) + f @ change
            return W @ m + R @ f - defect * m / (m @ m) - 2 * (m - z)

        m = root(residual, z + R @ self.force(x) / 2, tol=1e-13).x
        x = x + R.T @ m
        return 2 * m - z, x + self.w.get("leak", 0) * self.force(x)

    def linearised_midpoint(self, z, x):
        R, h = self.w["R"], 1e-4 / np.linalg.norm(self.w["R"], axis=1)
        JRt = np.array([(self.force(x + e * row) - self.force(x - e * row)) / (2 * e)
                        for e, row in zip(h, R)]).T
        w = np.linalg.solve(np.eye(self.p) - self.operator(z, x) / 2 - R @ JRt / 4,
                            2 * z + R @ self.force(x))
        return w - z, x + R.T @ w / 2 + self.w.get("drift", 0)

    def rates(self, state):
        (z, x), R = np.split(state, [self.p]), self.w["R"]
        return np.r_[self.operator(z, x) @ z + R @ self.force(x), R.T @ z]

    def forward_euler(self, z, x):
        return np.split(np.r_[z, x] + self.rates(np.r_[z, x]), [self.p])

    def adaptive_ode(self, z, x):
        end = solve_ivp(lambda _, y: self.rates(y), (0, 1), np.r_[z, x], rtol=1e-9, atol=1e-12)
        return np.split(end.y[:, -1], [self.p])

    def hankel_dmd(self, z, x):
        z = self.w["A"] @ z
        return z, self.w["rest"] + self.w["R"].T @ z

    def forecast(self, x, steps):
        step = getattr(self, text(self.attributes["step"]).lower().replace(" ", "_"))
        z, rows = self.w["z_initial"], [x]
        if "gain" in self.w:
            z = z + self.w["gain"] @ (x - self.w["x_initial"])
        for _ in range(steps):
            z, x = step(z, x)
            rows.append(x)
        frame = self.w["drift"] if self.attributes["moving_frame"] else 0
        return np.array(rows) + np.arange(steps + 1)[:, None] * frame
