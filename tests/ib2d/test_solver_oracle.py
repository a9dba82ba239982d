"""Every force law, source and scheme against tests/oracles, over a few steps of a swirling flow.

The cells are not square, the density is not 1, and the ring lies across the edge of the box."""
import h5py
import numpy as np
import pytest

from oracles.simulation import Simulation
from product import SCHEMES, make_case, run, simulate

N, STEPS = 8, 6
FLOW = dict(Nx=12, Ny=10, Lx=1.5, Ly=1, mu=0.07, rho=1.3, dt=4e-3, flow_velocity=(0.3, -0.2),
            initial_flow="taylor_green", vortex_speed=1.1)
SWITCHES = {"spring": "springs", "d_spring": "damped_springs", "beam": "beams",
            "nonInv_beam": "nonInvariant_beams", "target": "target_pts", "mass": "mass_pts",
            "porous": "porous_media", "tracer": "tracers", "muscle": "FV_LT_muscle",
            "3_muscle": "3_element_muscle"}
SCRIPT = """
function give_Muscle_Activation(v, length, m, i)
  return math.exp(-((length / m.length[i] - 1) / m.sigma[i]) ^ 2)
    * (m.hill_b[i] * m.F_max[i] - m.hill_a[i] * v) / (v + m.hill_b[i]) end
function give_3_Element_Muscle_Activation(v, length, m, i) return m.F_max[i], 1, 0.7, 0.2 end
function please_Form_Boussinesq_Forcing_Terms(coefficient, gx, gy, grid)
  for j = 1, grid.Ny do for i = 1, grid.Nx do
    grid.bx[j][i], grid.by[j][i] = coefficient * gx, coefficient * gy end end end"""

random = np.random.default_rng(0)
angles = 2 * np.pi * np.arange(N) / N
POINTS = ([1.4, 0.1] + random.uniform(0.15, 0.25, (N, 1))
          * np.column_stack([np.cos(angles), np.sin(angles)])) % [1.5, 1]
FIELD = random.uniform(0, 1, (10, 12))


def chain(width, *columns):
    """A row for each point and the next ones, with each value varied a little."""
    return [[*((a + k) % N for k in range(width)), *(value * random.uniform(0.8, 1.2)
                                                     for value in columns)] for a in range(N)]


SPRINGS = {"spring": chain(2, 300, 0.05)}
DOWN = dict(gravity=1, x_gravity_vec_comp=3, y_gravity_vec_comp=-4)
INFLOW = dict(inflow_box=(0.2, 0.7, 0.12, 0.83), inflow_walls=(0.2, 0.9), inflow_velocity=(2, 0.5),
              inflow_frequency=31)
PROBLEMS = {
    "springs": (SPRINGS, {}),
    "cubic springs": ({"spring": [row + [3] for row in chain(2, 3e4, 0.05)]}, {}),
    "quadratic springs": ({"spring": [row + [2] for row in chain(2, 3e3, 0.2)]}, {}),
    "damped springs": ({"d_spring": chain(2, 300, 0.05, 4)}, {}),
    "beams": ({"beam": chain(3, 3e3, 0.01)}, dict(beam_law="energy")),
    "published beams": ({"beam": chain(3, 3e3, 0.01)}, dict(beam_law="ib2d")),
    "non-invariant beams": ({"nonInv_beam": chain(3, 200, 0.03, -0.02)}, {}),
    "driven targets": ({"target": chain(1, 500)},
                       dict(target_amplitude=(0.03, -0.02), target_frequency=17)),
    "driven springs": (SPRINGS, dict(rest_length_amplitude=0.4, rest_length_frequency=23)),
    "masses": ({"mass": chain(1, 900, 0.7)}, DOWN),
    "muscles": ({"muscle": chain(2, 0.15, 0.6, 0.25, 4, 30)}, {}),
    "three-element muscles": ({"3_muscle": [row + [3] for row in
                                            chain(2, 0.05, 0.6, 0.25, 4, 30, 200)]}, {}),
    "porous": (SPRINGS | {"porous": [[a, 0.02, s] for a, s in
                                     enumerate([-2, -1, 0, 0, 0, 0, 1, 2])]}, {}),
    "poroelastic": (SPRINGS | {"nonInv_beam": chain(3, 200, 0.03, 0), "target": chain(1, 500),
                               "poroelastic": chain(1, 900)[:5]}, {}),
    "links": (SPRINGS | {"geo_connect": chain(2) + [row[::-1] for row in chain(2)[1:]],
                         "concentration": FIELD}, dict(kDiff=0.01, source=1, k_source=3)),
    "tracers": ({"tracer": random.uniform(0, 1, (5, 2))}, {}),
    "bonds": ({"coagulation": [[0], [2], [400], [1e9], [3], [2], [3]]}, {}),
    "bonds that break": ({"coagulation": [[0], [2], [400], [2], [3], [2], [3]]}, {}),
    "brinkman": ({"brinkman": 90 * FIELD}, dict(body_force=(2, -3))),
    "shear": (SPRINGS, dict(initial_flow="shear", shear_rate=2.5)),
    "buoyancy": ({"concentration": FIELD}, DOWN | dict(kDiff=0.01, boussinesq=1,
                                                       expansion_coeff=40)),
    "inflow of given stiffness": ({}, INFLOW | dict(inflow_wave="steady", inflow_stiffness=50)),
    **{f"{wave} inflow": ({}, INFLOW | dict(inflow_wave=wave))
       for wave in ("sine", "pulse", "ramp")},
    **{f"advection {advection}, source {source}": (
        {"concentration": FIELD},
        dict(kDiff=0.02, advection=advection, source=source, k_source=5, c_inf=2))
       for advection in (0, 1) for source in range(4)}}


def as_text(keys):
    return {key: " ".join(map(str, np.atleast_1d(value))) for key, value in keys.items()}


def stepped(oracle):
    for _ in range(STEPS):
        oracle.step()
    return oracle


def assert_same_state(out, oracle, tolerance=1e-11):
    expected = dict(points=oracle.X, point_forces=oracle.F, concentration=oracle.C,
                    velocity=np.moveaxis(oracle.grid.to_corners(oracle.u), 0, 2),
                    vorticity=oracle.grid.vorticity(oracle.u),
                    pressure=oracle.grid.pressure_at_corners(oracle.pressure),
                    tracers=oracle.tracers if len(oracle.tracers) else None)
    with h5py.File(out / "fom_flow/fields/flow.0001.h5") as fields:
        for name, values in expected.items():
            if values is not None:
                found = fields[name][..., :values.shape[-1]]
                assert np.abs(found - values).max() <= tolerance * (1 + np.abs(values).max()), name


def write_case(folder, tables):
    switches = {SWITCHES.get(name, name): 1 for name in tables if name != "geo_connect"}
    return make_case(folder / "case", POINTS, SCRIPT, tables, **switches)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("name", PROBLEMS)
def test_steps(name, scheme, tmp_path):
    tables, keys = PROBLEMS[name][0], FLOW | PROBLEMS[name][1] | dict(scheme=scheme)
    simulate(write_case(tmp_path, tables), tmp_path, steps=STEPS, print_dump=STEPS, fields="hdf5",
             index_base=0, **as_text(keys))
    buoyancy = (24, -32) if "boussinesq" in keys else None
    assert_same_state(tmp_path, stepped(Simulation(POINTS, tables, keys, buoyancy)))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_made_shape(scheme, tmp_path):
    """Its tension and tether are physical, so the stiffnesses follow from the spacing."""
    keys = FLOW | dict(scheme=scheme, bending=0.8, shape="ellipse", points=N, semi_axis_x=0.3,
                       semi_axis_y=0.2, angle=30, centre=(0.7, 0.45), tension=2, tether=900)
    z = 0.7 + 0.45j + np.exp(1j * np.pi / 6) * (0.3 * np.cos(angles) + 0.2j * np.sin(angles))
    gap, weight = np.pi * (0.3 + 0.2) / N, 0.1 / 2
    tables = {"spring": [[a, b, 2 / (weight * gap), 0] for a, b in chain(2)],
              "target": [[a, 900 * gap * 2] for a in range(N)]}
    simulate(write_case(tmp_path, {}), tmp_path, steps=STEPS, print_dump=STEPS, fields="hdf5",
             **as_text(keys))
    oracle = Simulation(np.column_stack([z.real, z.imag]), tables, keys)
    assert_same_state(tmp_path, stepped(oracle), 1e-9)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_figures_of_a_run(scheme, tmp_path):
    tables, keys = {"target": chain(1, 500)}, FLOW | dict(scheme=scheme, measure="array_drag")
    figures = run(write_case(tmp_path, tables), tmp_path / "out", steps=STEPS, index_base=0,
                  **as_text(keys))["simulation"]
    oracle, cfl = Simulation(POINTS, tables, keys), 0
    for step in range(STEPS + 1):
        if step:
            oracle.step()
        cfl = max(cfl, oracle.dt * np.tensordot(1 / oracle.grid.h, np.abs(oracle.u), 1).max())
    moved = oracle.X - POINTS
    drag = oracle.spacing * sum(k * moved[a, 0] for a, k in tables["target"])
    expected = dict(max_cfl=cfl, final_speed=np.hypot(*oracle.u).max(), travel_x=moved[:, 0].mean(),
                    travel_y=moved[:, 1].mean(), drag=drag / (oracle.mu * oracle.u[0].mean()))
    assert {name: figures[name] for name in expected} == pytest.approx(expected, rel=1e-10)
