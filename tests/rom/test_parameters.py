"""Models of several runs, at values that none of them had."""
import csv
import json

import numpy as np
import pytest

from product import fsirom, info, load, make_case, refusal, ring, save_csv, simulate, RING, SQUARE
from signals import driven, forecast, hopf, normalised, train

slow = pytest.mark.slow
TIME = np.arange(400) * 0.15


def runs(folder, name, values, motion, names="x,y"):
    """The files, and the flag that gives their values."""
    files = [save_csv(folder / f"{v}.csv", TIME, motion(v), names) for v in values]
    return [*files, "--parameter", f"{name}={','.join(map(str, values))}"]


def flutter(wind):
    return hopf(TIME, growth=0.1 * wind, turn=1.5 + 0.3 * wind)


@pytest.fixture(scope="module")
def wing(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wing")
    return folder, train(folder, *runs(folder, "wind", [1.5, 2, 2.5, 3.5], flutter))


@slow
@pytest.mark.xdist_group("wing")
def test_a_cycle_between_the_runs(wing):
    folder, done = wing
    x, warnings = forecast(folder, "--parameter", "wind=3")
    unseen = info(folder / "m.h5")["unseen"]
    assert normalised(x, flutter(3)) < 0.1 and not warnings
    assert unseen["period"] < 0.01 and unseen["interpolation_normalised"] > 0.5
    assert "simulating next: wind=3\n" in done.stdout


@slow
@pytest.mark.xdist_group("wing")
def test_a_response_curve(wing):
    folder, _ = wing
    done = fsirom("predict", folder / "m.h5", "--parameter", "wind=1.5:4:11", "-o",
                  folder / "c.csv")
    rows = list(csv.DictReader((folder / "c.csv").read_text().splitlines()))
    for row in rows[:9]:
        assert float(row["period"]) == pytest.approx(2 * np.pi / (1.5 + 0.3 * float(row["wind"])),
                                                     rel=0.005)
    assert [row["wind"] for row in rows if row["simulated_period"]] == ["1.5", "2", "2.5", "3.5"]
    assert "wind=4 is outside" in done.stderr and "simulated" in (folder / "c.html").read_text()


@slow
@pytest.mark.xdist_group("wing")
def test_values_that_are_missing_or_misspelt(wing):
    folder, _ = wing
    for words, cause in ([[], "add --parameter wind=V"], [["wnd=2"], "try --parameter wind="],
                         [["wind=2;3"], "not understood"], [["wind=fast"], "not a number"],
                         [["wind=2,3"], "end the name in .csv"], [["wind=1:2"], "FROM:TO:COUNT"]):
        flags = [part for word in words for part in ("--parameter", word)]
        assert cause in refusal("predict", folder / "m.h5", *flags, "-o", folder / "f.nc")


@slow
def test_neighbours_that_behave_differently(tmp_path):
    done = train(tmp_path, *runs(tmp_path, "wind", [-1, 2, 3, 4], flutter))
    assert "at wind=-1 the motion dies away, and at wind=2 it settles" in done.stderr
    assert "next: wind=0.5" in done.stdout
    assert "behave differently" in forecast(tmp_path, "--parameter", "wind=0")[1]
    assert "behave differently" not in forecast(tmp_path, "--parameter", "wind=2.5")[1]


def decay(stiffness, damping=0.1):
    turn = np.sqrt(stiffness - damping ** 2 / 4)
    return np.exp(-damping / 2 * TIME)[:, None] * np.cos(turn * TIME)[:, None]


@slow
def test_two_scattered_parameters(tmp_path):
    values = np.random.default_rng(0).uniform([3, 0.05], [5, 0.2], (9, 2))
    files = [save_csv(tmp_path / f"{k}.csv", TIME, decay(*v)) for k, v in enumerate(values)]
    train(tmp_path, *files, *[word for name, column in zip("kc", values.T)
                              for word in ("--parameter", f"{name}={','.join(map(str, column))}")])
    x, _ = forecast(tmp_path, "--parameter", "k=4.1", "--parameter", "c=0.12")
    assert normalised(x, decay(4.1, 0.12)) < 0.01


def test_two_runs_give_an_answer_and_a_warning(tmp_path):
    flags = runs(tmp_path, "k", [4, 6], decay, "x")
    assert "too few runs to leave one out" in train(tmp_path, *flags, "--iterations", 5).stderr
    assert normalised(forecast(tmp_path, "--parameter", "k=5")[0], decay(5)) < 0.05
    assert "learned them one by one" in train(tmp_path, *flags[:2], "--iterations", 5).stderr


@slow
def test_a_driven_system_with_a_parameter(tmp_path):
    files = [driven(tmp_path / f"{k}.csv", k, 400, 0, k + 1)[0] for k in range(3)]
    train(tmp_path, *files, "--inputs", "u", "--parameter", "k=1,2,3", "--latent", 2)
    test, truth = driven(tmp_path / "test.csv", 7, 400, 0, 1.5)
    x, _ = forecast(tmp_path, "--from", test, "--parameter", "k=1.5")
    assert normalised(x, truth) < 0.05


def test_runs_that_cannot_show_a_dependence(tmp_path):
    files = runs(tmp_path, "k", [4, 5, 6], decay, "x")[:3]
    for words, cause in ([["k=4,5"], "2 values for 3 files"], [["k=4,4,4"], "the same in every"],
                         [["a=1,2,3", "b=2,4,6"], "change in step"],
                         [["a=1,2,3", "b=2,1,6", "c=0,1,0"], "too few runs"]):
        flags = [part for word in words for part in ("--parameter", word)]
        assert cause in refusal("train", *files, *flags, "-o", tmp_path / "m.h5")


def sweep(case, out, *axes, status=0, **keys):
    fsirom("sweep", case, "--out", out, *[word for axis in axes for word in ("--vary", axis)],
           status=status, **keys)
    return out


@slow
def test_a_sweep_with_its_flow_and_with_bad_points(tmp_path):
    case = ring(tmp_path / "case", Tfinal=0.1)
    keys = ["--set", "rom.flow=velocity", "--iterations", 4, "--peers", "none"]
    fsirom("sweep", case, "--vary", "fom.mu=0.1,0.14,0.2,0.3,-1", "--out", tmp_path / "runs", *keys,
           status=1)
    (tmp_path / "runs/fom.mu=0.3/metrics.json").unlink()
    warnings = train(tmp_path, tmp_path / "runs").stderr
    assert "mu=-1: this point failed" in warnings and "mu=0.3: this point is unfinished" in warnings
    fsirom("simulate", case, "-o", tmp_path / "x.nc", *keys[:2], mu=0.17)
    x, _ = forecast(tmp_path, "--parameter", "fom.mu=0.17")
    assert normalised(x, load(tmp_path / "x.nc")[0]) < 0.02
    assert normalised(load(tmp_path / "f.flow.nc")[0], load(tmp_path / "x.flow.nc")[0]) < 0.1
    found = fsirom("compare", tmp_path / "x.nc", tmp_path / "f.nc", "--json", "--report",
                   tmp_path / "r.html")
    assert json.loads(found.stdout)["flow"]["normalised"] < 0.1
    assert (tmp_path / "r.html").read_text().count('class="film"') == 3


def test_a_saved_flow_is_the_simulated_one_and_resumes(tmp_path):
    case = ring(tmp_path / "case")
    flags = ["-o", tmp_path / "a.nc", "--set", "rom.flow=velocity", "--resume"]
    for steps in (3, 6):
        fsirom("simulate", case, *flags, steps=steps, initial_flow="taylor_green")
    x, y = np.meshgrid(*2 * [np.arange(16) * np.pi / 8])
    flow = load(tmp_path / "a.flow.nc")[0]
    assert np.allclose(np.abs(flow[0, ::2]), np.abs(np.sin(x) * np.cos(y)).ravel())
    fsirom("simulate", case, "-o", tmp_path / "b.nc", *flags[2:], steps=6,
           initial_flow="taylor_green")
    assert np.array_equal(flow, load(tmp_path / "b.flow.nc")[0])


@slow
def test_a_new_stroke_needs_no_simulation(tmp_path):
    springs = [row[:3] + [0.2] for row in RING]
    case = make_case(tmp_path / "case", SQUARE, None, {"spring": springs}, springs=1, Tfinal=2)
    keys = dict(every=10, rest_length_amplitude=0.1)
    train(tmp_path, sweep(case, tmp_path / "runs", "fom.rest_length_frequency=1,2,3", **keys))
    x, _ = forecast(tmp_path, "--parameter", "fom.rest_length_frequency=2.4")
    assert normalised(x, simulate(case, tmp_path, rest_length_frequency=2.4, **keys)) < 0.03


@pytest.mark.parametrize("axis, cause", [("fom.scheme=ib2d,conservative", "not a number"),
                                         ("fom.point_stride=1,2", "changes their number"),
                                         ("fom.mu=0.1", "too few runs")])
def test_a_sweep_that_cannot_be_learned(axis, cause, tmp_path):
    folder = sweep(ring(tmp_path / "case"), tmp_path / "runs", axis)
    assert cause in refusal("train", folder, "-o", tmp_path / "m.h5")
