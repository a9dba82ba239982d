"""Accuracy of the reduced models."""
import json

import numpy as np
import pytest
from scipy.io import loadmat
from scipy.linalg import expm

import studies
from product import CASES, fsirom, load, reference, run

slow = pytest.mark.slow


@slow
def test_the_paper(tmp_path):
    """Status 0 means that every case met its [expect]."""
    fsirom("paper", "--out", tmp_path, threads=2)
    metrics = {path.parent.name: json.loads(path.read_text())
               for path in tmp_path.glob("*/metrics.json")}
    assert len(metrics) == 11 and all(m["model"]["certified"] for m in metrics.values())
    for name, share in [("linear", 0.5), ("nonlinear", 0.6), ("resolved_linear", 0.2),
                        ("resolved_nonlinear", 0.2)]:
        band = metrics["rubber_band_" + name]
        assert band["errors"]["position"] <= share * band["hold_last"]["position"]
    flag = metrics["flag"]["errors"]
    assert flag["normalised"] <= 0.08 and flag["period"] <= 0.005 and flag["amplitude"] <= 0.03
    for name in ("ellipse_rotation", "ellipse_translation"):
        assert metrics[name]["paper"]["errors"]["angle"] < 20
    ablations = metrics["eady_siso"]["ablations"]
    assert ablations["seeds"] == 20 and ablations["midpoint"] == 0
    index = (tmp_path / "index.html").read_text()
    assert all(f"{name}/report.html" in index for name in metrics)


def test_the_papers_recipe_keeps_its_guarantee_on_a_rigid_body(tmp_path):
    """Its S is scaled, and must stay skew to the last bit."""
    case, data = CASES / "ellipse_rotation", tmp_path / "x.nc"
    fsirom("simulate", case, "-o", data)
    done = fsirom("train", data, "--case", case, "--recipe", "paper", "--iterations", 3, "-o",
                  tmp_path / "m.h5")
    assert "scaled for a rigid body" in done.stdout and "stability: local" in done.stdout


@slow
def test_a_shape_that_was_never_simulated(tmp_path):
    assert run(CASES / "rubber_band_many_starts", tmp_path)["errors"]["position"] <= 0.05 * 0.283


@pytest.mark.parametrize("cubic", [0.4, pytest.param(-0.3, marks=slow)])
def test_noisy_oscillator_from_a_new_start(cubic, tmp_path):
    error, inside = studies.oscillator_trial(tmp_path, 0, cubic)
    assert error <= 0.05 and inside >= 0.8


@slow
@pytest.mark.parametrize("name", [name for name in studies.RECORDS if name != "sloshing"])
def test_measured_record_against_dmd(name, tmp_path):
    ours, dmd = (studies.record_errors(tmp_path, name, method)[0] for method in ("stable", "dmd"))
    assert ours <= dmd


@pytest.fixture(scope="module")
def sloshing(tmp_path_factory):
    errors = studies.record_errors(tmp_path_factory.mktemp("tank"), "sloshing", "stable", [5, 25])
    return dict(zip([5, 25], errors))


@slow
@pytest.mark.xdist_group("sloshing")
def test_sloshing_against_dmd(sloshing, tmp_path):
    assert sloshing[25] <= studies.record_errors(tmp_path, "sloshing", "dmd", [25])[0]


@slow
@pytest.mark.parametrize("warmup, bound", [
    (5, 0.024),  # pinned regression values, of the first release, here and in the next line
    pytest.param(25, 0.0175, marks=pytest.mark.xfail(reason="1.80%")),
    pytest.param(5, 0.020, marks=pytest.mark.xfail(reason="2.03%"))])
@pytest.mark.xdist_group("sloshing")
def test_sloshing(warmup, bound, sloshing):
    assert sloshing[warmup] < bound


@slow
@pytest.mark.parametrize("study, bounds", [(studies.wake_error, [0.05]),
                                           (studies.bar_errors, [0.015, 0.03])])
def test_a_benchmark_that_sustains_itself(study, bounds, tmp_path):
    assert np.all(study(tmp_path) <= np.array(bounds))


@pytest.mark.parametrize("name", ["CDplayer.mat", "iss.mat"])
def test_a_linear_system_from_matrices(name, tmp_path):
    path = reference("slicot") / name
    (tmp_path / "case.ini").write_text(
        f"[fom]\nmodel = linear\nmatrices = {path}\nx_initial = 1\ndt = 1e-3\nsteps = 20\n")
    fsirom("simulate", tmp_path, "-o", tmp_path / "x.nc")
    A, B = (m.toarray() if hasattr(m, "toarray") else m for m in map(loadmat(path).get, "AB"))
    loop = np.block([[A, -B], [B.T, 0 * B.T @ B]])
    assert np.allclose(load(tmp_path / "x.nc")[0, -1],
                       expm(0.02 * loop)[len(A):, len(A)], atol=1e-9)


@pytest.mark.parametrize("flags", [[], ["--recipe", "paper", "--latent", 32]])
def test_threads_do_not_change_a_model(flags, tmp_path):
    fsirom("simulate", CASES / "rubber_band_nonlinear", "-o", tmp_path / "x.nc", steps=250,
           semi_axis_x="0.2 0.22 0.24")
    for threads in (1, 2):
        fsirom("train", tmp_path / "x.nc", "-o", tmp_path / f"{threads}.h5", "--iterations", 1,
               "--case", CASES / "rubber_band_nonlinear", "--train-steps", 250, "--latent", 2,
               *flags, threads=threads)
    assert (tmp_path / "1.h5").read_bytes() == (tmp_path / "2.h5").read_bytes()
