"""dt = auto and the implicit step."""
import h5py
import numpy as np
import pytest

from channels import flow, order, write_case
from product import BAND, CASES, fsirom, load, make_case, refusal, ring, run, simulate

ANGLES = 2 * np.pi * np.arange(40) / 40
OVAL = np.column_stack([0.5 + 0.25 * np.cos(ANGLES), 0.5 + 0.18 * np.sin(ANGLES)])
AROUND = [[k + 1, (k + 1) % 40 + 1, (k + 2) % 40 + 1] for k in range(40)]
ELEMENTS = {
    "springs": ({"spring": [[a, b, 2e3, 0] for a, b, _ in AROUND]}, dict(springs=1)),
    "nonlinear": ({"spring": [[a, b, 2e7, 0.02, 3] for a, b, _ in AROUND]}, dict(springs=1)),
    "beams": ({"beam": [[*row, 1e8, -1.8e-4] for row in AROUND]}, dict(beams=1)),
    "noninvariant": ({"nonInv_beam": [[*row, 3e4, 0, 0] for row in AROUND]},
                     dict(nonInvariant_beams=1)),
    "targets": ({"target": [[k + 1, 3e3] for k in range(40)]},
                dict(target_pts=1)),
    "masses": ({"mass": [[k + 1, 3e3, 3] for k in range(40)]},
               dict(mass_pts=1, gravity=1, y_gravity_vec_comp=-1))}


def points(case, out, **keys):
    return simulate(case, out, scheme="conservative", Tfinal=0.1, save_dt=0.1, **keys)[-1]


@pytest.mark.parametrize("walls", ["periodic", "wall"])
@pytest.mark.parametrize("name", ELEMENTS)
def test_the_implicit_step_tends_to_the_explicit_one_at_second_order(name, walls, tmp_path):
    tables, keys = ELEMENTS[name]
    case = make_case(tmp_path / "case", OVAL, None, tables, **keys)
    if name == "targets":
        (case / "case.ini").write_text("[fom]\ntarget_amplitude = 0.05 0\ntarget_frequency = 3\n")
    truth = points(case, tmp_path, dt="auto", stepper="explicit", dump_dt=2e-5, boundary_y=walls)
    errors = [np.abs(points(case, tmp_path, dt=dt, stepper="implicit", boundary_y=walls) -
                     truth).max() for dt in (2e-3, 1e-3)]
    assert 1.7 < order(errors) < 2.4 and errors[1] < 0.01 * np.abs(truth - OVAL.ravel()).max()


def test_bending_is_implicit_too(tmp_path):
    body = dict(shape="line", length=0.5, mount="fixed", bending_stiffness=0.01,
                stretching_stiffness=20, heave=0.03, frequency=2, penalty=0.05)
    case = write_case(tmp_path / "case", {"fin": body}, mu=0.05, dt="auto")
    slow, fast = (points(case, tmp_path, stepper=stepper, dump_dt=dt)
                  for stepper, dt in (("explicit", 5e-5), ("implicit", 1e-3)))
    assert np.abs(slow - fast).max() < 1e-4


def test_a_stiff_band_far_past_the_explicit_limit(tmp_path):
    keys = dict(scheme="conservative", points=128, rest_length="initial", stiffness=1e9, dt=2e-3,
                initial_flow="taylor_green", vortex_speed=0.3, steps=100)
    case = write_case(tmp_path / "case", mu=0.05, shape="ellipse", semi_axis_x=0.2,
                      semi_axis_y=0.15, **keys)
    assert "dt = auto" in fsirom("run", case, "--out", tmp_path / "a", status=1).stderr
    for stepper in ("implicit", "auto"):
        work = run(case, tmp_path / stepper, stepper=stepper)["simulation"]
        assert work["area_change"] < 1e-3 and work["implicit_steps"] == work["steps"] == 100


@pytest.mark.parametrize("scheme", ["ib2d", "conservative"])
def test_auto_keeps_the_times_that_the_case_counts_in_steps(scheme, tmp_path):
    keys = dict(scheme=scheme, steps=300, every=50, print_dump=70)
    case = write_case(tmp_path / "case", mu=0.01, shape="ellipse", semi_axis_x=0.2, dt=1e-3,
                      semi_axis_y=0.3, points=96, stiffness=2.5e4, **keys)
    work = run(case, tmp_path / "auto", dt="auto")["simulation"]
    assert load(tmp_path / "auto/fom.nc", "time") == pytest.approx(np.arange(7) * 0.05, abs=1e-15)
    with h5py.File(tmp_path / "auto/fields/flow.0004.h5") as file:
        assert file.attrs["time"] == pytest.approx(0.28, abs=1e-15)
    assert np.abs(load(tmp_path / "auto/fom.nc")[0] - simulate(case, tmp_path)).max() < 0.25 / 32
    assert work["steps"] < 150 and work["solves"] >= 2 * work["steps"]
    assert "Time step" in (tmp_path / "auto/report.html").read_text()


def test_a_share_of_the_step_gives_its_square_of_the_error(tmp_path):
    keys = dict(points=96, Tfinal=0.1, save_dt=0.1)
    truth = simulate(BAND, tmp_path, dt=1e-5, **keys)[-1]
    errors = [np.abs(simulate(BAND, tmp_path, dt="auto", dt_share=share, **keys)[-1] - truth).max()
              for share in (0.5, 0.25)]
    assert 1.7 < order(errors) < 2.4
    assert "without dt = auto" in fsirom("simulate", BAND, "-o", tmp_path / "x.nc", dt_share=0.5,
                                         steps=2).stderr


def test_auto_takes_a_step_back_when_a_hook_stiffens_the_springs(tmp_path):
    script = """function update_Springs(dt, t, springs)
      for i = 1, springs.n do springs.k[i] = t < 0.05 and 100 or 1e6 end end"""
    case = ring(tmp_path / "case", script=script, update_springs=1, Tfinal=0.1)
    done = fsirom("run", case, "--out", tmp_path / "o", dt="auto", save_dt=0.05)
    assert "needs a fixed step" in done.stderr
    assert run(case, tmp_path / "o", dt="auto", save_dt=0.05)["simulation"]["repeats"] > 0


def test_auto_follows_a_bare_flow(tmp_path):
    assert run(CASES / "taylor_green", tmp_path, dt="auto", save_dt=0.25,
               status=None)["simulation"]["velocity_error"] < 0.01


@pytest.mark.parametrize("keys", [dict(stepper="explicit"), dict(stepper="implicit"), {},
                                  dict(stepper="implicit", dt=0.005)])
def test_a_resumed_run_is_exact(keys, tmp_path):
    keys = keys | dict(Nx=96, Ny=48, probes="2 1")
    flags = ["--set", "body.pole.mount=spring", "--set", "body.pole.natural_frequency=1"]
    flow(CASES / "flag_on_pole", tmp_path / "whole", *flags, Tfinal=0.3, **keys)
    for end in (0.15, 0.3):
        flow(CASES / "flag_on_pole", tmp_path / "parts", *flags, "--resume", Tfinal=end, **keys)
    assert len({(tmp_path / name / "history.csv").read_text() for name in ("whole", "parts")}) == 1


def test_a_spring_longer_than_half_the_box_still_pulls_inwards(tmp_path):
    """It pushes its ends out past half the box, to its rest length."""
    case = make_case(tmp_path / "case", [(0.3, 0.5), (0.7, 0.5)], None,
                     {"spring": [[1, 2, 3e3, 0.6]]}, springs=1, mu=1)
    x = simulate(case, tmp_path, scheme="conservative", dt="auto", Tfinal=3)[-1]
    assert x[2] - x[0] == pytest.approx(0.6, abs=1e-3)


def test_what_is_said_of_the_step(tmp_path):
    out = ["-o", tmp_path / "x.nc"]
    assert "dt = auto" in fsirom("simulate", BAND, *out, dt=1e-5, steps=2000).stderr
    assert "conservative" in refusal("simulate", BAND, *out, stepper="implicit")
    assert "model = ib" in refusal("simulate", "eady_siso", *out, dt="auto")
    assert "lowered" in fsirom("simulate", BAND, *out, save_dt=0.0025, Tfinal=0.01).stderr
    assert load(out[1], "time") == pytest.approx(np.arange(5) * 0.0025, abs=1e-15)
