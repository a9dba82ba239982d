"""Cases with walls and bodies, written from keys."""
import json

import numpy as np

from product import fsirom


def write_case(folder, bodies=None, **keys):
    """`bodies` maps names to their keys."""
    sections = {"fom": dict(rho=1, Lx=1, Ly=1, Nx=32, Ny=32) | keys}
    sections |= {f"body {name}": own for name, own in (bodies or {}).items()}
    folder.mkdir(exist_ok=True)
    (folder / "case.ini").write_text("".join(
        f"[{name}]\n" + "".join(f"{key} = {value}\n" for key, value in own.items())
        for name, own in sections.items()))
    return folder


def read_history(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def flow(case, out, *flags, **keys):
    """The history and the metrics of a run, whether or not it meets its [expect]."""
    done = fsirom("run", case, "--out", out, *flags, status=None, **keys)
    assert done.returncode < 2 and "blew up" not in done.stderr, done.stderr
    return read_history(out / "history.csv"), json.loads((out / "metrics.json").read_text())


def solve(tmp_path, bodies=None, **keys):
    return flow(write_case(tmp_path / "case", bodies, **keys), tmp_path / "out")


def order(errors):
    return np.log2(errors[-2] / errors[-1])
