"""Small scenes of bodies in a box of 4 x 4, and the measures of their forces."""
import re

import numpy as np

from channels import flow, write_case
from oracles.momentum import accumulated, cross, impulses, read_dumps

BOX = dict(Lx=4, Ly=4, Nx=48, Ny=48, dt="auto", Tfinal=0.6, save_dt=0.02)
SIDES = {"periodic": dict(scheme="conservative"), "ib2d": dict(scheme="ib2d"),
         "closed": dict(boundary_x="wall", boundary_y="wall"),
         "channel": dict(boundary_y="wall"),
         "stream": dict(boundary_x="inflow", boundary_y="slip"),
         "duct": dict(boundary_x="inflow", boundary_y="wall", inflow_walls="0 4")}
ELASTIC = {"tension", "stretching_stiffness", "bending_stiffness"}
START = 5  # rows, in which an impulsive start changes too fast for the trapezoidal rule


def place(history, name):
    return history[f"{name}_x"] + 1j * history[f"{name}_y"]


def force(history, name):
    return history[f"{name}_fx"] + 1j * history[f"{name}_fy"]


def pair(z):
    return f"{z.real:.6g} {z.imag:.6g}"


def point_ranges(metrics):
    """The slice of the saved points that each body has."""
    counts = [int(re.search(r"(\d+) points", body["model"])[1])
              for body in metrics["bodies"].values()]
    return {name: slice(end - count, end)
            for name, count, end in zip(metrics["bodies"], counts, np.cumsum(counts))}


def error_over_amplitude(values, truth):
    """The worst, over half the range of the truth."""
    return np.abs(values - truth).max() / (np.ptp(truth) / 2)


def reported_loads(history, bodies, origin):
    """For each body and row, the force along x and y, and the torque about the origin. A `pivot`
    must stand still."""
    loads = []
    for name, keys in bodies.items():
        about = (complex(*map(float, keys["pivot"].split())) if "pivot" in keys
                 else place(history, name))
        f = force(history, name)
        loads.append([f.real, f.imag, history[f"{name}_torque"] + cross(about - origin, f)])
    return np.transpose(loads, (0, 2, 1))


def size_of(loads):
    """Of the loads in each row. The bodies are about 1 across, so a torque counts as a force."""
    return np.linalg.norm(loads, axis=2).sum(0)


def run_scene(folder, bodies, **keys):
    """With a dump at every row."""
    keys = BOX | keys
    return flow(write_case(folder / "case", bodies, **keys), folder / "out", fields="hdf5",
                dump_dt=keys["save_dt"])


def imbalance(folder, history, metrics, bodies, mu, rho=1, is_on_wall=False):
    """The worst difference between the impulses in the history and those that the fluid has lost,
    for x, y and the torque, as shares of the whole impulse."""
    origin = 2 if is_on_wall else 2 + 2j
    outlines = [own for name, own in point_ranges(metrics).items()
                if bodies[name].get("shape") != "line" and bodies[name].get("closed") != "no"]
    lost = impulses(read_dumps(folder / "out/fields")[START:], outlines, rho, mu, origin,
                    is_on_wall)
    time, loads = history["time"][START:], reported_loads(history[START:], bodies, origin)
    return (np.abs(accumulated(time, loads.sum(0)) - lost).max(0) /
            accumulated(time, size_of(loads))[-1])


def change_of_forces(history, finer, bodies):
    """The worst in any row, as a share of the largest load."""
    coarse, fine = (reported_loads(h[1:], bodies, 2 + 2j) for h in (history, finer))
    return size_of(coarse - fine).max() / size_of(fine).max()


def random_shape(random, centre, size):
    kind = random.choice(["circle", "ellipse", "rectangle", "line"])
    sizes = {"circle": dict(radius=size / 2),
             "ellipse": dict(semi_axis_x=size / 2, semi_axis_y=size * random.uniform(0.25, 0.4)),
             "rectangle": dict(size=pair(size * complex(0.8, random.uniform(0.4, 0.6)))),
             "line": dict(length=size)}[kind]
    return dict(shape=kind, centre=pair(centre), angle=random.uniform(-90, 90), **sizes)


def random_body(random, centre, size, stress):
    """`stress` is the scale of the fluid's, which sets that of the stiffnesses."""
    body = random_shape(random, centre, size)
    is_line = body["shape"] == "line"
    mass = (dict(mass_per_length=random.choice([0.05, 1])) if is_line
            else dict(density=random.choice([0.3, 1.2, 4])))
    driven = dict(heave=random.uniform(0.03, 0.1), pitch=random.uniform(0, 15),
                  frequency=random.uniform(0.4, 1))
    if is_line:
        elastic = mass | dict(bending_stiffness=stress * 10 ** random.uniform(-1.5, 0)) | driven
    else:
        elastic = dict(stretching_stiffness=5 * stress, bending_stiffness=0.01 * stress, density=2)
    mounts = [dict(mount="fixed"), driven, dict(spin=random.uniform(-60, 60)), mass,
              mass | dict(mount="pinned", pivot=pair(centre + 0.2 * size)),
              mass | dict(mount="spring", natural_frequency=1, torsion_frequency=0.7,
                          displacement="0.03 -0.05"), elastic]
    return body | mounts[random.integers(len(mounts))]


def random_scene(seed):
    """One body, two apart, or a disc with a tail, at a Reynolds number from 0.01 to 300."""
    random = np.random.default_rng(seed)
    mu = 1 / np.exp(random.uniform(np.log(0.01), np.log(300)))
    stress, centre = 1 + 5 * mu, 1.9 + 2j + complex(*random.uniform(-0.05, 0.05, 2))
    layout = random.integers(3)
    if layout == 0:
        bodies = {"a": random_body(random, centre, 1, stress)}
    elif layout == 1:
        bodies = {name: random_body(random, centre + offset, 0.7, stress)
                  for name, offset in (("a", -0.3 - 0.45j), ("b", 0.3 + 0.45j))}
    else:
        mounts = [dict(mount="fixed"), dict(density=3), dict(heave=0.08, frequency=0.8)]
        tails = [{}, dict(bending_stiffness=0.05 * stress, mass_per_length=0.3)]
        bodies = {"a": dict(shape="circle", radius=0.35, centre=pair(centre - 0.35),
                            **mounts[random.integers(3)]),
                  "b": dict(shape="line", start=pair(centre), length=0.7, attach="a",
                            angle=random.uniform(-30, 30), **tails[random.integers(2)])}
    sides = str(random.choice(list(SIDES)))
    keys = SIDES[sides] | dict(mu=mu, gravity_acceleration=f"0 {-0.5 * stress ** 0.5}")
    drive = {"closed": dict(top_velocity=1), "channel": dict(top_velocity=1, flow_velocity="0.3 0"),
             "stream": dict(inflow_velocity="0.6 0"), "duct": dict(inflow_velocity="0.6 0")}
    return bodies, keys | drive.get(sides, dict(flow_velocity="0.5 0.1"))
