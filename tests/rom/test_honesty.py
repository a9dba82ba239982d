"""What is printed of a forecast is true, or comes with a warning."""
import json

import numpy as np
import pytest

import studies
from product import BAND, CASES, fsirom, info, load, refusal, ring, run, save_csv, simulate
from signals import forecast, normalised, solve, train

slow = pytest.mark.slow
TIME = np.arange(600) * 0.1
KINDS = {
    "decaying": lambda r, t: np.exp(-r.uniform(0.01, 0.1) * t) * np.cos(r.uniform(1, 4) * t),
    "periodic": lambda r, t: np.exp(np.sin(r.uniform(1, 3) * t + r.uniform(0, 6))),
    "two tones": lambda r, t: np.sin(r.uniform(1, 2) * t) + 0.6 * np.cos(r.uniform(2.2, 4) * t),
    "drifting": lambda r, t: np.sin(r.uniform(1, 3) * t) + r.uniform(0.01, 0.2) * t,
    "chirping": lambda r, t: np.sin(r.uniform(1, 2) * t + r.uniform(0.002, 0.02) * t ** 2),
    "growing": lambda r, t: np.exp(r.uniform(0.01, 0.06) * t) * np.cos(r.uniform(1, 4) * t),
    "wandering": lambda r, t: np.cumsum(r.standard_normal(len(t)))}
EASY = ("decaying", "periodic", "two tones", "drifting")
REASONS = {"growing": "the motion grows", "wandering": "the error on held-back data is large"}


def compare(*arguments):
    return json.loads(fsirom("compare", *arguments, "--json").stdout)


@pytest.mark.parametrize("seed", [0, *[pytest.param(k, marks=slow) for k in (1, 2)]])
@pytest.mark.parametrize("kind", KINDS)
def test_a_forecast_is_as_good_as_its_held_back_error_or_is_warned_of(kind, seed, tmp_path):
    """An easy signal gets no warning, and one that cannot be forecast gets the true reason."""
    random = np.random.default_rng([seed, len(kind)])
    unit, noise = 10 ** random.uniform(-6, 6), random.choice([0, 0.005, 0.05])
    truth = unit * (KINDS[kind](random, TIME) + random.choice([0, 100]))
    data = save_csv(tmp_path / "a.csv", TIME * 10 ** random.uniform(-3, 3),
                    truth + unit * noise * random.standard_normal(len(TIME)))
    trained = train(tmp_path, data, "--train-steps", 399)
    x, warnings = forecast(tmp_path, "--from", data)
    error = np.sqrt(np.mean((x[400:500, 0] - truth[400:500]) ** 2))
    allowed = 3 * info(tmp_path / "m.h5")["held_back_error"] + unit * (noise + 1e-6)
    if kind in EASY:
        assert error <= allowed and not warnings and not trained.stderr
    elif kind in REASONS:
        assert REASONS[kind] in warnings and REASONS[kind] in trained.stderr
    else:
        assert error <= allowed or "held-back" in warnings


def test_what_train_prints_is_what_predict_does(tmp_path):
    clean = np.column_stack([np.exp(np.sin(1.3 * TIME)), np.cos(2.6 * TIME + 1)])
    noise = 0.005 * clean.std(0) * np.random.default_rng(0).standard_normal(clean.shape)
    data = save_csv(tmp_path / "a.csv", TIME, clean + noise, "a,b")
    train(tmp_path, data, "--train-steps", 299)
    x, warnings = forecast(tmp_path, "--from", data)
    assert normalised(x[300:], clean[300:]) < 0.02 and not warnings
    fitted = compare(data, tmp_path / "f.nc", "--time-to", TIME[299] + 0.01)
    model = info(tmp_path / "m.h5")
    assert fitted["range"] == "training"
    assert fitted["errors"]["rms"] == pytest.approx(model["training_error"], rel=1e-9)
    assert fitted["errors"]["normalised"] == pytest.approx(model["training_normalised"], rel=1e-9)


@slow
def test_the_leak_is_settled_before_the_error_is_measured(tmp_path):
    simulate(BAND, tmp_path, steps=150)
    train(tmp_path, tmp_path / "fom.nc", "--case", BAND)
    x, _ = forecast(tmp_path, "--from", tmp_path / "fom.nc")
    rms = np.sqrt(np.mean((x - load(tmp_path / "fom.nc")[0])[1:] ** 2))
    assert rms == pytest.approx(info(tmp_path / "m.h5")["training_error"], rel=1e-9)


def test_the_headline_error_ignores_origin_and_units(tmp_path):
    truth = np.sin(TIME)
    errors = [compare(save_csv(tmp_path / "a.csv", TIME, unit * truth + origin),
                      save_csv(tmp_path / "b.csv", TIME, unit * 0.9 * truth + origin))["errors"]
              for unit, origin in ((1, 0), (1e3, 5e4))]
    assert [e["normalised"] for e in errors] == pytest.approx([0.1, 0.1], rel=2e-3)


@pytest.mark.parametrize("name, x", [("straight line", 3 * TIME), ("last period", np.sin(TIME)),
                                     ("last sample", np.exp(-TIME) + np.minimum(TIME, 20)),
                                     ("mean", np.random.default_rng(0).standard_normal(600))])
def test_the_best_trivial_forecast(name, x, tmp_path):
    data = save_csv(tmp_path / "a.csv", TIME, x)
    assert compare(data, data, "--train-steps", 399)["trivial"]["forecast"] == name


@slow
def test_chaos_gets_a_horizon_which_predict_repeats(tmp_path):
    t = np.arange(1000) * 0.03
    x = solve(lambda _, y: [10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1],
                            y[0] * y[1] - 8 / 3 * y[2]], t, [-6, -7, 25])
    data = save_csv(tmp_path / "a.csv", t, x, "x,y,z")
    assert "horizon" in train(tmp_path, data).stderr
    assert "horizon" in forecast(tmp_path, "--from", data)[1]


def test_starts_that_a_model_cannot_know(tmp_path):
    def swing(name, size, phase):
        return save_csv(tmp_path / name, TIME, size * np.exp(-0.03 * TIME) * np.cos(TIME + phase))

    train(tmp_path, swing("a.csv", 1, 0.5), swing("b.csv", 1, 4), "--iterations", 5)
    x, warnings = forecast(tmp_path, "--from", tmp_path / "b.csv")
    assert normalised(x[:, 0], np.exp(-0.03 * TIME) * np.cos(TIME + 4)) < 1e-3 and not warnings
    assert "--warmup" in forecast(tmp_path, "--from", swing("c.csv", 1, 2))[1]
    assert "starts far outside" in forecast(tmp_path, "--from", swing("d.csv", 9, 0), "--warmup",
                                            40)[1]


def test_test_series_never_reach_training(tmp_path):
    files = [save_csv(tmp_path / f"{k}.csv", TIME, size * np.exp(-0.1 * TIME) * np.cos(TIME))
             for k, size in enumerate([1, 2, 1000])]
    train(tmp_path, *files, "--set", "rom.test_series=1", "--iterations", 3)
    assert "far outside" in forecast(tmp_path, "--from", files[2])[1]
    assert "too few" in refusal("train", *files, "-o", tmp_path / "m.h5", "--set",
                                "rom.test_series=1", "--set", "rom.train_series=3")


def test_fitted_samples_are_no_forecast(tmp_path):
    metrics = run(ring(tmp_path / "case"), tmp_path, "--train-steps", 30, "--iterations", 2,
                  steps=30)
    assert "errors" not in metrics and "no test range" in " ".join(metrics["notices"])


def test_peers_keep_their_own_settings(tmp_path):
    metrics = run(CASES / "eady_siso", tmp_path, "--peers", "dmd", "--latent", 1, "--iterations", 2)
    assert metrics["model"]["latent"] == 1 < metrics["dmd"]["model"]["latent"]


def test_series_with_springs_of_their_own_are_refused(tmp_path):
    assert "other springs" in refusal("run", BAND, "--out", tmp_path, rest_length="shortest",
                                      semi_axis_x="0.2 0.3")


def test_a_ring_that_bending_does_not_confine(tmp_path):
    angle = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    x = np.outer(1 + 0.01 * TIME[:100], np.column_stack([np.cos(angle), np.sin(angle)]).ravel())
    data = save_csv(tmp_path / "a.csv", TIME[:100], x,
                    ",".join(f"{axis}{k}" for k in range(1, 9) for axis in "xy"))
    done = train(tmp_path, data, "--force", "bending", "--iterations", 2)
    assert not info(tmp_path / "m.h5")["bounds_x"] and "does not bound x" in done.stdout


def test_a_key_that_nothing_reads_is_refused(tmp_path):
    assert "would change nothing" in refusal("predict", "m.h5", "--from", "a.csv", "-o", "f.nc",
                                             mu=5)


@slow
def test_the_band_holds_about_its_share(tmp_path):
    shares = [studies.oscillator_trial(tmp_path, seed, (0.4, -0.3)[seed % 2])[1]
              for seed in range(100, 106)]
    assert 0.8 <= np.mean(shares) <= 0.97
