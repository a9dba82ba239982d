"""Files that released versions wrote, in stored/VERSION. They are never made again.

The forecasts there, and all that is in a folder named `pinned`, are pinned regression values: a
stored model or checkpoint must go on meaning the same."""
import json
import shutil
from collections import namedtuple

import h5py
import numpy as np
import pytest

from channels import read_history
from product import ROOT, T, WAVE, fsirom, info, load, simulate
from signals import normalised

MODELS = {"learned": "wave.nc", "dmd": "wave.nc", "adam": "wave.nc", "flow": "band.nc"}

# Each folder of stored/2 named here has a `case`, what a run of it left when SIGTERM `stopped` it
# between two samples, and what the same release gave when it was resumed (`pinned`).
# `points` bounds the error of a coordinate, in boxes of height 1. `history` bounds that of a
# column, as a share of its largest value. With `same_steps`, the counts of work must agree too.
Resumed = namedtuple("Resumed", "command points history same_steps", defaults=[False])
CHECKPOINTS = {
    # A band with springs, masses and a target point. Under dt = auto it turns implicit at step 202,
    # and was stopped before or after that. The third also has beams, and a numeric dt.
    "auto_explicit": Resumed("run", points=1e-9, history=1e-6, same_steps=True),
    "auto_implicit": Resumed("run", points=1e-9, history=1e-6, same_steps=True),
    "implicit": Resumed("simulate", points=1e-9, history=1e-6)}
# Five bodies: fixed, elastic and attached, driven, free, and on springs. The channels have walls
# and an inflow. Springs then held every body, so these are migrated, and go on by another method.
MIGRATED = {"penalty_periodic": "simulate", "penalty_channel": "simulate",
            "bodies_periodic": "simulate", "bodies_channel": "run"}
WORK = ["steps", "repeats", "solves", "implicit_steps", "shortest_step", "longest_step"]


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(ROOT / "tests/stored/1", tmp_path / "stored")


@pytest.fixture
def sweep(tmp_path):
    """Three viscosities of a band, without their reports, and the model trained on them."""
    return shutil.copytree(ROOT / "tests/stored/2/sweep", tmp_path / "sweep")


def claim_1000_seconds(checkpoint):
    """A run that starts afresh gives the same results. Only the time so far tells the two apart."""
    with h5py.File(checkpoint, "r+") as file:
        file["place"][4] = 1000


def metrics_in(folder):
    return json.loads((folder / "metrics.json").read_text())


@pytest.mark.parametrize("name, flags", [("cycle", ["--parameter", "wind=2.2"]),
                                         ("driven", ["--from", ROOT / "tests/stored/2/drive.csv"])])
def test_model_of_format_2(name, flags, tmp_path):
    folder = ROOT / "tests/stored/2"
    fsirom("predict", folder / f"{name}.h5", *flags, "-o", tmp_path / "f.nc")
    assert np.allclose(load(tmp_path / "f.nc"), load(folder / f"{name}_forecast.nc"), atol=1e-7)
    assert info(folder / f"{name}.h5")["certified"]


@pytest.mark.parametrize("extension", ["nc", "csv", "mat"])
def test_trajectory(extension, stored):
    fsirom("convert", stored / f"wave.{extension}", "-o", stored / "x.nc")
    assert np.allclose(load(stored / "x.nc")[0, :, 0], WAVE, rtol=0, atol=1e-15)
    assert np.array_equal(load(stored / "x.nc", "time"), T)
    assert info(stored / "x.nc")["names"] == ["height"]


@pytest.mark.parametrize("name", MODELS)
def test_model(name, stored):
    fsirom("predict", stored / f"{name}.h5", "--from", stored / MODELS[name], "-o", stored / "f.nc",
           "--warmup", 5, *["--band", 0.9] * (name == "learned"))
    assert np.allclose(load(stored / "f.nc"), load(stored / f"{name}_forecast.nc"), atol=1e-7)
    assert info(stored / f"{name}.h5")["certified"] == (name != "dmd")


def test_simulation_checkpoint_and_fields(stored):
    assert info(stored / "fields.h5")["kind"] == "fields"
    claim_1000_seconds(stored / ".flow.nc.checkpoint")
    done = fsirom("simulate", stored / "case", "-o", stored / "flow.nc", "--resume", steps=20)
    assert "in 1e+03 s" in done.stdout
    assert np.allclose(load(stored / "flow.nc")[0], simulate(stored / "case", stored, steps=20),
                       rtol=0, atol=1e-12)


def resume(name, command, tmp_path):
    """The folder of the resumed run, and that of the release's."""
    folder = ROOT / "tests/stored/2" / name
    out, pinned = shutil.copytree(folder / "stopped", tmp_path / "out"), folder / "pinned"
    claim_1000_seconds(out / ".fom.nc.checkpoint")
    if command == "run":
        done = fsirom("run", folder / "case", "--out", out, "--resume")
        assert metrics_in(out)["timing"]["simulation"] >= 1000
    else:
        done = fsirom("simulate", folder / "case", "-o", out / "fom.nc", "--history",
                      out / "history.csv", "--resume")
        assert "in 1e+03 s" in done.stdout
    assert ("held bodies in another way" in done.stderr) == (name in MIGRATED)
    assert load(out / "fom.nc", "time") == pytest.approx(load(pinned / "fom.nc", "time"), abs=1e-12)
    return out, pinned


@pytest.mark.parametrize("name", MIGRATED)
def test_bodies_that_springs_held_go_on_from_where_they_were(name, tmp_path):
    """Their points were retracted by up to 0.43 cells, and the springs gave way."""
    out, pinned = resume(name, MIGRATED[name], tmp_path)
    cell, ours, theirs = 1 / 24, load(out / "fom.nc")[0], load(pinned / "fom.nc")[0]
    assert np.array_equal(ours[:2], theirs[:2]) and np.abs(ours - theirs).max() < 0.5 * cell
    history, expected = read_history(out / "history.csv"), read_history(pinned / "history.csv")
    for column in ("flag_y", "paddle_y", "ball_x", "ball_y", "bob_y"):
        assert abs(history[column][-1] - expected[column][-1]) < 0.15 * cell, column


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_stopped_simulation_goes_on_as_its_release_did(name, tmp_path):
    allowed = CHECKPOINTS[name]
    out, pinned = resume(name, allowed.command, tmp_path)
    assert np.abs(load(out / "fom.nc") - load(pinned / "fom.nc")).max() <= allowed.points
    history, expected = read_history(out / "history.csv"), read_history(pinned / "history.csv")
    for column in expected.dtype.names:
        bound = allowed.history * np.abs(expected[column]).max() + allowed.points
        assert np.abs(history[column] - expected[column]).max() <= bound, column
    if allowed.same_steps:
        work, expected = metrics_in(out)["simulation"], metrics_in(pinned)["simulation"]
        assert [work[key] for key in WORK] == pytest.approx([expected[key] for key in WORK])


def test_a_parametric_model(sweep):
    fsirom("predict", sweep / "model.h5", "--parameter", "fom.mu=0.045", "-o", sweep / "f.nc")
    assert np.allclose(load(sweep / "f.nc"), load(sweep / "forecast.nc"), rtol=0, atol=1e-9)
    model = info(sweep / "model.h5")
    assert model["certified"] and model["parameters"] == {"fom.mu": [0.04, 0.06]}
    assert model["simulate_next"] == "fom.mu=0.055" and model["unseen"]["runs"] == 1


def test_a_sweep_is_still_training_data(sweep):
    """The forecast at a new viscosity is far nearer to the truth than either neighbouring run."""
    fsirom("train", sweep / "runs", "-o", sweep / "m.h5")
    fsirom("predict", sweep / "m.h5", "--parameter", "fom.mu=0.045", "-o", sweep / "f.nc")
    truth = simulate(sweep / "case", sweep, mu=0.045)
    nearest = min(normalised(load(sweep / f"runs/fom.mu={mu}/fom.nc")[0], truth)
                  for mu in (0.04, 0.05))
    assert normalised(load(sweep / "f.nc")[0], truth) < nearest / 10


def test_a_sweep_is_widened_without_repeating_a_point(sweep):
    finished = {path: path.read_bytes() for path in sweep.glob("runs/*/*")}
    done = fsirom("sweep", sweep / "case", "--vary", "fom.mu=0.04,0.05,0.06,0.07", "--out",
                  sweep / "runs", "--resume")
    assert "4 done" in done.stdout and "3 skipped" in done.stdout
    assert len(finished) == 9 and all(path.read_bytes() == old for path, old in finished.items())
    old_table = (ROOT / "tests/stored/2/sweep/runs/sweep.csv").read_text().splitlines()
    table = (sweep / "runs/sweep.csv").read_text().splitlines()
    assert len(table) == 5 and all(set(old.split(",")) <= set(new.split(","))
                                   for old, new in zip(old_table, table))


def test_training_checkpoint(stored):
    with h5py.File(stored / ".adam.h5.checkpoint", "r+") as file:
        file["state"][0, -1] = 1000  # the last loss so far, likewise
    fsirom("train", stored / "wave.csv", "-o", stored / "adam.h5", "--resume", "--recipe", "paper",
           "--force", "identity", "--latent", 2, "--iterations", 6)
    with h5py.File(stored / "adam.h5") as file:
        assert file["loss"][2] == 1000 and 0 < file["loss"][5] < file["loss"][0]
