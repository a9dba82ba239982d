"""Files that released versions wrote, in stored/VERSION. They are never made again.

The forecasts there are pinned regression values: a stored model must go on meaning the same."""
import shutil

import h5py
import numpy as np
import pytest

from product import ROOT, T, WAVE, fsirom, info, load, simulate

MODELS = {"learned": "wave.nc", "dmd": "wave.nc", "adam": "wave.nc", "flow": "band.nc"}


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(ROOT / "tests/stored/1", tmp_path / "stored")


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
    with h5py.File(stored / ".flow.nc.checkpoint", "r+") as file:
        file["place"][4] = 1000  # the seconds so far, which show that it did not start afresh
    done = fsirom("simulate", stored / "case", "-o", stored / "flow.nc", "--resume", steps=20)
    assert "in 1e+03 s" in done.stdout
    assert np.allclose(load(stored / "flow.nc")[0], simulate(stored / "case", stored, steps=20),
                       rtol=0, atol=1e-12)


def test_training_checkpoint(stored):
    with h5py.File(stored / ".adam.h5.checkpoint", "r+") as file:
        file["state"][0, -1] = 1000  # the last loss so far, likewise
    fsirom("train", stored / "wave.csv", "-o", stored / "adam.h5", "--resume", "--recipe", "paper",
           "--force", "identity", "--latent", 2, "--iterations", 6)
    with h5py.File(stored / "adam.h5") as file:
        assert file["loss"][2] == 1000 and 0 < file["loss"][5] < file["loss"][0]
