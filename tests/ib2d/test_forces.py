"""Forces in the history that a user could not tell from right ones, if they were wrong."""
import sys

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.special import erfc

from channels import flow, order, solve, write_case
from oracles.momentum import accumulated, cross
from product import BUILD, CASES, SANITIZED, load, simulate
from scenes import BOX, SIDES, error_over_amplitude, force, place

STEPPERS = ["explicit", "implicit"]
DUCT = dict(Lx=3, Nx=60, Ny=20, boundary_x="inflow", boundary_y="wall", inflow_walls="0 1",
            dt="auto")


def twice(tmp_path, bodies, other, **keys):
    """The histories of a case as it is, and with the `other` keys."""
    return (solve(tmp_path, bodies, **keys)[0],
            flow(tmp_path / "case", tmp_path / "other", **other)[0])


@pytest.mark.slow
def test_a_stiff_flap_on_a_wall_has_the_drag_of_a_rigid_one(tmp_path):
    """It lies between those of rigid flaps that are half a cell shorter and half a cell longer."""
    plate = dict(shape="line", start="1 0", length=0.5, angle=90, mount="fixed", pivot="1 0")
    keys = DUCT | dict(mu=0.1, Tfinal=1.5, save_dt=0.05)
    least, most = (solve(tmp_path, {"flap": plate | dict(length=length)}, **keys)[0]["flap_fx"][-1]
                   for length in (0.475, 0.525))
    flap = plate | dict(bending_stiffness=20, mass_per_length=0.05)
    usual, finer = (h[-1] for h in twice(tmp_path, {"flap": flap}, dict(dt_share=0.5), **keys))
    assert usual["flap_fx"] == pytest.approx(finer["flap_fx"], rel=0.01)
    assert least < usual["flap_fx"] < most
    assert 0.25 < -usual["flap_torque"] / usual["flap_fx"] < 0.5  # it acts on the upper half


@pytest.mark.slow
def test_joined_bodies_keep_their_shares_of_the_drag(tmp_path):
    """The pole heaves, so the motion repeats, and so must each body's force."""
    bodies = {"pole": dict(shape="circle", radius=0.15, centre="0.7 0.5", heave=0.04, frequency=1),
              "flag": dict(shape="line", start="0.85 0.5", length=0.5, attach="pole",
                           bending_stiffness=0.02, stretching_stiffness=200, mass_per_length=0.2)}
    history, _ = solve(tmp_path, bodies, **DUCT, mu=0.02, Tfinal=20, save_dt=0.05)
    for name in bodies:
        periods = force(history[1:], name).reshape(20, 20)
        assert np.abs(periods[-1] - periods[5]).max() < 0.01 * np.abs(periods[5]).max()
        assert periods[-1].real.mean() > 0


@pytest.mark.slow
def test_a_change_of_step_leaves_no_spike_in_the_lift(tmp_path):
    """The stream gathers speed, so the steps to a sample become more."""
    foil = dict(shape="ellipse", semi_axis_x=0.3, semi_axis_y=0.08, centre="1 0.5", heave=0.04,
                frequency=1)
    history, fixed = twice(tmp_path, {"foil": foil}, dict(dt=0.002),
                           **DUCT | dict(Nx=96, Ny=32), mu=0.01, inflow_velocity="2 0",
                           inflow_wave="ramp", Tfinal=2, save_dt=0.02)
    assert error_over_amplitude(history["foil_fy"][1:], fixed["foil_fy"][1:]) < 0.02


@pytest.mark.slow
def test_a_change_of_stepper_leaves_no_mark(tmp_path):
    body = dict(shape="ellipse", semi_axis_x=0.22, semi_axis_y=0.14, centre="0.5 0.6", angle=-35,
                density=3)
    history, metrics = solve(tmp_path, {"b": body}, mu=0.2, **SIDES["closed"], dt="auto",
                             Tfinal=0.6, save_dt=0.02, gravity_acceleration="0 -4")
    assert 0 < metrics["simulation"]["implicit_steps"] < metrics["simulation"]["steps"]
    finer, _ = flow(tmp_path / "case", tmp_path / "finer", stepper="implicit", dt_share=0.3)
    assert error_over_amplitude(history["b_fy"][1:], finer["b_fy"][1:]) < 0.02


@pytest.mark.parametrize("stepper", STEPPERS)
@pytest.mark.slow
def test_the_force_belongs_to_the_time_of_its_row(stepper, tmp_path):
    """A force from half a step earlier would converge at first order."""
    case = write_case(tmp_path / "case", {"b": dict(shape="circle", radius=0.2, mount="fixed")},
                      **DUCT | dict(Lx=2, Nx=40), mu=0.01, inflow_velocity="0.02 0",
                      inflow_wave="sine", inflow_frequency=2, Tfinal=1, save_dt=0.05,
                      stepper=stepper)
    drags = {dt: flow(case, tmp_path / "out", dt=dt)[0]["b_fx"][5:]
             for dt in (0.025, 0.0125, 0.00125, "auto")}
    errors = [error_over_amplitude(drags[dt], drags[0.00125]) for dt in (0.025, 0.0125, "auto")]
    assert 1.7 < order(errors[:2]) < 2.4 and errors[2] < 0.02


def test_creeping_flow_is_right_from_the_first_sample(tmp_path):
    """Viscosity crosses the gap a hundred times in a sample, so Couette's profile is there."""
    drop = dict(shape="circle", radius=1e-5, centre="1e-4 5e-5", tension=1e-11)
    history, _ = solve(tmp_path, {"drop": drop}, mu=2e-3, rho=1000, Lx=2e-4, Ly=1e-4, Nx=48, Ny=24,
                       boundary_y="wall", top_velocity=2e-6, dt="auto", Tfinal=2, save_dt=0.5,
                       probes="0 8e-5")
    assert history["probe1_u"][1:] == pytest.approx(0.8 * 2e-6, rel=0.01)


def test_a_wall_that_starts_to_move_is_followed_in_time(tmp_path):
    """Stokes's first problem: u = U erfc(y / (2 sqrt(nu t)))."""
    far = dict(shape="circle", radius=0.1, centre="0.25 1.7", mount="fixed")
    history, _ = solve(tmp_path, {"far": far}, mu=1, Lx=0.5, Ly=2, Nx=16, Ny=64, boundary_y="wall",
                       bottom_velocity=1e-3, dt="auto", Tfinal=0.1, save_dt=0.02, probes="0 0.2")
    exact = 1e-3 * erfc(0.2 / (2 * np.sqrt(history["time"][1:])))
    assert history["probe1_u"][1:] == pytest.approx(exact, rel=0.01)


def test_the_history_has_the_centroid_and_not_the_pivot(tmp_path):
    bob = dict(shape="circle", radius=0.15, centre="0.35 0.5", pivot="0.5 0.8", density=500,
               mount="pinned")
    history, _ = solve(tmp_path, {"bob": bob}, mu=1e-3, **SIDES["closed"], dt="auto", Tfinal=0.7,
                       save_dt=0.02, gravity_acceleration="0 -10")
    exact = 0.5 + 0.8j + (-0.15 - 0.3j) * np.exp(1j * np.radians(history["bob_angle"]))
    assert np.abs(place(history, "bob") - exact).max() < 1e-9
    assert history["bob_x"].max() == pytest.approx(0.65, abs=0.005)


@pytest.mark.parametrize("density, stepper", [(0.3, "explicit"), (0.3, "implicit"),
                                              (1, "implicit"), (4, "explicit")])
def test_a_free_body_obeys_newton_under_the_reported_loads(density, stepper, tmp_path):
    """Its pivot is off its centroid, which must make no difference to its motion."""
    a, b, gravity = 0.7, 0.45, -0.5j
    body = dict(shape="ellipse", semi_axis_x=a, semi_axis_y=b, angle=30, centre="2 1.3",
                pivot="2.3 1.3", density=density)
    history, _ = solve(tmp_path, {"b": body}, **BOX | dict(Nx=40, Ny=40, Tfinal=1), mu=0.1,
                       scheme="conservative", initial_flow="taylor_green", vortex_speed=1,
                       gravity_acceleration="0 -0.5", stepper=stepper)
    history = history[5:]
    time, turn, f = history["time"], np.radians(history["b_angle"]), force(history, "b")
    area, arm = np.pi * a * b, 0.3 * np.exp(1j * (turn - np.radians(30)))
    for inertia, pose, load_, weight in (
            (density * area, place(history, "b"), f, (density - 1) * area * gravity),
            (density * area * (a * a + b * b) / 4, turn, history["b_torque"] + cross(arm, f), 0)):
        momentum = inertia * CubicSpline(time, pose)(time, 1)
        error = np.abs(momentum - momentum[0] - accumulated(time, load_ + weight)).max()
        assert error < 0.02 * accumulated(time, np.abs(load_))[-1]


@pytest.mark.skipif(SANITIZED, reason="Python cannot load a sanitized library")
def test_a_push_on_the_points_of_a_rigid_body_moves_it_as_newton_says(tmp_path, monkeypatch):
    """In a near vacuum, x = F t^2 / 2m, and the angle is T t^2 / 2J with J = m R^2 / 2."""
    monkeypatch.setattr(sys, "path", [str(BUILD / "python"), *sys.path])
    import fsirom
    case = write_case(tmp_path / "case", {"b": dict(shape="circle", radius=0.2, density=10)},
                      rho=1e-3, mu=1e-6, scheme="conservative", dt=0.002, Tfinal=1, save_dt=0.2)
    simulation, mass = fsirom.Simulation(case), 10 * np.pi * 0.2 ** 2
    arms = simulation.points @ [1, 1j] - (0.5 + 0.5j)
    pushes = (2 - 1j + 0.01j * arms / np.abs(arms) ** 2) / len(arms)
    simulation.forces = np.column_stack([pushes.real, pushes.imag])
    while simulation.time < 0.2 - 1e-9:
        simulation.step(1)
    history = simulation.history
    assert place(history, "b")[-1] - (0.5 + 0.5j) == pytest.approx((2 - 1j) * 0.02 / mass, rel=0.01)
    assert np.radians(history["b_angle"][-1]) == pytest.approx(0.01 * 0.02 / (mass * 0.02),
                                                               rel=0.01)
    assert abs(force(history, "b")[-1]) < 0.01  # the push is no force of the fluid


def rod_in_array(tmp_path, **own):
    """Its drag over the mean flow, and its points from its centre."""
    rod = dict(shape="circle", radius=0.25, mount="fixed") | own
    _, metrics = solve(tmp_path, {"rod": rod}, mu=1, scheme="conservative", dt="auto", Tfinal=0.3,
                       save_dt=0.1, body_force="0.1 0", measure="array_drag")
    return metrics["simulation"]["drag"], load(tmp_path / "out/fom.nc")[0].view(complex) - .5 - .5j


def test_retraction_makes_the_body_smaller(tmp_path):
    """Half a cell of it is the same as half a cell less of radius."""
    drag, points = rod_in_array(tmp_path, retraction=0.5)
    assert np.abs(points) == pytest.approx(0.25 - 0.5 / 32, abs=0.02 / 32)
    assert drag == pytest.approx(rod_in_array(tmp_path, retraction=0, radius=0.25 - 0.5 / 32)[0],
                                 rel=0.01)
    assert drag < 0.9 * rod_in_array(tmp_path, retraction=0)[0]


def test_a_penalty_gives_way_by_hookes_law(tmp_path):
    soft, stiff, held = (np.diff(rod_in_array(tmp_path, **own)[1].real.mean(1)[[0, -1]])[0]
                         for own in (dict(penalty=1), dict(penalty=4), {}))
    assert held == 0 and soft > 0 and soft / stiff == pytest.approx(4, rel=0.05)


# Pinned from the released program, since stored models depend on them: the count of the points,
# and the first, the last and the one a quarter of the way along, at t = 0.
RELEASED = {"channel_cylinder": (40, 0.005, [0.2485 + 0.2j, 0.2479 + 0.1924j, 0.2 + 0.2485j]),
            "channel_shedding": (96, 0.0021, [0.2494 + 0.2j, 0.2493 + 0.1968j, 0.2 + 0.2494j]),
            "cylinder_on_springs": (24, 0.083, [4.475 + 5.1j, 4.4588 + 4.9771j, 4 + 5.575j]),
            "ellipse_between_walls": (32, 0.031, [2.2906 + 2j, 2.2822 + 1.9547j, 2 + 2.1906j]),
            "flag_on_pole": (98, 0.021, [0.8938 + 1.01j, 1.697 + 1.0797j, 0.9414 + 1.0136j]),
            "heaving_foil": (56, 0.023, [2.109 + 1.216j, 2.084 + 1.2264j, 1.681 + 1.4816j])}


@pytest.mark.parametrize("name", RELEASED)
def test_a_shipped_case_keeps_the_number_and_order_of_its_points(name, tmp_path):
    count, cell, pinned = RELEASED[name]
    points = simulate(CASES / name, tmp_path, Tfinal=1e-4, save_dt=1e-4, dt=1e-4)[0].view(complex)
    assert len(points) == count
    assert np.abs(points[[0, -1, count // 4]] - pinned).max() < 0.5 * cell


@pytest.mark.parametrize("cells_thick", [2, 3, 5])
def test_a_light_thin_body_rises_by_newtons_law(cells_thick, tmp_path):
    """The fluid inside it hardly follows it lengthwise, which must not make its mass negative."""
    a, b = 0.25, cells_thick / 64
    oval = dict(shape="ellipse", size=f"{2 * a} {2 * b}", angle=60, density=0.1)
    history, _ = solve(tmp_path, {"a": oval}, mu=0.003, boundary_x="wall", boundary_y="wall",
                       gravity_acceleration="0 -1", dt="auto", Tfinal=0.2, save_dt=0.01)
    mass, buoyancy = 0.1 * np.pi * a * b, 0.9 * np.pi * a * b
    inertia = mass * np.diff(history["a_y"], 2) / 0.01 ** 2
    assert np.abs(history["a_fy"][1:-1] + buoyancy - inertia)[3:].max() < 0.02 * buoyancy
