"""The width of a forecast's band against its formula."""
import shutil

import h5py
import numpy as np
import pytest
from scipy import stats

from product import T, WAVE, load, save_csv
from signals import forecast, train

MEMBERS = 3


@pytest.mark.parametrize("level", [0.5, 0.9])
def test_the_band_is_students_two_sided_interval(level, tmp_path):
    """From a training start the variance is that of the members about the forecast, plus the square
    of the stored systematic error. Each member is run here as a model of its own."""
    noise = 0.02 * np.random.default_rng(0).normal(size=len(T))
    data = save_csv(tmp_path / "a.csv", T, WAVE + 0.05 * WAVE ** 2 + noise)
    train(tmp_path, data, "--latent", 1, "--iterations", 3, "--ensemble", MEMBERS)
    centre, _ = forecast(tmp_path, "--from", data, "--band", level)
    lower, upper = (load(tmp_path / f"f.{edge}.nc")[0] for edge in ("lower", "upper"))
    members = []
    for k in range(MEMBERS):
        folder = tmp_path / str(k)
        folder.mkdir()
        with h5py.File(shutil.copy(tmp_path / "m.h5", folder), "r+") as file:
            systematic = file["spread"][()]
            member, names = file[f"ensemble/{k}"], []
            member.visit(names.append)
            for name in names:
                if isinstance(member[name], h5py.Dataset):
                    file[name][...] = member[name][()]
        members.append(forecast(folder, "--from", data)[0])
    scatter = np.mean((np.array(members) - centre) ** 2, axis=0)
    assert scatter.max() > 0 and systematic.min() > 0
    half = stats.t.interval(level, MEMBERS)[1] * np.sqrt(scatter + systematic ** 2)
    assert np.allclose(upper - centre, half, rtol=1e-9, atol=0)
    assert np.allclose(centre - lower, half, rtol=1e-9, atol=0)
