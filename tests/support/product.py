"""Drives the built program as a user would."""
import json
import os
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "cases"
PROGRAM = os.environ.get("FSIROM", str(ROOT / "build/fsirom"))
BAND = CASES / "rubber_band_linear"
BUILD = Path(PROGRAM).parent
SCHEMES = ["ib2d", "conservative"]
SANITIZED = "FSIROM_SANITIZED" in os.environ
MPIRUN = ["mpirun", "--oversubscribe", *["--allow-run-as-root"] * (os.geteuid() == 0), "-n"]

UNCOUNTED = ("coagulation", "concentration", "geo_connect")  # files without a count on line 1
SQUARE = [(0.4, 0.4), (0.6, 0.4), (0.6, 0.6), (0.4, 0.6)]
RING = [[1, 2, 100, 0], [2, 3, 100, 0], [3, 4, 100, 0], [4, 1, 100, 0]]
T = np.arange(120) * 0.25
WAVE = np.exp(-0.02 * T) * np.cos(T)


def reference(name):
    if "FSIROM_REFERENCE" not in os.environ:
        pytest.skip("FSIROM_REFERENCE is not set")
    return Path(os.environ["FSIROM_REFERENCE"]) / name


def command(*arguments, threads=1, **keys):
    """Keyword arguments are keys of [fom]."""
    sets = [word for key, value in keys.items() for word in ("--set", f"fom.{key}={value}")]
    return [PROGRAM, *map(str, arguments), *sets, "--threads", str(threads), "--quiet"]


def shell(*words, **options):
    """The output of any program that must succeed."""
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def fsirom(*arguments, status=0, before=(), **keys):
    """`before` is a launcher, such as mpirun or prlimit."""
    done = subprocess.run([*map(str, before), *command(*arguments, **keys)], capture_output=True,
                          encoding="utf-8")  # a library may have reset this process's locale
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    assert status is None or done.returncode == status, done.stderr
    return done


def refusal(*arguments, **keys):
    """The one error line of a run that must end with status 2."""
    lines = fsirom(*arguments, status=2, **keys).stderr.splitlines()
    errors = [line for line in lines if not line.startswith("warning: ")]
    assert len(errors) == 1, lines
    return errors[0]


def load(path, name="x"):
    with netCDF4.Dataset(path) as data:
        data.set_auto_mask(False)
        return data[name][:]


def info(path):
    return json.loads(fsirom("info", path, "--json").stdout)


def simulate(case, out, **keys):
    fsirom("simulate", case, "-o", out / "fom.nc", **keys)
    return load(out / "fom.nc")[0]


def run(case, out, *arguments, status=0, **keys):
    fsirom("run", case, "--out", out, *arguments, status=status, **keys)
    return json.loads((out / "metrics.json").read_text())


def measure(name, out, **keys):
    """The simulation's figures of a shipped case, whether or not it meets its [expect]."""
    metrics = run(CASES / name, out, status=None, **keys)
    assert not any("blew up" in failure for failure in metrics["failures"])
    return metrics["simulation"]


def save_csv(path, t, x, names="x"):
    np.savetxt(path, np.column_stack([t, x]), delimiter=",", header="t," + names, comments="",
               encoding="utf-8")
    return path


def read_csv(path):
    return np.genfromtxt(path, delimiter=",", skip_header=1)


def make_case(folder, points, script=None, tables=None, **keys):
    """An IB2d folder on a 16 x 16 unit box. `tables` maps extensions to rows, numbered from 1."""
    folder.mkdir()
    settings = dict(mu=0.1, rho=1, dt=1e-3, Tfinal=0.0095, Nx=16, Ny=16, Lx=1, Ly=1,
                    string_name='"s"') | keys
    lines = "".join(f"{key} = {value}\n" for key, value in settings.items())
    (folder / "input2d").write_text("Parameters {\n" + lines + "}\n")
    for extension, rows in ({"vertex": points} | (tables or {})).items():
        count = "" if extension in UNCOUNTED else f"{len(rows)}\n"
        text = "".join(" ".join(f"{value:.17g}" for value in row) + "\n" for row in rows)
        (folder / f"s.{extension}").write_text(count + text)
    if script:
        (folder / "hooks.lua").write_text(script)
    return folder


def ring(folder, springs=RING, script=None, **keys):
    return make_case(folder, SQUARE, script, {"spring": springs}, springs=1, **keys)


def stateful_case(folder):
    """With all that a checkpoint must hold: ghost masses, concentration, bonds and hook state."""
    script = """local count, seen = 0, {}
      function update_Springs(dt, t, springs)
        count, seen[count % 3], R = count + 1, math.random(), R or springs.R
        R[1] = 0.1 * (count % 7) * seen[0] end"""
    tables = {"spring": RING, "mass": [[1, 100, 1]], "concentration": np.eye(16),
              "coagulation": [[1], [0.5], [50], [1e-3], [2], [2]]}
    return make_case(folder, SQUARE, script, tables, springs=1, update_springs=1, mass_pts=1,
                     concentration=1, kDiff=1e-4, coagulation=1)
