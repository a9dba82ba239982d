"""Measurements that the tests bound and that `./run bench` prints for the manual."""
import time

import numpy as np
from scipy.integrate import solve_ivp

from product import fsirom, load, measure, read_csv, reference, save_csv, simulate, CASES
from signals import forecast, normalised

# (mu, tension, rho): the roots of the dispersion relation in docs/validation.md.
WAVES = {(0.1, 1, 1): 8.6039, (0.1, 5, 1): 21.3584, (0.5, 2, 10): 3.7590}
# Area fraction: F / (mu U), from Sangani and Acrivos (1982).
ARRAYS = {0.05: 15.56, 0.1: 24.83, 0.2: 51.53, 0.3: 102.90}
# Folder: delay of the error measure, warm-up, flags.
RECORDS = {"sloshing": (5, 25, ["--time-from", 1]), "single_pendulum": (1, 25, []),
           "double_pendulum": (1, 25, []), "resonant_beam": (94, 94, [])}


def order_in_space(out, scheme):
    coarse, fine = (measure("taylor_green", out, scheme=scheme, Nx=n, Ny=n) for n in (32, 64))
    return np.log2(coarse["velocity_error"] / fine["velocity_error"]), fine["divergence"]


def order_in_time(out, scheme):
    """Points that the vortex carries, with the step halved twice on one grid."""
    ends = [simulate(CASES / "taylor_green", out, scheme=scheme, Nx=32, Ny=32, shape="ring",
                     radius=0.2, steps=n, dt=0.2 / n)[-1] for n in (40, 80, 160)]
    return np.log2(np.linalg.norm(ends[0] - ends[1]) / np.linalg.norm(ends[1] - ends[2]))


def fibre_frequencies(out, scheme, wave):
    mu, tension, rho = wave
    return [measure("fibre_wave", out, scheme=scheme, mu=mu, tension=tension, rho=rho, Nx=n, Ny=n,
                    dt=0.2 / n / WAVES[wave], steps=50 * n)["frequency"] for n in (32, 64, 128)]


def array_drags(out, scheme, fraction):
    return [measure("cylinder_array", out, scheme=scheme, radius=(fraction / np.pi) ** 0.5, Nx=n,
                    Ny=n, steps=2000)["drag"] for n in (32, 64, 128)]


def extrapolated(values):
    """To h = 0 from h, h/2 and h/4, with terms in h and h squared."""
    return (values[0] - 6 * values[1] + 8 * values[2]) / 3


def record_errors(out, name, method, warmups=None):
    """The normalised mean trajectory error on a laboratory's test run."""
    folder = reference("measured") / name
    delay, warmup, flags = RECORDS[name]
    test = next(folder.glob("test*"))
    fsirom("train", *sorted(folder.glob("train*")), "-o", out / "m.h5", "--method", method, *flags)
    fsirom("convert", test, "-o", out / "truth.nc", *flags)
    truth = load(out / "truth.nc")[0]

    def stacked(x):
        return np.linalg.norm(np.hstack([x[k:len(x) - delay + 1 + k]
                              for k in range(delay)]), axis=1)

    errors = []
    for count in warmups or [warmup]:
        fsirom("predict", out / "m.h5", "--from", test, "-o", out / "f.nc", "--warmup", count,
               *flags)
        size = stacked(truth - (truth.mean(0) if delay == 1 else 0)).max()
        errors.append(stacked(load(out / "f.nc")[0] - truth).mean() / size)
    return errors


def duffing(path, random, start, cubic=0.4):
    """20 periods of x'' + 0.03 x' + x + cubic x^3 = 0, offset, at uneven times and with noise."""
    t = np.cumsum(random.uniform(0.1, 0.3, 630))
    x = solve_ivp(lambda _, y: [y[1], -0.03 * y[1] - y[0] - cubic * y[0] ** 3], (t[0], t[-1]),
                  start, t_eval=t, rtol=1e-9, atol=1e-11).y[0]
    return save_csv(path, t, 3 + x + 0.01 * random.standard_normal(len(t))), x


def oscillator_trial(out, seed, cubic=0.4):
    """The relative error from a new start, and the share of it inside the 90% band."""
    random = np.random.default_rng(seed)
    files = [duffing(out / f"{k}.csv", random, start, cubic)[0]
             for k, start in enumerate([(1.2, 0), (-0.3, 0.8)])]
    test, truth = duffing(out / "test.csv", random, random.uniform(0.4, 0.7, 2), cubic)
    fsirom("train", *files, "-o", out / "m.h5", "--ensemble", 16)
    fsirom("predict", out / "m.h5", "--from", test, "-o", out / "f.csv", "--warmup", 100,
           "--band", 0.9)
    middle, low, high = (read_csv(out / f"f{end}.csv")[:, 2] - 3
                         for end in ("", ".lower", ".upper"))
    inside = np.mean((low <= truth) & (truth <= high))
    return np.linalg.norm(middle - truth) / np.linalg.norm(truth), inside


def trained(out, *arguments):
    """Into out/m.h5, on two cores; the seconds that it took."""
    started = time.perf_counter()
    fsirom("train", *arguments, "-o", out / "m.h5", threads=2)
    return time.perf_counter() - started


def wake_error(out):
    """The mean distance over the largest size, in run 9 from its first sample."""
    folder = reference("measured/vortex_shedding")
    trained(out, *sorted(folder.glob("train*")))
    truth = read_csv(folder / "test9.csv")[:, 1:]
    x, _ = forecast(out, "--from", folder / "test9.csv")
    return [np.linalg.norm(x - truth, axis=1).mean() / np.linalg.norm(truth, axis=1).max()]


def error_after(out, path, last=None):
    """Of the samples after the last one trained on, with each column in its own deviations."""
    truth = read_csv(path)[:, 1:]
    last = last or len(truth) // 2
    trained(out, path, "--train-steps", last)
    x, _ = forecast(out, "--from", path)
    return normalised((x / truth.std(0))[last + 1:], (truth / truth.std(0))[last + 1:])


def bar_errors(out):
    return [error_after(out, reference(f"measured/turek_hron/fsi{k}.csv")) for k in (2, 3)]


def silverbox_errors(out, method="stable"):
    """In mV, on the multisine and the arrow, after 50 samples; and the seconds of training."""
    folder = reference("measured/silverbox")
    seconds = trained(out, folder / "train.csv", "--inputs", "u", "--method", method)
    tests = [folder / f"test_{name}.csv" for name in ("multisine", "arrow")]
    return [1e3 * np.sqrt(np.mean((forecast(out, "--from", test, "--warmup", 50)[0][50:, 0]
                                   - read_csv(test)[50:, 2]) ** 2)) for test in tests] + [seconds]
