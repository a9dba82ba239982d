"""Case folders: bad input, IB2d's habits, hooks' limits, fields and interruptions."""
import re
import signal
import subprocess
import time
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import vtk
from vtk.util.numpy_support import vtk_to_numpy

from product import (BAND, CASES, PROGRAM, ROOT, command, fsirom, load, make_case, refusal, run,
                     simulate)

SQUARE = [(0.4, 0.4), (0.6, 0.4), (0.6, 0.6), (0.4, 0.6)]
RING = [[1, 2, 100, 0], [2, 3, 100, 0], [3, 4, 100, 0], [4, 1, 100, 0]]


def ring(folder, springs=RING, script=None, **keys):
    return make_case(folder, SQUARE, script, {"spring": springs}, springs=1, **keys)


def test_modules_include_only_downwards():
    for module in ("shared", "ib2d", "rom", "postproc"):
        for path in (ROOT / module).rglob("*.[ch]"):
            used = set(re.findall(r'#include "(\w+)/', path.read_text()))
            assert used <= {module, "shared"}, path


def test_the_key_reference_is_current():
    assert subprocess.check_output([PROGRAM, "help", "keys"]) == (
        ROOT / "docs/keys.md").read_bytes()


@pytest.mark.parametrize("name, old, new, words", [
    ("s.spring", "3 4", "3 9", "s.spring:4: the point index 9"),
    ("s.spring", "\n4 1", "\n4 0", "index_base"),
    ("s.spring", "2 3 100 0", "2 3", "s.spring:3:"),
    ("s.vertex", "0.4", "nan #", "s.vertex:2:"),
    ("s.vertex", "4\n", "2000000000\n", "limit"),
    ("input2d", "Nx = 16", "Nx = 16384", "limit of 8192"),
    ("input2d", "Nx = 16", "Nx = 15", "even"),
    ("input2d", "mu =", "nu =", "mu is missing"),
    ("input2d", "springs", "beams", "s.beam: is missing")])
def test_bad_case(name, old, new, words, tmp_path):
    case = ring(tmp_path / "case")
    (case / name).write_text((case / name).read_text().replace(old, new, 1))
    assert words in refusal("simulate", case, "-o", tmp_path / "x.nc")
    assert [path.name for path in tmp_path.iterdir()] == ["case"]


def test_unknown_key_and_missing_folder(tmp_path):
    (tmp_path / "case.ini").write_text("[fom]\n\nstifness = 1\n")
    assert re.search("case.ini:3: .*stifness.*stiffness", refusal("run", tmp_path))
    assert "nowhere" in refusal("run", tmp_path / "nowhere")
    assert "--steps" in refusal("simulate", BAND, "--step", 3)


def test_index_bases(tmp_path):
    one = simulate(ring(tmp_path / "one"), tmp_path)
    assert np.array_equal(
        one,
        simulate(
            ring(
                tmp_path /
                "zero",
                RING -
                np.r_[
                    1,
                    1,
                    0,
                    0]),
            tmp_path))
    unclear = ring(tmp_path / "unclear", RING[:2])
    assert "index_base" in refusal("simulate", unclear, "-o", tmp_path / "x.nc")
    (unclear / "main2d.m").touch()
    assert np.array_equal(simulate(unclear, tmp_path), simulate(unclear, tmp_path, index_base=1))


def test_ib2ds_habits_run_with_warnings(tmp_path):
    clean, case = simulate(ring(tmp_path / "clean"), tmp_path), ring(tmp_path / "c", nonInv_beams=1)
    (case / "s.spring").write_text("2" + (case / "s.spring").read_text()[1:], encoding="utf-16")
    (case / "s.vertex").write_text((case / "s.vertex").read_text().replace(".", ",") + "0 0\n")
    (case / "s.beam").write_text("stale")
    warnings = fsirom("simulate", case, "-o", tmp_path / "fom.nc").stderr
    assert np.array_equal(load(tmp_path / "fom.nc")[0], clean)
    assert all(
        word in warnings for word in [
            "nonInvariant_beams",
            "s.spring:1",
            "s.beam",
            "sparse"])


def test_a_blow_up_keeps_its_steps_and_the_advice_cures_it(tmp_path):
    message = fsirom("simulate", BAND, "-o", tmp_path / "x.nc", dt=0.02, status=1).stderr
    step, x = int(re.search(r"blew up in step (\d+).*lower dt", message)
                  [1]), load(tmp_path / "x.nc")
    assert x.shape[1] == step and np.isfinite(x).all()
    assert len(simulate(BAND, tmp_path, dt=re.search(r"try dt = (\S+)", message)[1])) == 1501


def test_a_missed_expectation_fails_the_run_and_names_stay_text(tmp_path):
    metrics = run(ring(tmp_path / "case"), tmp_path / "out", "--set", "expect.max_cfl=1e-9",
                  "--set", "case.title=<script>x", status=1)
    assert "max_cfl" in metrics["failures"][0]
    assert "<script>x" not in (tmp_path / "out/report.html").read_text()


def test_a_driven_structure_is_explained(tmp_path):
    done = fsirom("run", CASES / "jellyfish", "--out", tmp_path, "--steps", 20, "--every", 1,
                  "--latent", 2, "--iterations", 2, status=1)
    assert "cannot represent rest_length_amplitude" in done.stderr
    assert (tmp_path / "model.h5").exists()


@pytest.mark.parametrize("body, words", [
    ("while true do end", "hook_seconds"), ("local s = 'x' while true do s = s .. s end", "memory"),
    ("io.open('x')", "'io'"), ("os.exit()", "'os'"), ("require('x')", "'require'"),
    ("read_table('../secret')", "outside"), ("springs.a[1] = 5", "out of range"),
    ("springs.k[5] = 1", "out of range"), ("springs.k[1] = 0 / 0", "finite"), ("x = = 1", "near")])
def test_a_bad_hook_ends_with_its_line(body, words, tmp_path):
    case = ring(tmp_path / "case", update_springs=1,
                script=f"\nfunction update_Springs(dt, t, springs) {body} end")
    message = refusal("simulate", case, "-o", tmp_path / "x.nc", hook_seconds=0.2, hook_megabytes=9)
    assert "hooks.lua:2:" in message and words in message


def read_vtk(path):
    reader = vtk.vtkDataSetReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def test_fields_read_back(tmp_path):
    x = simulate(ring(tmp_path / "case", Nx=24, print_dump=5), tmp_path, fields="both")
    out = tmp_path / "fom_flow"
    last = ElementTree.parse(out / "fields/flow.xdmf").findall("Domain/Grid/Grid")[2]
    assert last.find("Time").get("Value") == "0.01"
    with h5py.File(out / "fields/flow.0002.h5") as fields:
        for stem, name in dict(u="velocity", P="pressure", Omega="vorticity").items():
            item = last.find(f"Attribute[@Name='{name}']/DataItem")
            assert item.text == f"flow.0002.h5:/{name}"
            assert tuple(map(int, item.get("Dimensions").split())) == (1, *fields[name].shape)
            data = read_vtk(out / f"viz_IB2d/{stem}.0002.vtk").GetPointData().GetArray(stem)
            assert np.allclose(vtk_to_numpy(data).ravel(), fields[name][:].ravel(), atol=1e-12)
        u, v = np.moveaxis(fields["velocity"][..., :2], 2, 0)
        curl = 12 * (np.roll(v, -1, 1) - np.roll(v, 1, 1)) - \
            8 * (np.roll(u, -1, 0) - np.roll(u, 1, 0))
        assert curl.any() and np.allclose(fields["vorticity"][:], curl, atol=1e-12)
    assert read_vtk(out / "viz_IB2d/lagPtsConnect.0002.vtk").GetNumberOfCells() == 4
    assert read_vtk(out / "hier_IB2d_data/fMag.0002.vtk").GetNumberOfPoints() == 4
    fsirom("convert", out / "viz_IB2d", "-o", tmp_path / "back.nc")
    assert np.allclose(load(tmp_path / "back.nc")[0], x[::5], atol=1e-14)


def stateful_case(folder):
    script = """local count, seen = 0, {}
      function update_Springs(dt, t, springs)
        count, seen[count % 3], R = count + 1, math.random(), R or springs.R
        R[1] = 0.1 * (count % 7) * seen[0] end"""
    tables = {"spring": RING, "mass": [[1, 100, 1]], "concentration": np.eye(16)}
    return make_case(folder, SQUARE, script, tables, springs=1, update_springs=1, mass_pts=1,
                     concentration=1)


def test_a_finished_run_is_extended_but_not_changed(tmp_path):
    case, out = stateful_case(tmp_path / "case"), tmp_path / "x.nc"
    for steps in (10, 31):
        fsirom("simulate", case, "-o", out, "--resume", steps=steps, every=3)
    assert np.array_equal(load(out)[0], simulate(case, tmp_path, steps=31, every=3))
    assert "fom.mu" in refusal("simulate", case, "-o", out, "--resume", steps=40, every=3, mu=1)


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_run_resumes_bit_for_bit(how, tmp_path):
    case, out = stateful_case(tmp_path / "case"), tmp_path / "x.nc"
    words = command("simulate", case, "-o", out, "--resume", steps=100000, every=50,
                    checkpoint_seconds=0.01)
    for delay in np.random.default_rng(0).uniform(0.03, 0.12, 25):
        process = subprocess.Popen(words, stderr=subprocess.DEVNULL)
        time.sleep(delay)
        process.send_signal(how)
        assert process.wait() in (0, 1, -how)
    subprocess.run(words, check=True)
    assert np.array_equal(load(out)[0], simulate(case, tmp_path, steps=100000, every=50))
