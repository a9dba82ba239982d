"""IB2d's corrected results, to 1e-11."""
import re

import h5py
import numpy as np
import pytest

from hooked import SCRIPTS, copy_of_reference
from product import CASES, read_csv, reference, refusal, simulate

PLAIN = """rubberband_springs rubberband_nonlinear_springs rubberband_damped_springs
rubberband_beams wobbly_beam wobbly_noninv_beam gravity_cellular_race porous_rubberband
poroelastic_rubberband skeleton_geo_connect concentration_source py_rubberband_springs
own_tracers_48x30 own_periodic_corner own_upwind_brinkman own_weno""".split()


def distance(case, x, expected):
    text = (case / "input2d").read_text()
    box = [float(re.search(rf"^{key} *= *([\d.]+)", text, re.M)[1]) for key in ("Lx", "Ly")]
    apart = (x - expected).reshape(-1, 2) / box
    return np.abs((apart - np.round(apart)) * box).max()


def error(case, out, name="expected.csv", source=None, **keys):
    source = source or case
    expected = read_csv(source / name)
    steps = expected[:, 0].astype(int)
    x = simulate(case, out, steps=steps[-1], print_dump=steps[-1], fields="hdf5", **keys)
    return distance(source, x[steps], expected[:, 2:])


@pytest.mark.parametrize("name", PLAIN)
def test_case(name, tmp_path):
    case = reference("ib2d") / name
    assert error(case, tmp_path, beam_law="energy") < 1e-11
    with h5py.File(tmp_path / "fom_flow/fields/flow.0001.h5") as last:
        if (case / "expected_tracers.csv").exists():
            expected = read_csv(case / "expected_tracers.csv")[-1, 2:]
            assert distance(case, last["tracers"][:].ravel(), expected) < 1e-11
        if (case / "expected_concentration.txt").exists():
            expected = np.loadtxt(case / "expected_concentration.txt")
            assert np.abs(last["concentration"][:] - expected).max() < 1e-11
    if (case / "expected_ib2d_beam_law.csv").exists():
        assert error(case, tmp_path, "expected_ib2d_beam_law.csv") < 1e-11


@pytest.mark.parametrize("name", ["rubber_band_linear", "rubber_band_nonlinear"])
def test_the_papers_band_from_files_and_from_dimensions(name, tmp_path):
    source = reference("paper") / name
    assert error(source, tmp_path) < 1e-11
    assert error(CASES / name, tmp_path, source=source) < 1e-11


@pytest.mark.parametrize("name", SCRIPTS)
def test_hook(name, tmp_path):
    case = copy_of_reference(name, tmp_path)
    function = re.search(r"function (\w+)", SCRIPTS[name])[1]
    message = refusal("simulate", case, "-o", tmp_path / "x.nc")
    assert function in message and "docs/hooks.md" in message
    (case / "hooks.lua").write_text(SCRIPTS[name])
    assert error(case, tmp_path) < 1e-11


def test_inflow_keys_stand_in_for_the_hook(tmp_path):
    assert error(reference("ib2d") / "hook_channel_forcing", tmp_path, inflow_stiffness=1e4,
                 inflow_box="0.47 0.53 0.4025 0.5975", inflow_walls="0.4 0.6",
                 inflow_velocity="10 0", inflow_wave="pulse", inflow_frequency=5) < 1e-11


@pytest.mark.parametrize("name", PLAIN)
def test_every_model_runs_under_the_conservative_scheme(name, tmp_path):
    """Two discretisations of one problem start the points off the same way."""
    case = reference("ib2d") / name
    a, b = (simulate(case, tmp_path, steps=4, beam_law="energy", scheme=scheme)
            for scheme in ("ib2d", "conservative"))
    a, b = a[-1] - a[0], b[-1] - b[0]
    assert a @ b > 0.5 * np.linalg.norm(a) * np.linalg.norm(b)
