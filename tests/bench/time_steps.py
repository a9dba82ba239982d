"""dt = auto against fixed steps, and the implicit step against the explicit one."""
import json
import os
import shutil
from pathlib import Path

import numpy as np

from hooked import SCRIPTS, copy_of_reference
from product import CASES, fsirom, load, make_case
from timing import row

SAMPLES, REPEATS = 20, 3
REGULAR = 0.025  # cells between two runs with small steps, up to which a motion counts as regular
SHIPPED = {  # the time for which each moves regularly, and its own dt
    "jellyfish": (2, 2.5e-4), "flag": (2, 5e-4), "mounted_cylinder": (3, 5e-4),
    "ellipse_shear_ib": (2, 5e-4), "cylinder_array": (0.3, 2e-4), "rubber_band_linear": (1.5, 1e-3),
    "rubber_band_nonlinear": (1.5, 1e-3), "rubber_band_resolved_linear": (1, 2.5e-4),
    "rubber_band_resolved_nonlinear": (1, 2.5e-4), "fibre_wave": (1, 5e-4),
    "pressurised_circle": (0.5, 5e-4)}
BODIES = {"flag_on_pole": 3, "heaving_foil": 2, "cylinder_on_springs": 20,
          "ellipse_between_walls": 2, "channel_cylinder": 1}
STIFF = {"jellyfish": (1, dict(mu=0.1)), "ellipse_shear_ib": (1, dict(stiffness=3e6)),
         "cylinder_array": (0.3, {})}


def trial(case, out, end, **keys):
    """The points in cells, the seconds of stepping and the figures; None if it blows up."""
    keys = dict(dump_dt=end / SAMPLES) | keys  # or auto alone would stop at the case's dumps too
    done = fsirom("run", case, "--out", out / "run", "--fields", "none", "--allow-scripts",
                  status=None, Tfinal=end, save_dt=end / SAMPLES, **keys)
    assert done.returncode < 2, done.stderr
    metrics = json.loads((out / "run/metrics.json").read_text())
    options = dict(line.split(" = ") for line in metrics["options"].splitlines())
    cell = float(options["fom.Lx"]) / float(options["fom.Nx"])
    return None if metrics["blew_up"] else (load(out / "run/fom.nc")[0] / cell,
                                            metrics["timing"]["simulation"], metrics["simulation"])


def without_models(case, out):
    copy = shutil.copytree(case, out / case.name, dirs_exist_ok=True)
    if (copy / "case.ini").exists():
        (copy / "case.ini").write_text((copy / "case.ini").read_text().split("[rom]")[0])
    return copy


def apart(a, b):
    return np.hypot(*(a[0] - b[0]).reshape(-1, 2).T).max()


def best_fixed(case, out, end, truth, first, **keys):
    """The fewest explicit steps to a sample that stay within a quarter of a cell, to 5%."""
    good, bad, best = None, 0, None
    count = first
    while good is None or good > max(bad + 1, 1.05 * bad):
        result = trial(case, out, end, dt=end / SAMPLES / count, **keys)
        if result and apart(result, truth) <= 0.25:
            good, best = count, result
        else:
            bad = count
        count = (int(1.3 * bad) + 1 if good is None else (good + bad) // 2 if bad
                 else int(good / 1.3))
    return best


def small_step_run(case, out, end, dt, keys):
    """It ends early where the motion stops being regular. Also returns that end."""
    steps = trial(case, out, end, dt="auto", stepper="explicit", **keys)[2]["steps"]
    small = min(dt, end / steps / 1.5)
    coarse, fine = (trial(case, out, end, dt=small / k, **keys) for k in (1, 2))
    gaps = [apart([a], [b]) for a, b in zip(coarse[0], fine[0])]
    last = next((k - 1 for k, gap in enumerate(gaps) if gap > REGULAR), SAMPLES)
    if last == SAMPLES:
        return fine, end
    return trial(case, out, end * last / SAMPLES, dt=small / 2, **keys), end * last / SAMPLES


def compare(name, case, out, whole, dt, keys, auto):
    if name in ("flag", "mounted_cylinder"):
        keys = keys | {"inflow_stiffness": 1 / (2 * dt)}
    truth, end = small_step_run(case, out, whole, dt, keys)
    chosen = trial(case, out, end, dt="auto", **keys, **auto)
    steps = chosen[2]["steps"]
    limit = trial(case, out, end, dt="auto", stepper="explicit", **keys) if auto else chosen
    fixed = best_fixed(case, out, end, truth, limit[2]["steps"] // SAMPLES + 1, **keys)
    again = [trial(case, out, end, dt=dt, **keys, **more)[1] for _ in range(REPEATS)
             for dt, more in (("auto", auto), (end / fixed[2]["steps"], {}))]
    row(name, end / whole, apart(chosen, truth), steps, chosen[2]["implicit_steps"],
        chosen[2]["solves"] / steps, fixed[2]["steps"],
        min(chosen[1], *again[::2]) / min(fixed[1], *again[1::2]))


def reference_cases(out):
    for path in sorted(Path(os.environ.get("FSIROM_REFERENCE", "-")).glob("ib2d/*/input2d")):
        name, words = path.parent.name, path.read_text().split()
        case = copy_of_reference(name, out)
        if name in SCRIPTS:
            (case / "hooks.lua").write_text(SCRIPTS[name])
        yield name, case, float(words[words.index("dt") + 2])


def automatic_steps(out):
    row("case", "regular share", "cells from a small step", "steps", "implicit ones",
        "solves each", "steps of the best fixed dt", "time over its time")
    for name, (end, dt) in SHIPPED.items():
        compare(name, without_models(CASES / name, out), out, end, dt, {}, {})
    for name, case, dt in reference_cases(out):
        compare(name, case, out, 1000 * dt, dt, {}, {})
    for name, end in BODIES.items():
        case = without_models(CASES / name, out)
        chosen = trial(case, out, end)
        truth = trial(case, out, end, stepper="explicit", dt_share=0.3)
        row(name, 1, apart(chosen, truth), chosen[2]["steps"], chosen[2]["implicit_steps"])


def implicit_steps(out):
    for name, (end, keys) in STIFF.items():
        compare(name, without_models(CASES / name, out), out, end, SHIPPED[name][1],
                keys | dict(scheme="conservative"), dict(stepper="implicit"))
    for count in (10 ** 3, 10 ** 4):  # stiff rings of 100 points, on a grid that grows with them
        side = int(np.ceil(np.sqrt(count / 100)))
        turns = np.exp(2j * np.pi * np.arange(100) / 100)
        z = np.concatenate([k % side + 1j * (k // side) + 0.5 + 0.5j + 0.25 * turns
                            for k in range(count // 100)])
        springs = [[k + 1, k // 100 * 100 + (k + 1) % 100 + 1, 1e8, abs(z[1] - z[0])]
                   for k in range(count)]
        case = make_case(out / str(count), z.view(float).reshape(-1, 2), None, {"spring": springs},
                         springs=1, Lx=side, Ly=side, Nx=32 * side, Ny=32 * side)
        _, seconds, work = trial(case, out, 1, dt=0.01, stepper="implicit", scheme="conservative",
                                 initial_flow="taylor_green", vortex_speed=0.5)
        row(f"{count} points: µs for each point and step; solves", 1e6 * seconds / (100 * count),
            work["solves"] / 100)
