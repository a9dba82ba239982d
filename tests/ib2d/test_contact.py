"""Bodies, lines and walls do not pass through one another."""
import numpy as np
import pytest

from channels import flow, read_history, solve, write_case
from oracles.momentum import cross
from piles import PILE, PILE_RADIUS, TANK, discs, gaps
from product import fsirom, load
from scenes import change_of_forces, force, place, point_ranges

CELL = 1 / 32
OVERLAP = 0.05 * CELL
DISC = dict(shape="circle", radius=0.15)


def last_points(tmp_path):
    return load(tmp_path / "out/fom.nc")[0, -1].view(complex)


@pytest.mark.parametrize("stepper", ["explicit", "implicit"])
def test_a_disc_rests_on_the_floor_which_bears_its_weight(stepper, tmp_path):
    history, _ = solve(tmp_path, discs([0.5 + 0.22j], 0.15, density=3), **TANK, Tfinal=2,
                       save_dt=0.02, stepper=stepper)
    assert history["d0_y"].min() > 0.15 - OVERLAP and history["d0_y"][-1] < 0.15 + OVERLAP
    assert abs(force(history, "d0")[-1]) < 0.01 * (3 - 1) * 10 * np.pi * 0.15 ** 2


def test_a_disc_that_stands_on_a_marker_does_not_topple(tmp_path):
    """A polygon would fall onto an edge, and the fluid would feel the bump."""
    history, _ = solve(tmp_path, discs([0.5 + 0.15j], 0.15, density=3, angle=1), **TANK, Tfinal=1,
                       save_dt=0.02)
    assert np.ptp(history["d0_angle"]) < 0.5
    assert np.abs(force(history, "d0")[10:]).max() < 1e-3 * 20 * np.pi * 0.15 ** 2


def test_the_crowded_points_of_a_line_do_not_push_each_other(tmp_path):
    line = dict(shape="line", start="0.4 0.5", length=0.1, bending_stiffness=1e-3, points=161)
    solve(tmp_path, {"line": line}, mu=0.1, dt=0.01, Tfinal=0.03, save_dt=0.01)
    assert np.abs(last_points(tmp_path) - np.linspace(0.4, 0.5, 161) - 0.5j).max() < 1e-6


@pytest.mark.slow
def test_discs_settle_into_a_pile(tmp_path):
    history, _ = solve(tmp_path, PILE, **TANK, Tfinal=4, save_dt=0.05)
    clearances = gaps(history, PILE, PILE_RADIUS)
    assert clearances.min() > -OVERLAP
    assert np.sum(clearances[-1] < 0.2 * CELL) >= 7  # three on the floor, and two on two each
    assert max(abs(force(history, name)[-1]) for name in PILE) < 0.02 * 20 * np.pi * 0.15 ** 2


@pytest.mark.slow
def test_a_rectangle_lands_on_a_corner_and_comes_to_lie_flat(tmp_path):
    brick = dict(shape="rectangle", size="0.4 0.2", centre="0.5 0.25", angle=20, density=3)
    history, _ = solve(tmp_path, {"brick": brick}, **TANK, Tfinal=4, save_dt=0.05)
    turn = np.radians(history["brick_angle"])
    lowest = history["brick_y"] - 0.2 * np.abs(np.sin(turn)) - 0.1 * np.cos(turn)
    assert lowest.min() > -OVERLAP and lowest[-1] < 0.2 * CELL and abs(turn[-1]) < 0.01


def test_a_disc_leaves_the_floor_freely(tmp_path):
    """A contact only pushes. The spring throws the disc at the floor, and draws it back."""
    ball = DISC | dict(centre="0.5 0.2", density=1000, mount="spring", natural_frequency=1,
                       direction="y", displacement="0 0.1")
    history, _ = solve(tmp_path, {"ball": ball}, **TANK | dict(gravity_acceleration="0 0", mu=1e-3),
                       Tfinal=1, save_dt=0.01)
    assert history["ball_y"].min() == pytest.approx(0.15, abs=OVERLAP)
    assert history["ball_y"][50:].max() == pytest.approx(0.25, abs=0.01)  # from rest, 0.05 below


@pytest.mark.slow
def test_a_heavy_body_flies_freely_until_it_touches(tmp_path):
    history, _ = solve(tmp_path, discs([0.5 + 0.35j], 0.15, density=1e4), **TANK | dict(mu=1e-3),
                       Tfinal=0.3, save_dt=0.005)
    exact = np.maximum(0.15, 0.35 - 5 * history["time"] ** 2)
    assert np.abs(history["d0_y"] - exact).max() < 0.3 * CELL
    assert history["d0_y"].min() > 0.15 - OVERLAP


@pytest.mark.parametrize("height, density", [(0.35, 100), (0.353, 100), (0.356, 100), (0.35, 1e4)])
def test_a_long_fixed_step_does_not_carry_a_body_into_the_floor(height, density, tmp_path):
    """It lands at a third of a cell for each step, at three places within a step."""
    history, _ = solve(tmp_path, discs([0.5 + 1j * height], 0.15, density=density),
                       **TANK | dict(dt=0.005), Tfinal=0.3, save_dt=0.005)
    assert np.diff(history["d0_y"]).max() < 0.005 * CELL  # it need not be pushed out again
    assert history["d0_y"].min() == pytest.approx(0.15, abs=OVERLAP)


@pytest.mark.xfail(reason="the lift jumps a little as the contact passes from marker to marker")
def test_a_rolling_disc_has_a_smooth_lift(tmp_path):
    case = write_case(tmp_path / "case", discs([0.5 + 0.15j], 0.15, density=2), mu=0.02,
                      boundary_y="wall", bottom_velocity=0.4, gravity_acceleration="0 -1",
                      dt="auto", Tfinal=0.6, save_dt=0.02)
    usual, finer = (flow(case, tmp_path / "out", dt_share=share)[0] for share in (1, 0.5))
    assert change_of_forces(usual, finer, {"d0": {}}) < 0.02


def test_two_leaflets_close_without_crossing(tmp_path):
    """They lean into the stream, which presses their tips together until one slides past."""
    leaflet = dict(shape="line", length=0.6, mount="fixed", bending_stiffness=0.02)
    bodies = {"low": leaflet | dict(start="1 0", angle=130),
              "high": leaflet | dict(start="1 1", angle=-130)}
    _, metrics = solve(tmp_path, bodies, mu=0.05, Lx=1.5, Nx=36, Ny=24, boundary_y="wall",
                       body_force="1 0", dt="auto", Tfinal=1.5, save_dt=0.05)
    points, own = load(tmp_path / "out/fom.nc")[0].view(complex), point_ranges(metrics)
    low, high = points[:, own["low"], None], points[:, None, own["high"]]
    sides_of_low = cross(np.diff(low, axis=1), high - low[:, :-1])
    sides_of_high = cross(np.diff(high, axis=2), low - high[:, :, :-1])
    assert not np.any((sides_of_low[:, :, 1:] * sides_of_low[:, :, :-1] < 0) &
                      (sides_of_high[:, 1:] * sides_of_high[:, :-1] < 0))
    opening = 24 * np.abs(low - high).min((1, 2))  # in cells
    assert opening[0] > 1.5 and opening[10:16].max() < 0.3


@pytest.mark.parametrize("scheme", ["conservative", "ib2d"])
def test_contact_across_a_periodic_edge(scheme, tmp_path):
    bodies = {"post": DISC | dict(centre="0.17 0.5", mount="fixed"),
              "ball": DISC | dict(centre="0.8 0.5", density=20, mount="spring", direction="x",
                                  natural_frequency=0.1)}
    history, _ = solve(tmp_path, bodies, mu=0.05, scheme=scheme, gravity_acceleration="3 0",
                       dt="auto", Tfinal=1, save_dt=0.02)
    gap = 1.17 - history["ball_x"] - 0.3
    assert gap.min() > -OVERLAP and gap[-1] < 0.2 * CELL


@pytest.mark.parametrize("body", [
    pytest.param(DISC | dict(centre="0.5 0.48", stretching_stiffness=20, bending_stiffness=0.01,
                             density=10), marks=pytest.mark.slow),
    dict(shape="line", centre="0.5 0.4", length=0.3, mass_per_length=2)], ids=["membrane", "rod"])
def test_a_body_lands_on_a_line(body, tmp_path):
    shelf = dict(shape="line", centre="0.5 0.3", length=0.7, mount="fixed")
    _, metrics = solve(tmp_path, {"shelf": shelf, "b": body}, **TANK, Tfinal=0.5, save_dt=0.02)
    heights = load(tmp_path / "out/fom.nc")[0].view(complex)[:, point_ranges(metrics)["b"]].imag
    assert heights.min() > 0.3 and heights[-1].min() < 0.3 + 0.3 * CELL


def ended(tmp_path, bodies):
    """The message and the history of a run that cannot go on."""
    case = write_case(tmp_path / "case", bodies, **TANK | dict(gravity_acceleration="0 0"),
                      Tfinal=1, save_dt=0.01)
    message = fsirom("run", case, "--out", tmp_path / "out", status=1).stderr
    history = read_history(tmp_path / "out/history.csv")
    assert len(load(tmp_path / "out/fom.nc", "time")) == len(history)
    assert np.isfinite(history.tolist()).all()
    return message, history


RAM = DISC | dict(centre="0.5 0.7", heave=-0.6, frequency=0.25)


def time_of_travel(distance):
    return np.arcsin(distance / 0.6) / (np.pi / 2)


@pytest.mark.parametrize("others, words, travel", [
    ({}, ["[body ram]", "a wall"], 0.55),
    ({"post": DISC | dict(centre="0.5 0.25", mount="fixed")}, ["[body ram]", "[body post]"], 0.15)],
    ids=["wall", "body"])
def test_a_driven_body_ends_the_run_where_it_meets_something_fixed(others, words, travel, tmp_path):
    message, history = ended(tmp_path, {"ram": RAM} | others)
    assert all(word in message for word in [*words, "has run into"])
    assert history["time"][-1] == pytest.approx(time_of_travel(travel), abs=0.015)


@pytest.mark.slow
def test_a_squeezed_body_ends_the_run_and_its_steps_are_kept(tmp_path):
    nut = dict(shape="rectangle", size="0.5 0.2", centre="0.5 0.12")
    message, history = ended(tmp_path, {"ram": RAM, "nut": nut})
    assert "[body nut]" in message
    assert time_of_travel(0.35) - 0.015 < history["time"][-1] < time_of_travel(0.35 + 1.5 * CELL)


@pytest.mark.parametrize("stepper", ["explicit", "implicit"])
def test_a_run_that_is_resumed_in_contact_is_exact(stepper, tmp_path):
    bodies = discs([0.4 + 0.16j, 0.5 + 0.46j], 0.15, density=5)
    case = write_case(tmp_path / "case", bodies, **TANK, save_dt=0.05, stepper=stepper)
    history, _ = flow(case, tmp_path / "whole", Tfinal=0.5)
    assert abs(place(history, "d0") - place(history, "d1"))[7] < 0.3 + 0.2 * CELL
    for end in (0.35, 0.5):
        flow(case, tmp_path / "parts", "--resume", Tfinal=end)
    assert len({(tmp_path / name / "history.csv").read_text() for name in ("whole", "parts")}) == 1
