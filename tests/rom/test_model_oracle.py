"""`predict`, `info` and `compare` against tests/oracles and the definitions in docs/method.md."""
import json

import h5py
import numpy as np
import pytest

from oracles.reduced import Model
from product import BAND, CASES, T, WAVE, fsirom, info, load, save_csv, simulate

PAPER = ["--recipe", "paper"]


def assert_follows_its_formulas(out, data, *flags, change=None, tolerance=1e-6):
    """From a start that training has not seen, so that the state is the model's own."""
    model = out / "m.h5"
    fsirom("train", data, "-o", model, "--iterations", 3, "--latent", 2, *flags)
    if change:
        with h5py.File(model, "r+") as file:
            change(file)
    fsirom("predict", model, "--from", data, "--time-from", 1e-9, "--steps", 6, "-o", out / "f.nc")
    found = load(out / "f.nc")[0]
    expected = Model(model).forecast(found[0], 6)
    assert np.abs(found - expected).max() < tolerance * np.abs(expected - expected[0]).max()


def strengthen_the_nonlinear_terms(file):
    file["damping"][...] = np.outer(np.ones(len(file["D"])), [0.03, 0.02, 0.01])


@pytest.mark.parametrize("flags, options", [
    (["--damping", "state"], dict(change=strengthen_the_nonlinear_terms)),
    (["--method", "dmd"], {}), (PAPER, {}),
    (["--force", "identity", *PAPER, "--cell", "euler"], {}),
    (["--force", "identity", "--method", "ode"], dict(tolerance=1e-3))])
def test_a_model_of_a_signal(flags, options, tmp_path):
    data = save_csv(tmp_path / "a.csv", T, 0.5 + np.tanh(WAVE))
    assert_follows_its_formulas(tmp_path, data, *flags, **options)


@pytest.mark.parametrize("case, flags", [
    (BAND, ["--leak", "yes"]), (CASES / "rubber_band_nonlinear", ["--coupling", "flow"]),
    (CASES / "rubber_band_nonlinear", ["--coupling", "constant"]),
    (CASES / "rubber_band_nonlinear", PAPER), (CASES / "ellipse_translation", PAPER)])
def test_a_model_of_points(case, flags, tmp_path):
    simulate(case, tmp_path, steps=40, points=8)
    assert_follows_its_formulas(tmp_path, tmp_path / "fom.nc", "--case", case, "--set",
                                "fom.points=8", *flags, tolerance=1e-5)


@pytest.mark.parametrize("flags, factor", [
    ([], lambda rate: (2 + rate) / (2 - rate)), (["--cell", "euler"], lambda rate: 1 + rate),
    (["--method", "ode"], np.exp)])
def test_the_spectrum_of_a_linear_model(flags, factor, tmp_path):
    fsirom("train", save_csv(tmp_path / "a.csv", T, WAVE), "-o", tmp_path / "m.h5", *PAPER,
           "--force", "identity", "--latent", 3, "--iterations", 5, *flags)
    w, said = Model(tmp_path / "m.h5").w, info(tmp_path / "m.h5")
    rates = np.linalg.eigvals(np.block([[np.diag(w["D"]) + w["S"], -w["R"]], [w["R"].T, 0]]))
    assert said["spectral_radius"] == pytest.approx(np.abs(factor(rates)).max(), rel=1e-10)
    assert said["least_real_part"] == pytest.approx(rates.real.min() / 0.25, rel=1e-10)
    assert said["margin_of_D"] == -w["D"].max()


def test_adams_update(tmp_path):
    """Kingma and Ba's, from the weights and moments in the checkpoints of two iterations."""
    data, states = save_csv(tmp_path / "a.csv", T, WAVE), []
    for iterations in (0, 1, 2):
        fsirom("train", data, "-o", tmp_path / "m.h5", *PAPER, "--force", "identity", "--cell",
               "unconstrained", "--latent", 3, "--iterations", iterations, "--learning-rate", 1e-3)
        with h5py.File(tmp_path / ".m.h5.checkpoint") as file:
            state = file["state"][0]
        states.append(state[1:len(state) - iterations].reshape(3, -1))
    for k, (before, after) in enumerate(zip(states, states[1:]), start=1):
        gradient = (after[1] - 0.9 * before[1]) / 0.1
        assert after[2] == pytest.approx(0.999 * before[2] + 0.001 * gradient ** 2, rel=1e-9)
        step = after[1] / (1 - 0.9 ** k) / (np.sqrt(after[2] / (1 - 0.999 ** k)) + 1e-8)
        assert after[0] == pytest.approx(before[0] - 1e-3 * step, rel=1e-9)
        assert np.abs(step).max() > 0.5


def test_a_sample_between_steps_is_a_cubic_through_four(tmp_path):
    data, model = save_csv(tmp_path / "a.csv", T, WAVE), tmp_path / "m.h5"
    fsirom("train", data, "-o", model, "--method", "dmd")
    between = save_csv(tmp_path / "b.csv", [0, 0.325, 0.9, 1.31], WAVE[:4])
    for name in (data, between):
        fsirom("predict", model, "--from", name, "-o", name.with_suffix(".nc"))
    steps = load(tmp_path / "a.nc")[0, :, 0]
    for t, found in zip([0.325, 0.9, 1.31], load(tmp_path / "b.nc")[0, 1:, 0]):
        nodes = slice(int(t / 0.25) - 1, int(t / 0.25) + 3)
        assert found == pytest.approx(np.polyval(np.polyfit(T[nodes], steps[nodes], 3), t))


def shape_errors(x, y, trained):
    """Of complex points, indexed by sample and point."""
    def perimeter(z):
        return np.abs(z - np.roll(z, 1, 1)).sum(1)

    def area(z):
        return (z.conj() * np.roll(z, -1, 1)).imag.sum(1)

    def angle(z):
        centred = z - z.mean(1, keepdims=True)
        return np.degrees(np.unwrap(np.angle(centred @ centred[0].conj())))

    test, stretch = slice(trained + 1, None), np.abs(perimeter(y) / perimeter(x) - 1)
    squares = np.abs(y - x)[test] ** 2
    variation = np.abs(x[test] - x[test].mean(0)) ** 2
    return dict(normalised=np.sqrt(squares.sum() / variation.sum()),
                relative=np.sqrt(squares.sum() / (np.abs(x[test]) ** 2).sum()),
                rms=np.sqrt(squares.mean() / 2), position=np.sqrt(squares.mean()),
                perimeter=stretch.max(), area=np.abs(area(y) / area(x) - 1).max(),
                angle=np.abs(angle(y) - angle(x))[test].max(),
                centre=np.abs((y - x).mean(1))[test].max(),
                **{f"perimeter_to_{k * trained}": stretch[:k * trained + 1].max()
                   for k in (1, 2, 4)})


def test_every_error_measure(tmp_path):
    """Two rings that wobble, drift, and turn at different rates through more than a turn."""
    random, k = np.random.default_rng(0), np.arange(24)[:, None]
    ring = np.exp(2j * np.pi * np.arange(12) / 12)
    x, y = (ring * (1 + 0.002 * k * random.standard_normal((24, 12))) * np.exp(1j * turn * k)
            + 2 + drift * k for turn, drift in ((0.4, 0.1j), (0.7, 0.02)))
    names = ",".join(f"x{k},y{k}" for k in range(1, 13))
    a, b = (save_csv(tmp_path / name, T[:24], z.view(float), names)
            for name, z in (("a.csv", x), ("b.csv", y)))
    said = json.loads(fsirom("compare", a, b, "--json", "--train-steps", 5).stdout)
    held = x[np.minimum(np.arange(24), 5)]
    for part, expected in (("errors", shape_errors(x, y, 5)),
                           ("hold_last", shape_errors(x, held, 5))):
        assert {name: said[part][name] for name in expected} == pytest.approx(expected, rel=1e-10)
