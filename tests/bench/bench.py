"""`./run bench [speed] [validation] [wake] [records]`: the tables of the manual."""
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np

import studies
from product import BAND, CASES, PROGRAM, SCHEMES, command, fsirom, load, make_case, measure


def row(*cells):
    print("| " + " | ".join(f"{c:.4g}" if isinstance(c, float) else str(c) for c in cells) + " |",
          flush=True)


def step_seconds(case, out, steps, **keys):
    """The best of three runs, of the stepping alone."""
    runs = (fsirom("simulate", case, "-o", out / "x.nc", steps=steps, every=steps, **keys)
            for _ in range(3))
    return min(float(re.search(r"in (\S+) s", done.stdout)[1]) for done in runs) / steps


def band_seconds(out, n, points=None, **keys):
    points = points or 2 * n
    return step_seconds(BAND, out, max(5, 10 ** 7 // (n * n + 20 * points)), Nx=n, Ny=n,
                        points=points, dt=1e-6, **keys)


def wall_seconds(*arguments, **keys):
    def once():
        started = time.perf_counter()
        fsirom(*arguments, **keys)
        return time.perf_counter() - started

    return min(once() for _ in range(3))


def peak_bytes(out, n):
    words = command(
        "simulate",
        BAND,
        "-o",
        out / "x.nc",
        Nx=n,
        Ny=n,
        points=2 * n,
        dt=1e-6,
        steps=5)
    probe = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True);"
             "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    return 1024 * int(subprocess.check_output([sys.executable, "-c", probe, *words]))


def solver_speed(out):
    for n in (32, 128, 512, 2048):
        ffts = float(subprocess.check_output([Path(PROGRAM).parent / "tests/eight_ffts", str(n)]))
        steps = [band_seconds(out, n, scheme=scheme) for scheme in SCHEMES]
        row(f"step / eight FFTs, N = {n}: ib2d, conservative; step in s", steps[0] / ffts,
            steps[1] / ffts, steps[0])
    for n, points in ((512, None), (2048, None), (512, 10 ** 5)):
        one, two = (band_seconds(out, n, points, threads=threads) for threads in (1, 2))
        row(f"two threads, N = {n}, {points or 2 * n} points", one / two)
    row("10^6 points / 10^5", band_seconds(out, 128, 10 ** 6) / band_seconds(out, 128, 10 ** 5))
    row("bytes per cell", (peak_bytes(out, 2048) - peak_bytes(out, 32)) / 2048 ** 2)
    every, ends = (wall_seconds("simulate", BAND, "-o", out / "x.nc", steps=30000, dt=1e-5, every=k)
                   for k in (1, 30000))
    row("saving every step / none, N = 32", every / ends)
    points = [(0.5 + 0.3 * np.cos(a), 0.5 + 0.3 * np.sin(a)) for a in np.linspace(0, 6, 1000)]
    script = """function update_Target_Point_Positions(dt, t, targets)
      for i = 1, targets.n do
        targets.x[i], targets.y[i] = targets.x[i] + dt, targets.y[i] + dt * math.sin(t) end end"""
    case = make_case(out / "hook", points, script, {"target": [[k + 1, 1] for k in range(1000)]},
                     target_pts=1)
    row("ms for a hook that moves 1000 points", 1e3 * (
        step_seconds(case, out, 500, update_target=1) - step_seconds(case, out, 500)))


def check_peer(peer, before, after):
    """The same loss; and Adam's first step moves each weight against the peer's gradient."""
    loss = peer.loss()
    loss.backward()
    with h5py.File(before) as old, h5py.File(after) as new:
        assert abs(new["loss"][0] / loss.item() - 1) < 1e-9
        slope = peer.R.grad.numpy()
        clear = np.abs(slope) > 1e-6 * np.abs(slope).max()
        assert (np.sign(old["R"][:] - new["R"][:]) == np.sign(slope))[clear].all()


def training_speed(out):
    from torch_peer import Peer
    for name, series, steps, count in (("eady_mimo", 56, 15, 2000),
                                       ("rubber_band_linear", 1, 150, 1000),
                                       ("rubber_band_nonlinear", 1, 150, 300)):
        fsirom("simulate", CASES / name, "-o", out / "x.nc")
        train = ["train", out / "x.nc", "--case", CASES / name, "--recipe", "paper", "--iterations"]
        base = wall_seconds(*train, 0, "-o", out / "0.h5")
        ours = (wall_seconds(*train, count, "-o", out / "1.h5") - base) / count
        fsirom(*train, 1, "-o", out / "1.h5")
        peer = Peer(out / "0.h5", load(out / "x.nc")[:series, :steps + 1])
        check_peer(peer, out / "0.h5", out / "1.h5")
        row(f"PyTorch / ours, {name}; ours in s", peer.seconds_per_iteration() / ours, ours)


def speed(out):
    solver_speed(out)
    training_speed(out)


def validation(out):
    for scheme in SCHEMES:
        row(scheme, "Taylor-Green: order in space, divergence, order in time",
            *studies.order_in_space(out, scheme), studies.order_in_time(out, scheme))
        for study, table in ((studies.fibre_frequencies, studies.WAVES),
                             (studies.array_drags, studies.ARRAYS)):
            for key, exact in table.items():
                values = study(out, scheme, key)
                order = np.log2(abs((values[0] - values[1]) / (values[1] - values[2])))
                row(scheme, key, exact, *values, studies.extrapolated(values), order)
        row(scheme, measure("pressurised_circle", out, scheme=scheme))


def wake(out):
    for scheme in SCHEMES:
        row(scheme, measure("cylinder_re100", out, scheme=scheme, threads=2))


def records(out):
    trials = np.array([studies.oscillator_trial(out, seed, cubic)
                       for seed in range(5) for cubic in (0.4, -0.3)])
    row("oscillators: worst error; mean and least coverage", trials[:, 0].max(),
        trials[:, 1].mean(), trials[:, 1].min())
    for name, (_, warmup, _) in studies.RECORDS.items():
        for method in ("stable", "dmd"):
            row(name, method, f"warm-up {warmup}, 5",
                *studies.record_errors(out, name, method, [warmup, 5]))


if __name__ == "__main__":
    for table in sys.argv[1:] or ["speed"]:
        with tempfile.TemporaryDirectory() as folder:
            dict(
                speed=speed,
                validation=validation,
                wake=wake,
                records=records)[table](
                Path(folder))
