"""Models that sustain themselves or are driven, on systems whose answers are known."""
import json

import h5py
import numpy as np
import pytest

from product import fsirom, info, load, read_csv, refusal, save_csv
from signals import driven, forecast, hopf, normalised, solve, train

slow = pytest.mark.slow
TIME = np.arange(500) * 0.15
BRIEFLY = ["--iterations", 3]


@pytest.fixture(scope="module")
def cycle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cycle")
    files = [save_csv(folder / f"{k}.csv", TIME, hopf(TIME, start=start, phase=k), "x,y")
             for k, start in enumerate([0.03, 0.5])]
    return folder, train(folder, *files)


@pytest.mark.xdist_group("cycle")
def test_growth_to_a_cycle_from_a_new_start(cycle):
    folder, done = cycle
    t = np.arange(2000) * 0.15
    truth = hopf(t, start=0.1, phase=4)
    start = save_csv(folder / "new.csv", t, truth, "x,y")
    assert "behaviour: self-sustained" in done.stdout and not done.stderr
    assert normalised(forecast(folder, "--from", start)[0], truth) < 0.02


@pytest.mark.xdist_group("cycle")
def test_period_and_amplitude_of_a_cycle(cycle):
    folder, _ = cycle
    forecast(folder, "--from", folder / "0.csv")
    found = json.loads(fsirom("compare", folder / "0.csv", folder / "f.nc", "--json", "--report",
                              folder / "r.html", "--columns", "x,y").stdout)["cycle"]
    circle = np.sqrt(0.15) * np.exp(1j * np.linspace(0, 2 * np.pi, 9999))
    amplitude = np.ptp({"x": circle.real, "y": circle.imag + (circle ** 2).real}[
        found["component"]]) / 2
    for name in ("", "forecast_"):
        assert found[name + "period"] == pytest.approx(np.pi, rel=1e-3)
        assert found[name + "amplitude"] == pytest.approx(amplitude, rel=5e-3)
    assert "Phase portrait" in (folder / "r.html").read_text()


@pytest.mark.xdist_group("cycle")
def test_the_level_follows_the_stored_numbers(cycle, tmp_path):
    folder, _ = cycle
    before = info(folder / "m.h5")
    (tmp_path / "m.h5").write_bytes((folder / "m.h5").read_bytes())
    with h5py.File(tmp_path / "m.h5", "r+") as file:
        assert file.attrs["format_version"] == 2
        file["settings"][3] *= 4
    assert before["certified"] and info(tmp_path / "m.h5")["level"] == 4 * before["level"]


@slow
def test_van_der_pol_from_one_noisy_signal(tmp_path):
    t = np.arange(1500) * 0.1
    x = solve(lambda _, y: [y[1], (1 - y[0] ** 2) * y[1] - y[0]], t, [2, 0])[:, :1]
    noise = 0.01 * np.random.default_rng(0).standard_normal(x.shape)
    data = save_csv(tmp_path / "a.csv", t, x + noise)
    train(tmp_path, data, "--train-steps", 600)
    assert normalised(forecast(tmp_path, "--from", data)[0][600:], x[600:]) < 0.02
    assert info(tmp_path / "m.h5")["period"] == pytest.approx(6.6633, rel=1e-3)  # Urabe (1960)


@slow
def test_a_travelling_pulse_needs_more_than_twelve_coordinates(tmp_path):
    t, place = np.arange(400) * 0.1, np.linspace(0, 2 * np.pi, 300, endpoint=False)
    x = np.exp(12 * (np.cos(place - 1.1 * t[:, None]) - 1))
    data = save_csv(tmp_path / "a.csv", t, x, ",".join(f"c{j}" for j in range(300)))
    train(tmp_path, data, "--train-steps", 199)
    assert normalised(forecast(tmp_path, "--from", data)[0][200:], x[200:]) < 0.005


def test_a_decay_gets_no_source(tmp_path):
    x = np.exp(-0.01 * TIME) * np.cos(2 * TIME)
    assert "behaviour: decaying" in train(tmp_path, save_csv(tmp_path / "a.csv", TIME, x)).stdout
    assert "level" not in info(tmp_path / "m.h5")


@slow
def test_a_driven_oscillator_under_a_new_input(tmp_path):
    done = train(tmp_path, driven(tmp_path / "a.csv", 0)[0], "--inputs", "u")
    test, truth = driven(tmp_path / "b.csv", 1, size=0.8)
    assert "behaviour: driven by u" in done.stdout and info(tmp_path / "m.h5")["passive"]
    assert normalised(forecast(tmp_path, "--from", test, "--warmup", 20)[0], truth) < 0.03
    fsirom("compare", test, tmp_path / "f.nc", "--columns", "x")
    strong = driven(tmp_path / "c.csv", 1, size=3)[0]
    assert "far outside" in forecast(tmp_path, "--from", strong)[1]


def test_dmd_with_control_follows_a_linear_system(tmp_path):
    train(tmp_path, driven(tmp_path / "a.csv", 0, cubic=0)[0], "--inputs", "u", "--method", "dmd")
    test, truth = driven(tmp_path / "b.csv", 1, cubic=0)
    assert normalised(forecast(tmp_path, "--from", test, "--warmup", 60)[0], truth) < 0.01


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    train(folder, driven(folder / "a.csv", 0, 200, 0)[0], "--inputs", "u", "--latent", 2,
          "--ensemble", 3, *BRIEFLY)
    return folder


@pytest.mark.xdist_group("small")
def test_another_input_from_the_same_start_is_not_training_data(small):
    for name, range_ in ((small / "a.csv", "training"), (driven(small / "b.csv", 1, 200, 0)[0],
                                                         "test")):
        forecast(small, "--from", name, "--band", 0.9)
        found = json.loads(fsirom("compare", name, small / "f.nc", "--json").stdout)
        assert (found["range"], found["train_steps"]) == (range_, 0)
        assert (load(small / "f.lower.nc") <= load(small / "f.upper.nc")).all()


@pytest.mark.xdist_group("small")
def test_inputs_that_cannot_be_used(small, tmp_path):
    rows = read_csv(small / "a.csv")
    t, u, x = rows.T
    kept = np.r_[:50, 60:200]
    files = {"constant": save_csv(tmp_path / "c.csv", t, np.c_[1 + 0 * u, x], "u,x"),
             "gap": save_csv(tmp_path / "g.csv", t, np.c_[np.where(t == 9, np.nan, u), x], "u,x"),
             "gap from": save_csv(tmp_path / "h.csv", t[kept], rows[kept, 1:], "u,x"),
             "no column 'u'": save_csv(tmp_path / "n.csv", t, x)}
    for cause, path in files.items():
        assert cause in refusal("train", path, "--inputs", "u", "-o", tmp_path / "m.h5")
        assert cause == "constant" or cause in refusal("predict", small / "m.h5", "--from", path,
                                                       "-o", tmp_path / "f.nc")
    assert "driven by the input u" in refusal("predict", small / "m.h5", "-o", tmp_path / "f.nc")
    assert "for only 199 steps" in refusal("predict", small / "m.h5", "--from", small / "a.csv",
                                           "--steps", 300, "-o", tmp_path / "f.nc")
