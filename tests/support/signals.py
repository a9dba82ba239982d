"""Records with known answers, from their differential equations."""
import numpy as np
from scipy.integrate import solve_ivp

from product import fsirom, load, save_csv


def solve(slope, t, start):
    return solve_ivp(slope, (t[0], t[-1]), start, t_eval=t, rtol=1e-9, atol=1e-11).y.T


def hopf(t, growth=0.15, turn=2.0, start=0.05, phase=0.0):
    """w' = (growth - |w|^2 + i turn) w, whose cycle has the radius sqrt(growth), seen through
    x = Re w + |w|^2 and y = Im w + Re w^2."""
    radius = np.sqrt(growth / (1 + (growth / start ** 2 - 1) * np.exp(-2 * growth * t)))
    w = radius * np.exp(1j * (turn * t + phase))
    return np.column_stack([w.real + radius ** 2, w.imag + (w ** 2).real])


def multisine(seed, size=1.0):
    random = np.random.default_rng(seed)
    rates, phases = random.uniform(0.1, 2.5, 25), random.uniform(0, 2 * np.pi, 25)
    return lambda t: size / 8 * np.sin(np.multiply.outer(t, rates) + phases).sum(-1)


def driven(path, seed, samples=1200, cubic=0.5, stiffness=1.0, size=1.0):
    """x'' + 0.3 x' + stiffness x + cubic x^3 = u, at about twelve samples to a period."""
    t, u = np.arange(samples) * 0.5, multisine(seed, size)
    x = solve(lambda s, y: [y[1], u(s) - 0.3 * y[1] - stiffness * y[0] - cubic * y[0] ** 3], t,
              [0, 0])[:, :1]
    return save_csv(path, t, np.column_stack([u(t), x]), "u,x"), x


def normalised(forecast, truth):
    return np.linalg.norm(forecast - truth) / np.linalg.norm(truth - truth.mean(0))


def forecast(folder, *flags):
    """By folder/m.h5: the values, and the warnings."""
    done = fsirom("predict", folder / "m.h5", "-o", folder / "f.nc", *flags)
    return load(folder / "f.nc")[0], done.stderr


def train(folder, *arguments):
    """To folder/m.h5."""
    return fsirom("train", *arguments, "-o", folder / "m.h5")
