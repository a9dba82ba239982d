"""The forces on bodies against theory and publications, and what bodies cost. Each function of ROWS
can be named to `./run bench` by itself."""
import json
import os
import re
import resource
import subprocess

import numpy as np
from scipy.special import kv

from channels import flow, solve, write_case
from piles import PILE, PILE_RADIUS, TANK, discs, gaps
from product import CASES, PROGRAM, command, reference
from scenes import error_over_amplitude, force
from timing import best_in_turns, row

SHIPPED = {  # the time for which each is compared; later, a small shift of phase would dominate
    "channel_cylinder": 4, "channel_shedding": 1, "cylinder_on_springs": 40,
    "ellipse_between_walls": 7, "flag_on_pole": 4, "heaving_foil": 5}
FORCE_CASES = ["flap_on_wall", "attached_drift", "lift_spikes", "switch_spike", "first_order",
               "creeping_start", "centroid_is_pivot"]
NEGLIGIBLE = 1e-3  # share of a body's largest force, or of μU, below which a component is zero


def against(name, value, exact):
    row(name, float(value), float(exact), f"{100 * (value / exact - 1):+.2f}%")


def stokes_coefficient(frequency_number, share):
    """The force over -ρA times the acceleration U', for D²f/ν and the share of a periodic box that
    the cylinder fills. Alone, that is Stokes's C. In a stream W the force is -ρA (C (U - W)' - W').
    The box gains the mean velocity share (C + 1) (U - W), and the images make half of it a stream
    at the cylinder. For C = 1 this gives Rayleigh's (1 - share)/(1 + share)."""
    q = np.sqrt(1j * np.pi * frequency_number / 2)
    alone = 1 + 4 * kv(1, q) / (q * kv(0, q))
    stream_over_slip = share * (alone + 1) / 2
    return alone - (alone + 1) * stream_over_slip / (1 + stream_over_slip)


def added_mass(out, cells=20, box=8):
    """A cylinder of diameter 1 heaves by a tenth of a cell at frequency 1."""
    amplitude, share = 0.1 / cells, np.pi / 4 / box ** 2
    for number in (100, 1000, 10000):
        history, _ = solve(out, {"rod": dict(shape="circle", radius=0.5, heave=amplitude,
                                             frequency=1)},
                           mu=1 / number, Lx=box, Ly=box, Nx=box * cells, Ny=box * cells,
                           scheme="conservative", dt="auto", Tfinal=6, save_dt=0.02)
        late = history[-100:]
        in_phase = 2 * np.mean(late["rod_fy"] * np.sin(2 * np.pi * late["time"]))
        against(f"Added mass, D²f/ν = {number}", in_phase / (np.pi ** 3 * amplitude),
                stokes_coefficient(number, share).real)


def ripple(out, cells=12):
    """A disc of diameter 1 is towed at speed 1, by a surge so slow that it hardly slackens. The
    ripple is what a polynomial in time leaves of the drag, over the last diameter of travel."""
    disc = dict(shape="circle", radius=0.5, centre="2 3.02", surge=100, frequency=0.01 / 2 / np.pi)
    for reynolds in (1, 40, 100):
        history, _ = solve(out, {"disc": disc}, mu=1 / reynolds, Lx=12, Ly=6, Nx=12 * cells,
                           Ny=6 * cells, boundary_y="wall", dt="auto", Tfinal=4,
                           save_dt=1 / (10 * cells))
        time, drag = (history[name][-10 * cells:] for name in ("time", "disc_fx"))
        rest = (drag - np.polynomial.Polynomial.fit(time, drag, 3)(time)) / abs(drag.mean())
        row(f"Ripple of the drag at Re {reynolds}: rms, half the range", f"{rest.std():.2%}",
            f"{np.ptp(rest) / 2:.2%}")


def shedding(out, cells=40):
    """Schäfer and Turek's 2D-2, against FeatFlow's converged values."""
    _, metrics = flow(CASES / "channel_shedding", out, Nx=22 * cells, Ny=2 * round(2.05 * cells),
                      Tfinal=10, save_dt=0.0025, threads=2)
    for key, exact in (("peak_drag_coefficient", 3.2274), ("peak_lift_coefficient", 0.9866),
                       ("strouhal", 0.30184)):
        against(f"2D-2: {key}", metrics["bodies"]["cylinder"].get(key, np.nan), exact)


def flat_plate(out, cells=24):
    """At 15° and Re 100, in a box of 20 lengths at t = 10, against the limit of finer grids."""
    plate = dict(shape="line", length=1, angle=-15, centre="6 10", mount="fixed")
    history, _ = solve(out, {"plate": plate}, mu=0.01, Lx=20, Ly=20, Nx=20 * cells, Ny=20 * cells,
                       boundary_x="inflow", boundary_y="slip", dt="auto", Tfinal=10, save_dt=0.5)
    against("Flat plate: Cd", 2 * history["plate_fx"][-1], 0.477)
    against("Flat plate: Cl", 2 * history["plate_fy"][-1], 0.895)


def oscillating_cylinder(out, cells=20):
    """Wan and Turek (2007). The coefficient is on the peak speed, over the second period."""
    rod = dict(shape="circle", radius=0.05, centre="1.1 0.2", surge=0.25, frequency=0.25)
    history, _ = solve(out, {"rod": rod}, mu=1e-3, Lx=2.2, Ly=0.41, Nx=22 * cells,
                       Ny=2 * round(2.05 * cells), boundary_x="wall", boundary_y="wall", dt="auto",
                       Tfinal=8, save_dt=0.01)
    drag = 2 * history["rod_fx"][400:] / (0.1 * (np.pi / 8) ** 2)
    against("Oscillating cylinder: greatest Cd", drag.max(), 3.24)
    against("Oscillating cylinder: least Cd", drag.min(), -3.26)


def compare_histories(case, out, **keys):
    """The first row has no force yet. An impulsive start widens the range, so the second half is
    also measured by itself."""
    (usual, metrics), (finer, _) = (flow(case, out, "--fields", "none", **keys, **share)
                                    for share in ({}, dict(dt_share=0.3)))
    viscous = (float(re.search(r"fom\.mu = (\S+)", metrics["options"])[1]) *
               metrics["simulation"]["final_speed"])
    for name in metrics["bodies"]:
        least = NEGLIGIBLE * max(viscous, np.abs(force(finer, name)).max())
        for column in (f"{name}_fx", f"{name}_fy"):
            if np.abs(finer[column]).max() > least:
                row(case.name, column, *(
                    f"{error_over_amplitude(usual[column][first:], finer[column][first:]):.2%}"
                    for first in (1, len(finer) // 2)), float(np.ptp(finer[column][1:]) / 2))


def force_histories(out):
    row("case", "force", "from dt_share = 0.3, over the amplitude", "in the second half alone",
        "amplitude")
    for name, end in SHIPPED.items():
        compare_histories(CASES / name, out, Tfinal=end)
    for name in FORCE_CASES if "FSIROM_REFERENCE" in os.environ else []:
        case = reference("../faults/forces") / name
        if case.exists():
            compare_histories(case, out)


def overlap(out, cells=64):
    history, _ = solve(out, PILE, **TANK, Nx=cells, Ny=cells, Tfinal=6, save_dt=0.05)
    depths = np.maximum(0, -cells * gaps(history, PILE, PILE_RADIUS))
    row("Overlap in a pile of discs, in cells: at rest, at worst", depths[-1].max(), depths.max())


def seconds_of_step(case, out):
    done = subprocess.run(command("simulate", case, "-o", out / "x.nc"), capture_output=True,
                          text=True, check=True)
    return float(re.search(r"in (\S+) s", done.stdout)[1]) / 200


def many_discs(out):
    """Discs 12 cells across sink through one grid, for 200 steps of one length."""
    places = [complex(2 * i + 1 + 0.3 * (j % 2), 2 * j + 1) for j in range(10) for i in range(10)]
    cases = [write_case(out / str(count), discs(places[:count], 0.5, density=2), mu=0.05, Lx=20,
                        Ly=20, Nx=240, Ny=240, boundary_y="wall", dt=0.005, Tfinal=1, save_dt=1,
                        **(dict(gravity_acceleration="0 -1") if count else dict(top_velocity=0.1)))
             for count in (0, 10, 100)]
    bare, few, many = best_in_turns(lambda: [seconds_of_step(case, out) for case in cases])
    row("ms for a step with 0, 10 and 100 free discs; time on 100 over that on 10", 1e3 * bare,
        1e3 * few, 1e3 * many, (many - bare) / (few - bare))


def times_of_cases(out):
    """Processor seconds. FSIROM_EARLIER may name the program of another version, to compare."""
    def seconds(program, name):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run([program, *command("run", CASES / name, "--out", out)[1:]],
                       capture_output=True)
        assert not json.loads((out / "metrics.json").read_text())["blew_up"]
        (out / "metrics.json").unlink()
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    earlier = os.environ.get("FSIROM_EARLIER")
    for name in SHIPPED:
        now = seconds(PROGRAM, name)
        row(f"{name}: seconds", now,
            *([f"{now / seconds(earlier, name):.2f} of the earlier"] if earlier else []))


SHORT = (added_mass, ripple, oscillating_cylinder, overlap, many_discs)
LONG = (shedding, flat_plate, force_histories, times_of_cases)
ROWS = SHORT + LONG


def measure_each(rows, out):
    for measure in rows:
        (out / measure.__name__).mkdir()
        measure(out / measure.__name__)


def bodies(out):
    measure_each(SHORT, out)


def long_bodies(out):
    measure_each(LONG, out)
