"""The tables of docs/performance.md."""
import numpy as np

from product import BAND, BUILD, CASES, MPIRUN, SCHEMES, fsirom, load, make_case, save_csv, shell
from timing import band_seconds, best_in_turns, peak_bytes, row, step_seconds, wall_seconds


def at_most(name, value, bound):
    row(name, value, f"≤ {bound}", "" if value <= bound else "outside")


def at_least(name, value, bound):
    row(name, value, f"≥ {bound}", "" if value >= bound else "outside")


def solver(out):
    for n in (32, 128, 512, 2048):
        ffts, *steps = best_in_turns(lambda: [
            float(shell(BUILD / "tests/eight_ffts", n)),
            *(band_seconds(out, n, scheme=scheme) for scheme in SCHEMES)])
        for scheme, step in zip(SCHEMES, steps):
            at_most(f"Step / eight FFTs, N = {n}, {scheme} ({step:.2g} s)", step / ffts,
                    2.5 if n == 32 else 1.5)
    for n, points, gain in ((32, 64, 0.95), (96, 192, 1.2), (128, 256, 1.2), (512, 1024, 1.5),
                            (2048, 4096, 1.5), (512, 10 ** 5, 1.5)):
        one, two = best_in_turns(lambda: [band_seconds(out, n, points, threads=k) for k in (1, 2)])
        at_least(f"Two threads / one, N = {n}, {points} points", one / two, gain)


def output(out):
    for name, words in (("simulate", ["simulate", BAND, "-o", out / "x.nc"]),
                        ("run, with fields", ["run", CASES / "taylor_green", "--out", out / "run",
                                              "--fields", "hdf5", "--set", "fom.print_dump=2"])):
        small, large = (peak_bytes(*words, Nx=n, Ny=n, dt=1e-6, steps=2) for n in (32, 2048))
        at_most(f"Bytes per cell: {name}", (large - small) / 2048 ** 2, 120)
    every, ends = best_in_turns(lambda: [
        wall_seconds("simulate", BAND, "-o", out / "x.nc", steps=30000, dt=1e-5, every=k, repeats=1)
        for k in (1, 30000)])
    at_most("Saving every step / none, N = 32", every / ends, 1.2)


def hook(out):
    points = [(0.5 + 0.3 * np.cos(a), 0.5 + 0.3 * np.sin(a)) for a in np.linspace(0, 6, 1000)]
    script = """function update_Target_Point_Positions(dt, t, targets)
      for i = 1, targets.n do
        targets.x[i], targets.y[i] = targets.x[i] + dt, targets.y[i] + dt * math.sin(t) end end"""
    case = make_case(out / "hook", points, script, {"target": [[k + 1, 1] for k in range(1000)]},
                     target_pts=1)
    row("Milliseconds for a hook that moves 1000 points", 1e3 * (
        step_seconds(case, out, 500, update_target=1) - step_seconds(case, out, 500)), "", "")


def check_peer(peer, model, data):
    """The peer must have our loss and our gradient in every weight."""
    ours = np.array(shell(BUILD / "tests/gradient", model, data).split(), float)
    loss, p = peer.loss(), len(peer.D)
    loss.backward()
    W = ours[1:1 + p * p].reshape(p, p)
    for mine, theirs in ((ours[0], loss.item()), (W.diagonal(), peer.D.grad),
                         (W - W.T, peer.C.grad), (ours[1 + p * p:].reshape(p, -1), peer.R.grad)):
        assert np.linalg.norm(mine - np.asarray(theirs)) < 1e-9 * np.linalg.norm(mine)


def training(out):
    from torch_peer import Peer
    for name, series, steps, count, least in (("eady_mimo", 56, 15, 4000, 5),
                                              ("rubber_band_linear", 1, 150, 2000, 20),
                                              ("rubber_band_nonlinear", 1, 150, 300, 20)):
        data = out / "x.nc"
        fsirom("simulate", CASES / name, "-o", data, series=series)
        train = ["train", data, "--case", CASES / name, "--recipe", "paper", "--set",
                 "rom.test_series=0", "--iterations"]
        fsirom(*train, 0, "-o", out / "0.h5")
        peer = Peer(out / "0.h5", load(data)[:, :steps + 1])
        check_peer(peer, out / "0.h5", data)
        theirs, base, whole = best_in_turns(lambda: [
            peer.seconds_per_iteration(),
            *(wall_seconds(*train, k, "-o", out / "1.h5", repeats=2) for k in (0, count))])
        ours = (whole - base) / count
        at_least(f"PyTorch / ours, {name} ({ours:.2g} s)", theirs / ours, least)


def whole_commands(out):
    at_most("Seconds for `paper`, two cores",
            wall_seconds("paper", "--out", out / "paper", threads=2, repeats=1), 45)
    sweep = ["sweep", CASES / "pressurised_circle", "--out", out / "sweep", "--steps", 8000,
             "--vary", "fom.rho=1,2,3,4", "--vary", "fom.scheme=ib2d,conservative"]
    one, two = best_in_turns(lambda: [
        wall_seconds(*sweep, clear=out / "sweep", before=[*MPIRUN, n], repeats=1) for n in (1, 2)])
    at_least(f"Sweep of 8 points, two MPI ranks / one ({one:.3g} s)", one / two, 1.7)


def speed(out):
    row("Figure", "Measured", "Bound", "")
    row(*["---"] * 4)
    for part in (solver, output, hook, training, whole_commands):
        part(out)


def records(out, count, samples):
    """Two noisy modes, from a new phase in each file."""
    random, t = np.random.default_rng(0), np.arange(samples) * 0.25
    return [save_csv(out / f"{k}.csv", t, np.exp(-t / t[-1]) * (
        np.cos(t + random.uniform(0, 6)) + 0.3 * np.cos(2.3 * t + random.uniform(0, 6)))
        + 0.01 * random.standard_normal(samples)) for k in range(count)]


def growth(out):
    def simulating(steps):
        return ["simulate", BAND, "-o", out / "x.nc", "--steps", steps, "--set", "fom.dt=1e-6"]

    def training(count, samples, *flags):
        return wall_seconds("train", *records(out, count, samples), "-o", out / "m.h5", *flags,
                            repeats=1)

    adam = ["--recipe", "paper", "--iterations", 200]
    jobs = {"Step, from 10^5 points": lambda k: band_seconds(out, 128, k * 10 ** 5),
            "`simulate`, from 30000 saved steps": lambda k: wall_seconds(*simulating(k * 30000)),
            "Its memory": lambda k: peak_bytes(*simulating(k * 30000)),
            "`train`, from 3 series of 300 samples": lambda k: training(3 * k, 300),
            "`train`, from 1000 samples": lambda k: training(1, 1000 * k),
            "Adam, from 10 series": lambda k: training(10 * k, 300, *adam),
            "Adam, from 3000 samples": lambda k: training(1, 3000 * k, *adam),
            "`convert`, from 10^5 rows of CSV": lambda k: wall_seconds(
                "convert", *records(out, 1, k * 10 ** 5), "-o", out / "x.nc")}
    row("Ten times the size", "Factor")
    row("---", "---")
    for name, job in jobs.items():
        row(name, job(10) / job(1))
