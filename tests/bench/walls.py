"""The cases with walls, and what walls cost."""
import json

from product import CASES, fsirom, load, read_csv, run
from timing import best_in_turns, row, step_seconds

SPEEDS, LEFT_OUT = (0.7, 0.9, 1, 1.2, 1.4, 1.8), 1.1


def cost_of_walls(out):
    sides = [{}, dict(boundary_y="wall"), dict(boundary_x="wall", boundary_y="wall"),
             dict(boundary_x="inflow", boundary_y="wall")]
    case = out / "band"
    case.mkdir()
    (case / "case.ini").write_text("[fom]\nmu = 0.01\nrho = 1\nLx = 1\nLy = 1\ndt = 1e-4\n"
                                   "scheme = conservative\n[body a]\nshape = circle\nradius = 0.1\n"
                                   "tension = 0.01\n")
    for n in (128, 512):
        periodic, *bounded = best_in_turns(lambda: [
            step_seconds(case, out, 6 * 10 ** 6 // n ** 2, Nx=n, Ny=n, **keys) for keys in sides])
        row(f"Step / periodic step, N = {n}: channel, closed box, inflow",
            *(seconds / periodic for seconds in bounded))


def walls(out):
    cost_of_walls(out)
    run(CASES / "cavity", out / "cavity")
    row("cavity: u, v and p at each probe", *read_csv(out / "cavity/history.csv")[-1, 1:])
    row("ellipse_between_walls", run(CASES / "ellipse_between_walls", out / "e")["simulation"])
    for name in ("channel_cylinder", "channel_shedding"):
        row(name, run(CASES / name, out / name, threads=2)["bodies"]["cylinder"])


def lock_in(out):
    case = CASES / "cylinder_on_springs"
    values = ",".join(f"{speed} 0" for speed in (*SPEEDS, LEFT_OUT))
    fsirom("sweep", case, "--vary", f"fom.inflow_velocity={values}", "--out", out / "sweep",
           threads=2)
    folders = sorted((out / "sweep").glob("fom.*"))
    for folder in folders:
        body = json.loads((folder / "metrics.json").read_text())["bodies"]["cylinder"]
        row(folder.name, body["amplitude_y"], body.get("frequency"))
    truth = next(f for f in folders if f"={LEFT_OUT}" in f.name).rename(out / "left_out")
    fsirom("train", out / "sweep", "-o", out / "m.h5", threads=2)
    fsirom("predict", out / "m.h5", "--parameter", f"fom.inflow_velocity={LEFT_OUT}", "--steps",
           len(load(truth / "fom.nc", "time")) - 1, "-o", out / "y.nc")
    row("left out", json.loads(fsirom("compare", truth / "fom.nc", out / "y.nc",
                                      "--json").stdout)["errors"])
