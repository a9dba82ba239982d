"""Trajectory files, and train, predict, compare and info on them."""
import json
import re

import h5py
import netCDF4
import numpy as np
import pytest
from scipy.io import mmwrite, savemat

from product import BAND, CASES, T, WAVE, fsirom, info, load, read_csv, refusal, save_csv, simulate

CLEAN = "t,a,b\n0,1.5,-2\n0.5,0.001,4\n1,3,5.25\n"
VALUES = [[1.5, -2], [0.001, 4], [3, 5.25]]


def converted(path, *flags):
    fsirom("convert", path, "-o", path.parent / "out.nc", *flags)
    return load(path.parent / "out.nc")[0]


def forecast(tmp_path, files, *flags, start=None, warmup=0):
    fsirom("train", *files, "-o", tmp_path / "m.h5", *flags)
    fsirom("predict", tmp_path / "m.h5", "--from", start or files[0], "-o", tmp_path / "f.nc",
           "--warmup", warmup)
    return load(tmp_path / "f.nc")[0]


@pytest.mark.parametrize("content", [
    CLEAN.encode("utf-8-sig"), CLEAN.encode("utf-16"), ("Größe\n" + CLEAN).encode("cp1252"),
    CLEAN.replace("\n", "\r"), CLEAN.replace(",", ";").replace(".", ","), CLEAN.replace(",", "\t"),
    CLEAN.replace(",", "  "), CLEAN.replace("\n", ",\n,,,\n"), CLEAN.upper().rstrip(), CLEAN[6:],
    "# " + CLEAN, CLEAN.replace("b\n", "b\ns,m,m\n"), re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
    CLEAN.replace("0.001", "1.0D-3").replace("-2", "\u22122"),
    "t,a,b\n2024-02-29T23:59:59.5,1.5,-2\n2024-03-01T00:00:00,0.001,4\n"
    "2024-03-01 01:00:00.5+01:00,3,5.25\n"])
def test_csv_as_people_save_it(content, tmp_path):
    path = tmp_path / "données 1.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    assert np.array_equal(converted(path), VALUES)
    assert np.array_equal(load(tmp_path / "out.nc", "time"), [0, 0.5, 1])


@pytest.mark.parametrize("old, new, words", [
    ("1,3", "0.5,3", ":4: the time 0.5 repeats"), ("1,3", "0.2,3", "backwards"),
    ("0.001", "oops", ":3: 'oops'"), (",4", "", ":3: has 2 fields"), (",4", ",inf", ":3:"),
    ("0,1.5", "#DIV/0!,1.5", ":2:"), (CLEAN, "t,a\nabout 0,1\n1,2\n", ":2:"),
    (CLEAN, "t;a\n1;1,234\n2;2,500\n", "--decimal"), (CLEAN, "", "no row")])
def test_bad_csv(old, new, words, tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN.replace(old, new))
    assert words in refusal("info", tmp_path / "a.csv")


@pytest.mark.parametrize("extension", ["nc", "h5", "mat", "csv"])
def test_round_trip_and_damage(extension, tmp_path):
    x = np.random.default_rng(0).standard_normal((120, 2)) * [1e-200, 1e9]
    path = tmp_path / ("b." + extension)
    fsirom("convert", save_csv(tmp_path / "a.csv", T, x, "=SUM(A1),é"), "-o", path)
    assert np.array_equal(converted(path), x) and info(path)["names"] == ["=SUM(A1)", "é"]
    assert "overwritten" in refusal("convert", path, "-o", path)
    if extension == "csv":
        assert ",'=SUM" in path.read_text()
    else:
        path.write_bytes(path.read_bytes()[:1500])
        assert path.name in refusal("info", path)


def test_files_of_other_tools(tmp_path):
    x = np.column_stack([WAVE, T])
    savemat(tmp_path / "a.mat", {"t": T, "y": x.T})
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["time"], file["x"] = T, x
    with netCDF4.Dataset(tmp_path / "a.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("n", None)
        file.createVariable("time", "f4", "n")[:] = T
        packed = file.createVariable("height", "i2", "n", fill_value=-999)
        packed.scale_factor = 0.25
        packed[:] = np.ma.masked_equal(T, 1)
    assert all(np.array_equal(converted(tmp_path / name), x) for name in ("a.mat", "a.h5"))
    assert np.array_equal(converted(tmp_path / "a.nc")
                          [3:6, 0], [0.75, np.nan, 1.25], equal_nan=True)
    assert np.array_equal(converted(tmp_path / "a.h5", "--columns", 2, "--time-to", 1)[:, 0], T[:5])


def test_bad_training_input(tmp_path):
    good, model = save_csv(tmp_path / "a.csv", T, WAVE), tmp_path / "m.h5"
    wide = save_csv(tmp_path / "b.csv", T, np.column_stack([WAVE, T]), "x,v")
    holed = save_csv(tmp_path / "c.csv", T, np.where(T == 1, np.nan, WAVE))
    assert "c.csv:6: a value is NaN" in refusal("train", holed, "-o", model, "--force", "identity")
    assert "b.csv:1:" in refusal("train", good, wide, "-o", model)
    assert "too short" in refusal("train", good, "-o", model, "--time-to", 0.5)
    assert "points" in refusal("train", wide, "-o", model, "--coupling", "flow")
    assert "2048" in refusal("train", good, "-o", model, "--latent", 5000)
    fsirom("train", holed, "-o", model)
    other = save_csv(tmp_path / "d.csv", T, np.column_stack([WAVE, T]), "a,v")
    assert "2 components" in refusal("predict", model, "--from", other, "-o", tmp_path / "f.nc")
    converted(good)
    assert "not a model" in refusal("predict", tmp_path / "out.nc", "--from", good, "-o", model)
    with h5py.File(model, "r+") as file:
        file["D"][0] = 0.1
    assert not info(model)["certified"]


@pytest.mark.parametrize("flags", [[], ["--method", "dmd"], ["--recipe", "paper"]])
def test_nothing_after_the_training_window_is_used(flags, tmp_path):
    flags = [*flags, "--train-steps", 60, "--iterations", 20]
    clean = forecast(tmp_path, [save_csv(tmp_path / "a.csv", T, WAVE)], *flags)
    spoiled = save_csv(tmp_path / "b.csv", T, np.where(np.arange(120) > 60, 99, WAVE))
    assert np.array_equal(clean, forecast(tmp_path, [spoiled], *flags))


def test_a_stored_model_follows_the_documented_step(tmp_path):
    data = save_csv(tmp_path / "a.csv", T, WAVE)
    flags = ["--force", "identity", "--recipe", "paper", "--latent", 3, "--iterations", 7]
    predicted = forecast(tmp_path, [data], *flags)
    with h5py.File(tmp_path / "m.h5") as file:
        D, S, R, z, losses = (file[name][:] for name in ("D", "S", "R", "z_initial", "loss"))
    x, M = WAVE[:1], np.eye(3) - (np.diag(D) + S) / 2 + R @ R.T / 4
    for _ in T[1:]:
        w = np.linalg.solve(M, 2 * z - R @ x)
        z, x = w - z, x + R.T @ w / 2
    assert len(losses) == 7 and np.allclose(predicted[-1], x, atol=1e-12)
    assert np.array_equal(predicted, forecast(tmp_path, [data], *flags))
    assert not np.array_equal(predicted, forecast(tmp_path, [data], *flags, "--seed", 1))


def test_a_real_record(tmp_path):
    """Rounded stamps, a gap, holes, offsets, two rates, and columns a million apart in scale."""
    def record(name, rate, count, phase):
        t = np.delete(np.arange(count), slice(100, 130)) / rate
        x = np.exp(-0.1 * t)[:, None] * \
            np.column_stack([np.cos(6 * t + phase), np.sin(6 * t + phase)])
        holed = x * [1e3, 1e-3] + [5e3, 1]
        holed[40::37, 0] = np.nan
        return save_csv(tmp_path / name, np.round(t, 2), holed, "a,b"), x

    files = [record("a.csv", 30, 400, 0)[0], record("b.csv", 30.2, 300, 2)[0]]
    test, truth = record("c.csv", 29.9, 400, 4)
    x = (forecast(tmp_path, files, start=test, warmup=10) - [5e3, 1]) / [1e3, 1e-3]
    assert np.linalg.norm(x - truth) < 0.01 * np.linalg.norm(truth)


def test_many_components_are_compressed_and_restored(tmp_path):
    x = 2 + np.exp(-0.02 * T)[:, None] * np.cos(T[:, None] - np.linspace(0, 9, 2001))
    data = save_csv(tmp_path / "a.csv", T, x, ",".join(f"c{k}" for k in range(2001)))
    assert np.abs(forecast(tmp_path, [data], "--train-steps", 60) - x).max() < 1e-3


def test_train_warns_of_growth_and_of_noise(tmp_path):
    for x, words in [(np.exp(0.05 * T) * np.cos(2 * T), "grows"),
                     (np.random.default_rng(0).standard_normal(120), "no better"), (WAVE, None)]:
        done = fsirom("train", save_csv(tmp_path / "a.csv", T, x), "-o", tmp_path / "m.h5")
        assert "hold-last" in done.stdout and (words in done.stderr if words else not done.stderr)


def test_compare_gives_the_defined_errors(tmp_path):
    """A ring against itself, 2% larger and turned by 3 degrees after the first sample."""
    ring = np.exp(2j * np.pi * np.arange(12) / 12) * np.ones((5, 1))
    other = np.vstack([ring[:1], ring[1:] * 1.02 * np.exp(np.pi / 60 * 1j)])
    names = ",".join(f"x{k},y{k}" for k in range(1, 13))
    a, b = (save_csv(tmp_path / f"{k}.csv", T[:5], z.view(float), names)
            for k, z in enumerate([ring, other]))
    errors = json.loads(fsirom("compare", a, b, "--json", "--report", tmp_path / "r.html").stdout)
    apart = abs(other[1, 0] - 1)
    assert errors["errors"] == pytest.approx(dict(
        relative=apart, rms=apart / 2 ** 0.5, position=apart, perimeter=0.02, area=0.0404, angle=3,
        centre=0), abs=1e-12)


@pytest.mark.parametrize("case, flags", [
    (BAND, ["--case", BAND, "--coupling", "constant"]), (BAND, ["--coupling", "flow"]),
    (CASES / "ellipse_translation", ["--force", "bending", "--drift"]),
    (CASES / "eady_siso", ["--force", "identity", "--method", "ode"])])
def test_each_kind_of_model_is_stored_whole(case, flags, tmp_path):
    x = simulate(case, tmp_path, steps=40)
    predicted = forecast(tmp_path, [tmp_path / "fom.nc"], *flags, "--latent", 4, "--iterations", 40)
    assert info(tmp_path / "m.h5")["latent"] == 4
    assert np.linalg.norm(predicted - x) < 0.7 * np.linalg.norm(x[0] - x)


def test_matrix_market_and_an_unstable_loop(tmp_path):
    (tmp_path / "case.ini").write_text("[fom]\nmodel = linear\nmatrices = A.mtx\n"
                                       "input_matrix = B.mtx\nx_initial = 1\ndt = 0.1\nsteps = 9\n")
    mmwrite(tmp_path / "A.mtx", np.zeros((1, 1)))
    mmwrite(tmp_path / "B.mtx", np.array([[2.0]]))
    fsirom("simulate", tmp_path, "-o", tmp_path / "x.csv")
    assert np.allclose(read_csv(tmp_path / "x.csv")[:, 2], np.cos(0.2 * np.arange(10)))
    mmwrite(tmp_path / "A.mtx", np.array([[5.0]]))
    done = fsirom("simulate", tmp_path, "-o", tmp_path / "x.csv", status=1)
    assert "eigenvalue 4 " in done.stderr
