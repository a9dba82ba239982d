"""Bodies from physical quantities, against mechanics that is known in closed form."""
import numpy as np
import pytest
from scipy.special import kv

from channels import flow, solve
from oracles.momentum import accumulated
from product import CASES, load

STEPPERS = ["explicit", "implicit"]
VACUUM = dict(rho=1e-3, mu=1e-5, Lx=2, Ly=2, boundary_y="wall", dt="auto")
OPEN = dict(Lx=8, Ly=8, Nx=96, Ny=96, scheme="conservative", dt="auto", mu=1e-3)
DISC = dict(shape="circle", radius=0.8)


def period_of(time, signal):
    signal = signal - (signal.max() + signal.min()) / 2
    k = np.flatnonzero((signal[:-1] < 0) & (signal[1:] >= 0))
    return np.diff(time[k] - signal[k] * (time[k + 1] - time[k]) / np.diff(signal)[k]).mean()


@pytest.mark.parametrize("scheme", ["conservative", "ib2d"])
def test_the_drag_of_an_array(scheme, tmp_path):
    """Sangani and Acrivos, at an area fraction other than that of the shipped case."""
    body = dict(shape="circle", radius=(0.2 / np.pi) ** 0.5, mount="fixed")
    history, metrics = solve(tmp_path, {"rod": body}, mu=1, Nx=48, Ny=48, scheme=scheme, dt="auto",
                             Tfinal=0.3, body_force="0.1 0", measure="array_drag")
    assert metrics["simulation"]["drag"] == pytest.approx(51.53, rel=0.02)
    assert history["rod_fx"][-1] == pytest.approx(0.1, rel=1e-3)


def test_jefferys_period(tmp_path):
    history, metrics = flow(CASES / "ellipse_between_walls", tmp_path, Nx=96, Ny=96, Tfinal=7.2)
    assert metrics["simulation"]["period"] == pytest.approx(2 * np.pi * (1.5 + 1 / 1.5), rel=0.03)
    assert -200 < history["ellipse_angle"][-1] < -180


def test_the_torque_on_a_spinning_cylinder(tmp_path):
    """4 pi mu omega R^2 / (1 - R^2/b^2), where a square acts as a circle of 1.08 half sides."""
    history, _ = solve(tmp_path, {"rod": DISC | dict(spin=20)}, **OPEN | dict(mu=1, Tfinal=12),
                       boundary_x="wall", boundary_y="wall")
    exact = -4 * np.pi * np.radians(20) * 0.64 / (1 - 0.64 / 4.32 ** 2)
    assert history["rod_torque"][-20:].mean() == pytest.approx(exact, rel=0.04)
    assert history["rod_angle"][-1] == pytest.approx(240)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_the_torque_on_a_cylinder_that_twists_to_and_fro(stepper, tmp_path):
    """Stokes's solution: a spin W exp(i omega t) meets the torque -2 pi mu R^2 W (2 + z K0/K1),
    where the Bessel functions are taken at z = R sqrt(i omega / nu). The torque that turns the
    fluid inside the outline is a quarter of this, and is no part of it."""
    mu, radius, omega = 0.3, DISC["radius"], np.pi / 2
    history, _ = solve(tmp_path, {"rod": DISC | dict(pitch=10, frequency=0.25)}, stepper=stepper,
                       **OPEN | dict(mu=mu, Lx=6, Ly=6, Nx=72, Ny=72, Tfinal=8, save_dt=0.1))
    last_period = history[-40:]
    measured = 2 * np.mean(last_period["rod_torque"] * np.exp(-1j * omega * last_period["time"]))
    spin, z = np.radians(10) * omega, radius * np.sqrt(1j * omega / mu)
    exact = -2 * np.pi * mu * radius ** 2 * spin * (2 + z * kv(0, z) / kv(1, z))
    assert abs(measured / exact - 1) < 0.05


@pytest.mark.parametrize("stepper", STEPPERS)
def test_the_added_mass_of_a_heaving_cylinder(stepper, tmp_path):
    """Stokes's 1 + 4/sqrt(2 omega R^2/nu), and Rayleigh's (1 + c)/(1 - c) for the array."""
    history, _ = solve(tmp_path, {"rod": DISC | dict(heave=0.02, frequency=1)},
                       **OPEN | dict(mu=0.01, Tfinal=4), stepper=stepper)
    late, share = history[50:-1], np.pi * 0.64 / 64
    in_phase = 2 * np.mean(late["rod_fy"] * np.sin(2 * np.pi * late["time"]))
    exact = np.pi * 0.64 * 0.02 * (2 * np.pi) ** 2 * (1 + 4 / (4 * np.pi * 64) ** 0.5)
    assert in_phase == pytest.approx(exact * (1 - share) / (1 + share), rel=0.05)


def test_the_added_mass_where_the_grid_does_not_resolve_the_boundary_layer(tmp_path):
    """The same formula with 20 cells across, at D^2 f / nu = 10000."""
    history, _ = solve(tmp_path, {"rod": DISC | dict(radius=0.5, heave=0.005, frequency=1)},
                       **OPEN | dict(mu=1e-4, Lx=4, Ly=4, Nx=80, Ny=80, Tfinal=2, save_dt=0.025))
    late, share = history[-40:], np.pi / 64
    in_phase = 2 * np.mean(late["rod_fy"] * np.sin(2 * np.pi * late["time"]))
    exact = np.pi ** 3 * 0.005 * (1 + 4 / (np.pi * 1e4) ** 0.5) * (1 - share) / (1 + share)
    assert in_phase == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.parametrize("density", [0.3, 3])
def test_a_body_starts_to_sink_or_rise(density, stepper, tmp_path):
    """The force on it is its mass times its acceleration, less its weight in the fluid."""
    history, _ = solve(tmp_path, {"ball": DISC | dict(density=density)}, **OPEN, Tfinal=1,
                       gravity_acceleration="0 -1", boundary_y="wall", stepper=stepper)
    acceleration = 2 * (history["ball_y"][-1] - 4)
    added = (1 - density) / acceleration - density
    assert 1 < added < 1.35  # 1 in a boundless ideal fluid; walls and viscosity add to it
    assert history["ball_fy"][20:].mean() == pytest.approx(
        np.pi * 0.64 * (density * acceleration + density - 1), rel=0.05)


@pytest.mark.parametrize("stepper", STEPPERS)
def test_a_mass_on_springs(stepper, tmp_path):
    body = dict(shape="circle", radius=0.2, density=50, mount="spring", natural_frequency=2,
                damping_ratio=0.05, displacement="0.05 0")
    history, _ = solve(tmp_path, {"m": body}, **VACUUM, Tfinal=2, save_dt=0.01, stepper=stepper)
    t, omega, root = history["time"], 4 * np.pi, (1 - 0.05 ** 2) ** 0.5
    exact = np.exp(-0.05 * omega * t) * (np.cos(root * omega * t) +
                                         0.05 / root * np.sin(root * omega * t))
    assert np.abs((history["m_x"] - 1) / 0.05 - exact).max() < 0.05


@pytest.mark.parametrize("direction", ["x", "y", "both"])
def test_springs_give_way_only_in_their_direction(direction, tmp_path):
    """Let go under gravity, a mass moves by (g / omega^2) (1 - cos(omega t)) where it is free."""
    body = dict(shape="circle", radius=0.2, density=50, mount="spring", natural_frequency=2,
                direction=direction)
    history, _ = solve(tmp_path, {"m": body}, **VACUUM, Tfinal=0.5, save_dt=0.02,
                       gravity_acceleration="4 -6")
    omega = 4 * np.pi
    for axis, gravity in (("x", 4), ("y", -6)):
        sag = gravity / omega ** 2
        exact = sag * (1 - np.cos(omega * history["time"])) * (direction in (axis, "both"))
        assert np.abs(history[f"m_{axis}"] - 1 - exact).max() < 0.02 * abs(sag), axis
    assert np.abs(history["m_angle"]).max() < 1e-9


def test_a_disc_on_a_torsion_spring(tmp_path):
    """Its weight acts on a level arm l, and its inertia about the pivot is m (l^2 + R^2/2). So it
    swings about the small angle -g l / (omega^2 (l^2 + R^2/2))."""
    body = dict(shape="circle", radius=0.2, pivot="0.7 1", density=50, mount="spring",
                torsion_frequency=2)
    history, _ = solve(tmp_path, {"m": body}, **VACUUM, Tfinal=1, save_dt=0.02,
                       gravity_acceleration="0 -2")
    omega = 4 * np.pi
    sag = -2 * 0.3 / (omega ** 2 * (0.3 ** 2 + 0.2 ** 2 / 2))
    exact = sag * (1 - np.cos(omega * history["time"]))
    assert np.abs(np.radians(history["m_angle"]) - exact).max() < 0.02 * abs(sag)


def test_a_prescribed_motion_moves_the_outline_as_its_keys_say(tmp_path):
    """The body turns about its pivot, which surges and heaves."""
    body = dict(shape="ellipse", semi_axis_x=0.25, semi_axis_y=0.12, pivot="0.35 0.5", surge=0.02,
                heave=0.05, pitch=15, pitch_phase=60, frequency=1)
    history, _ = solve(tmp_path, {"foil": body}, mu=0.02, scheme="conservative", dt="auto",
                       Tfinal=1, save_dt=0.05)
    phase = 2 * np.pi * history["time"][:, None]
    angle, shift = 15 * np.sin(phase + np.radians(60)), (0.02 + 0.05j) * np.sin(phase)
    assert history["foil_angle"] == pytest.approx(angle[:, 0], abs=1e-6)
    points, pivot = load(tmp_path / "out/fom.nc")[0].view(complex), 0.35 + 0.5j
    exact = pivot + shift + (points[0] - pivot) * np.exp(1j * np.radians(angle - angle[0]))
    assert np.abs(points - exact).max() < 0.2 / 32  # a fifth of a cell


def test_a_pendulum(tmp_path):
    """A disc on an arm: omega^2 = g l / (l^2 + R^2/2)."""
    body = dict(shape="circle", radius=0.2, centre="1.03 1", pivot="1 1.3", density=50,
                mount="pinned")
    history, _ = solve(tmp_path, {"bob": body}, **VACUUM, Tfinal=4, save_dt=0.02,
                       gravity_acceleration="0 -10")
    arm = np.hypot(0.03, 0.3)
    assert period_of(history["time"], history["bob_angle"]) == pytest.approx(
        2 * np.pi * ((arm ** 2 + 0.02) / (10 * arm)) ** 0.5, rel=0.01)


@pytest.mark.parametrize("cells", [32, pytest.param(64, marks=pytest.mark.slow)])
def test_a_cantilever_under_its_weight(cells, tmp_path):
    """It swings about a mean deflection of q L^4 / 20 EI, at 3.516 sqrt(EI/m) / L^2."""
    body = dict(shape="line", start="0.5 1", length=1, mount="fixed", bending_stiffness=2,
                mass_per_length=2)
    history, _ = solve(tmp_path, {"bar": body}, **VACUUM, Nx=cells, Ny=cells, Tfinal=5.4,
                       save_dt=0.03, gravity_acceleration="0 -0.1")
    period = period_of(history["time"], history["bar_y"])
    assert period == pytest.approx(2 * np.pi / 3.516, rel=0.05)
    assert 1 - history["bar_y"].mean() == pytest.approx(0.1 / 20, rel=0.08)


@pytest.mark.parametrize("cells", [32, 64])
def test_laplaces_pressure_whatever_the_grid(cells, tmp_path):
    history, _ = solve(tmp_path, {"drop": dict(shape="circle", radius=0.25, tension=2)}, mu=1,
                       Nx=cells, Ny=cells, boundary_x="wall", dt="auto", Tfinal=0.1,
                       probes="0.5 0.5 0.1 0.1")
    assert (history["probe1_p"] - history["probe2_p"])[-1] == pytest.approx(2 / 0.25, rel=0.005)


def test_a_flag_stays_on_its_moving_pole(tmp_path):
    flow(CASES / "flag_on_pole", tmp_path, "--set", "body.pole.heave=0.1", "--set",
         "body.pole.frequency=1", Nx=96, Ny=48, Tfinal=0.25)
    points = load(tmp_path / "fom.nc")[0].reshape(6, -1, 2)
    first = np.abs(points[0] - [0.9, 1.01]).sum(1).argmin()
    assert points[-1, first] == pytest.approx([0.9, 1.11], abs=2e-3)


def test_a_body_on_a_wall_lets_nothing_under_it(tmp_path):
    step = dict(shape="rectangle", size="0.3 0.4", centre="1 0.2", mount="fixed")
    history, _ = solve(tmp_path, {"step": step}, mu=0.1, Lx=3, Nx=96, boundary_x="inflow",
                       boundary_y="wall", inflow_walls="0 1", dt="auto", Tfinal=2,
                       probes="1 0.03 1 0.7")
    assert abs(history["probe1_u"][-1]) < 0.02 and history["probe2_u"][-1] > 1.4


@pytest.mark.parametrize("material, error", [
    ({}, 0.02), (dict(bending_stiffness=10), 0.07),
    pytest.param(dict(bending_stiffness=10), 0.02,
                 marks=pytest.mark.xfail(reason="an elastic line seems 0.3 cells too long"))])
def test_the_drag_of_a_grating(material, error, tmp_path):
    """Hasimoto (1958): 4 pi mu U / |ln cos(pi s/2)| on each strip, where the share s is open. Half
    a cell more at one edge would add 7%."""
    strip = dict(shape="line", length=0.5, angle=90, mount="fixed") | material
    history, _ = solve(tmp_path, {"strip": strip}, mu=1, Lx=2, Nx=64, scheme="conservative",
                       dt="auto", Tfinal=0.8, save_dt=0.1, body_force="0.01 0", probes="0 0.25")
    drag = history["strip_fx"][-1] / history["probe1_u"][-1]
    assert drag == pytest.approx(4 * np.pi / np.log(2 ** 0.5), rel=error)


@pytest.mark.parametrize("cells", [16, 48], ids=["square", "tall"])
def test_the_shear_on_a_line_below_a_moving_wall(cells, tmp_path):
    """Couette's mu U/d gives the gap d, of only 4 cells, to a tenth of a cell."""
    floor = dict(shape="line", length=0.97, centre="0.5 0.73", mount="fixed")
    history, _ = solve(tmp_path, {"floor": floor}, mu=1, boundary_y="wall", top_velocity=0.01,
                       dt="auto", Tfinal=1, save_dt=0.1, Nx=cells, Ny=16)
    assert 0.01 / history["floor_fx"][-1] == pytest.approx(0.27, abs=0.1 / 16)


def test_a_bob_that_swings_from_a_sliding_hub(tmp_path):
    """No force acts along x but the hub's spring. So the centroid obeys M x'' = -k (x of the hub),
    however fast the arm turns."""
    body = dict(shape="circle", radius=0.2, centre="1.3 1.2", pivot="1 1.2", density=50,
                mount="spring", natural_frequency=0.5, direction="x", torsion_frequency=0.01)
    history, _ = solve(tmp_path, {"m": body}, **VACUUM, Tfinal=1, save_dt=0.01,
                       gravity_acceleration="0 -10")
    hub = history["m_x"] - 0.3 * np.cos(np.radians(history["m_angle"])) - 1
    exact = 1.3 - np.pi ** 2 * accumulated(history["time"], accumulated(history["time"], hub))
    assert history["m_angle"].min() < -120
    assert np.abs(history["m_x"] - exact).max() < 0.02 * np.ptp(exact)
