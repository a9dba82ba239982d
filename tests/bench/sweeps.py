"""Models of a sweep, at values that were not simulated."""
import json
import os
import shutil
import subprocess
import time

import numpy as np

from product import CASES, command, fsirom, info, load, reference
from signals import forecast, normalised
from studies import trained
from timing import row

SWEEPS = {  # case: the values to train on, and those to ask for
    "rubber_band_resolved_linear": {"fom.mu": ("0.01,0.02,0.04", "0.014,0.03"),
                                    "fom.stiffness": ("2e5,3e5,4e5", "2.5e5,3.5e5")},
    "flag": {"fom.mu": ("0.007,0.009,0.010,0.012", "0.008,0.011")},
    "jellyfish": {"fom.rest_length_frequency": ("0.8,1,1.2", "0.9,1.1"),
                  "fom.rest_length_amplitude": ("-0.3,-0.45", "-0.35,-0.4")}}


def sweep(out, name, part, *flags):
    """Of a copy of the case that trains no model of each point."""
    case, folder = out / name, out / f"{name}_{part}"
    shutil.copytree(CASES / name, case, dirs_exist_ok=True)
    (case / "case.ini").write_text((case / "case.ini").read_text().split("[rom]")[0])
    axes = [w for key, values in SWEEPS[name].items() for w in ("--vary", f"{key}={values[part]}")]
    fsirom("sweep", case, *axes, "--out", folder, *flags, threads=2)
    return folder


def compare(out, point, *flags):
    values = [word for value in point.name.split(",") for word in ("--parameter", value)]
    x, _ = forecast(out, *values)
    return x, json.loads(fsirom("compare", point / "fom.nc", out / "f.nc", "--json", *flags).stdout)


def swimming_errors(x, truth):
    points = [y.reshape(len(y), -1, 2) for y in (x, truth)]
    shapes = [(y - y.mean(1, keepdims=True)).reshape(len(y), -1) for y in points]
    distances = [np.linalg.norm((y[-1] - y[0]).mean(0)) for y in points]
    return normalised(*shapes), abs(distances[0] / distances[1] - 1)


def peak_megabytes(*arguments):
    process = subprocess.Popen(command(*arguments, threads=2), stdout=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_maxrss / 1e3


def flag_extras(out, runs):
    for point in sorted(runs.glob("fom.*")):
        row("flag", point.name, "settled vorticity",
            compare(out, point, "--train-steps", 700)[1]["flow"]["normalised"])
    started = time.perf_counter()
    fsirom("predict", out / "m.h5", "--parameter", "fom.mu=0.007:0.012:100", "-o", out / "c.csv")
    row("flag", "100 values, over one simulation", (time.perf_counter() - started)
        / json.loads((point / "metrics.json").read_text())["timing"]["simulation"])
    for copies in (1, 10):
        files = sorted(runs.glob("*/fom.nc")) * copies
        values = ",".join(str(k % 4 + 0.01 * (k // 4)) for k in range(len(files)))
        row("flag", len(files), "runs with their flow: MB", peak_megabytes(
            "train", *files, "--parameter", f"a={values}", "--flow", "vorticity", "--iterations", 1,
            "-o", out / "many.h5"))


def flutter_rig(out):
    speeds = ["14.9", "15.6", "16.5", "17.3"]
    paths = {v: reference(f"measured/flutter_rig/stable_{v.replace('.', '_')}.csv") for v in speeds}
    for unseen in speeds[1:3]:
        others = [v for v in speeds if v != unseen]
        trained(out, *map(paths.get, others), "--parameter", "wind=" + ",".join(others))
        forecast(out, "--parameter", f"wind={unseen}")
        errors = json.loads(fsirom("compare", paths[unseen], out / "f.nc", "--json").stdout)
        row("flutter rig", unseen, "period, amplitude", *map(errors["errors"].get,
                                                             ("period", "amplitude")))


def sweeps(out):
    flutter_rig(out)
    for name in SWEEPS:
        runs = sweep(out, name, 0, *["--flow", "vorticity", "--peers", "none"] * (name == "flag"))
        row(name, "seconds of training", trained(out, runs), info(out / "m.h5")["unseen"])
        for point in sorted(sweep(out, name, 1).glob("fom.*")):
            x, found = compare(out, point)
            row(name, point.name, *(
                ("shape, distance", *swimming_errors(x, load(point / "fom.nc")[0]))
                if name == "jellyfish" else
                ("normalised, period, amplitude",
                 *[found["errors"].get(key, np.nan) for key in ("normalised", "period",
                                                                "amplitude")])))
        if name == "flag":
            flag_extras(out, runs)
