"""The Python package of the build, against the program and against mechanics."""
import copy
import gc
import os
import signal
import sys
import threading
import time
import warnings

import numpy as np
import pytest

import product
from product import BAND, BUILD, SQUARE, load, make_case, ring, save_csv, simulate

if "FSIROM_SANITIZED" in os.environ:
    pytest.skip("Python cannot load a sanitized library", allow_module_level=True)
sys.path.insert(0, str(BUILD / "python"))
import fsirom  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
T = 0.1 * np.arange(301)


def ringing(t, frequency=1.0):
    return np.exp(-0.02 * t)[:, None] * np.stack([np.cos(frequency * t), np.sin(frequency * t)], 1)


@pytest.fixture(scope="module")
def model():
    return fsirom.train([(T, ringing(T))])


def test_steps_are_those_of_the_program(tmp_path):
    flow = fsirom.Simulation(BAND, keys={"fom.mu": 0.02})
    flow.step(40)
    flow.step()
    assert flow.steps == 41 and flow.time == pytest.approx(41 * flow.dt)
    assert np.array_equal(flow.points.ravel(), simulate(BAND, tmp_path, mu=0.02, steps=41)[-1])


def test_fields_have_a_row_for_each_y():
    flow = fsirom.Simulation("channel_flow", keys={"fom.Nx": 32, "fom.Ny": 16})
    flow.step(20)
    u = flow.field("u")
    assert u.shape == (16, 32) and np.ptp(u[:, 5]) > 0.5 * u.max() > 100 * np.ptp(u[8])
    assert np.allclose(flow.field("speed"), np.abs(u))
    with pytest.raises(fsirom.BadInput, match="choose from"):
        flow.field("heat")


@pytest.mark.parametrize("keys, interval", [
    (dict(every=2), 0.002), (dict(save_dt=0.005), 0.005), (dict(dt="auto", every=5), 0.005),
    (dict(dt="auto", save_dt=0.1, Tfinal=0.4, dt_share=0.2), 0.1)])
def test_the_history_is_that_of_the_program(tmp_path, keys, interval):
    case, keys = ring(tmp_path / "case"), dict(probes="0.2 0.3", Tfinal=0.01) | keys
    keys = keys if "save_dt" in keys else keys | dict(steps=10)
    flow = fsirom.Simulation(case, keys={f"fom.{key}": value for key, value in keys.items()})
    while flow.time < keys["Tfinal"] - 1e-12:
        flow.step()
    assert np.diff(flow.history["time"]) == pytest.approx(interval)
    product.fsirom("simulate", case, "-o", tmp_path / "x.nc", "--history", tmp_path / "h.csv",
                   **keys)
    saved = fsirom.read(tmp_path / "h.csv")
    assert list(flow.history) == ["time", *saved.names]
    assert all(np.array_equal(values, saved[name]) for name, values in flow.history.items())


def test_a_force_gives_its_impulse(tmp_path):
    """In a periodic box of mass 1, the mean velocity is the impulse."""
    flow = fsirom.Simulation(ring(tmp_path / "case"), keys={"fom.scheme": "conservative"})
    flow.forces = np.tile([0.25, -0.5], (4, 1))
    flow.step(10)
    flow.forces = np.zeros((4, 2))
    flow.step(5)
    assert [flow.field(name).mean() for name in "uv"] == pytest.approx([0.01, -0.02], rel=1e-9)
    with pytest.raises(ValueError, match="read-only"):
        flow.forces[0] = 1
    with pytest.raises(fsirom.BadInput, match="not finite"):
        flow.forces = np.full((4, 2), np.nan)


def test_points_follow_their_targets(tmp_path):
    case = make_case(tmp_path / "case", SQUARE, tables={"target": [[1, 2e3], [3, 2e3]]},
                     target_pts=1, mu=1)
    flow = fsirom.Simulation(case, keys={"fom.index_base": 1})
    assert list(flow.target_points) == [0, 2]
    flow.targets = flow.targets + [0.02, 0]
    flow.step(2000)
    assert np.abs(flow.points[[0, 2]] - np.array(SQUARE)[[0, 2]] - [0.02, 0]).max() < 2e-3


def test_arrays_outlive_their_simulation():
    flow = fsirom.Simulation(BAND)
    points = flow.points
    expected = points.copy()
    flow.step(5)
    with pytest.raises(TypeError):
        copy.copy(flow)
    del flow
    gc.collect()
    assert np.array_equal(points, expected)


def test_failures_are_exceptions_and_notices_are_warnings():
    with pytest.raises(fsirom.BadInput, match="nowhere"):
        fsirom.Simulation("nowhere")
    with pytest.warns(fsirom.Notice, match="dt"):
        flow = fsirom.Simulation(BAND, keys={"fom.dt": 0.5})
    with pytest.raises(fsirom.Error, match="blew up"):
        flow.step(1000)
    assert np.isfinite(flow.points).all()


def test_a_forecast_follows_the_formula(model, tmp_path):
    y = model.predict([1, 0], steps=1000)
    assert np.abs(y - ringing(0.1 * np.arange(1001))).max() < 1e-4
    assert model.certificate.is_certified and "certificate" in model._repr_html_()
    model.save(tmp_path / "m.h5")
    assert np.array_equal(fsirom.load(tmp_path / "m.h5").predict([1, 0], steps=1000), y)
    product.fsirom("predict", tmp_path / "m.h5", "--from",
                   save_csv(tmp_path / "x.csv", T, ringing(T), "x1,x2"), "-o", tmp_path / "y.nc")
    assert np.allclose(load(tmp_path / "y.nc")[0], y[:301], atol=1e-9)


def test_several_rows_are_a_warm_up():
    x = ringing(0.1 * np.arange(701))[:, 0]
    model = fsirom.train([(T, x[:301])])
    assert np.abs(model.predict(x[200:240], steps=500)[:, 0] - x[200:]).max() < 1e-3


@pytest.mark.parametrize("call", [
    lambda m: m.predict([1, 2, 3], steps=5), lambda m: m.predict([1, 0], steps=-1),
    lambda m: m.predict([1, 0]), lambda m: m.predict([np.nan, np.inf], steps=5),
    lambda m: m.predict(np.ones((9, 2)), steps=5), lambda m: m.predict(steps=5),
    lambda m: m.predict([1, 0], steps=5, inputs=np.ones(6)),
    lambda m: m.predict([1, 0], steps=5, parameters={"a": 1}),
    lambda m: fsirom.train([(T, ringing(T).T)]), lambda m: fsirom.train([]),
    lambda m: fsirom.train([(T, ringing(T) * 1j)]), lambda m: fsirom.train([(T[::-1], T)]),
    lambda m: fsirom.train([(T, T)], keys={"rom.latnet": 2}), lambda m: fsirom.load("none.h5"),
    lambda m: fsirom.open(".")])
def test_bad_input_is_refused(model, call):
    with pytest.raises(fsirom.BadInput):
        call(model)


def test_a_model_with_an_input():
    """dx/dt = -x + u has the response (sin wt - w cos wt + w exp(-t)) / (1 + w^2) to sin wt."""
    def record(*frequencies):
        return (sum(np.sin(w * T) for w in frequencies),
                sum((np.sin(w * T) - w * np.cos(w * T) + w * np.exp(-T)) / (1 + w * w)
                    for w in frequencies))
    u, x = record(0.4, 1.1, 2.3)
    model = fsirom.train([(T, x)], inputs=[u])
    u, x = record(0.8)
    assert np.abs(model.predict(x[0], inputs=u)[:, 0] - x).max() < 0.01


def test_a_model_with_a_parameter():
    values = [0.9, 1.0, 1.2, 1.3]
    model = fsirom.train([(T, ringing(T, w)) for w in values], parameters={"w": values})
    assert np.abs(model.predict([1, 0], 300, parameters={"w": 1.1}) - ringing(T, 1.1)).max() < 0.02
    with pytest.warns(fsirom.Notice, match="outside the trained range"):
        model.predict([1, 0], 10, parameters=[2.0])


def test_runs_and_sweeps_open(tmp_path):
    case = ring(tmp_path / "case")
    product.fsirom("sweep", case, "--vary", "fom.mu=0.1,0.2", "--out", tmp_path / "sweep")
    sweep = fsirom.open(tmp_path / "sweep")
    assert sweep.table["fom.mu"] == [0.1, 0.2] and "<iframe" in sweep._repr_html_()
    run = fsirom.open(sweep[1].folder)
    assert np.array_equal(run.fom.x, simulate(case, tmp_path, mu=0.2))
    assert run.metrics["simulation"]["steps"] == 10 and run.fom.points.shape == (11, 4, 2)


def interrupt(work):
    """The timer can fire only if other threads run during the work."""
    timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            work()
            time.sleep(1)
            pytest.fail("the work ended by itself")
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def test_ctrl_c_leaves_a_simulation_that_goes_on():
    flow = fsirom.Simulation(BAND)
    interrupt(lambda: flow.step(10**12))
    steps = flow.steps
    flow.step(2)
    assert flow.steps == steps + 2 == len(flow.history["time"]) - 1


def test_ctrl_c_stops_training():
    keys = {"rom.recipe": "paper", "rom.latent": 8, "rom.iterations": 10**6}
    interrupt(lambda: fsirom.train([(T, ringing(T))], keys=keys))
