"""Case folders: bad input, IB2d's habits, hooks' limits, fields and interruptions."""
import re
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import vtk
from vtk.util.numpy_support import vtk_to_numpy

from product import BAND, CASES, RING, SQUARE, fsirom, load, make_case, refusal, ring, run, simulate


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
    zero = simulate(ring(tmp_path / "zero", RING - np.r_[1, 1, 0, 0]), tmp_path)
    assert np.array_equal(one, zero)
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
    for word in ["nonInvariant_beams", "s.spring:1", "s.beam", "sparse"]:
        assert word in warnings


def test_a_blow_up_keeps_its_steps_and_the_advice_cures_it(tmp_path):
    message = fsirom("simulate", BAND, "-o", tmp_path / "x.nc", dt=0.02, status=1).stderr
    step = int(re.search(r"blew up in step (\d+).*lower dt", message)[1])
    x = load(tmp_path / "x.nc")
    assert x.shape[1] == step and np.isfinite(x).all()
    assert len(simulate(BAND, tmp_path, dt=re.search(r"try dt = (\S+)", message)[1])) == 1501


def test_a_missed_expectation_fails_the_run_and_names_stay_text(tmp_path):
    metrics = run(ring(tmp_path / "case"), tmp_path / "out", "--set", "expect.max_cfl=1e-9",
                  "--set", "case.title=<script>x", status=1)
    assert "max_cfl" in metrics["failures"][0]
    assert "<script>x" not in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize("steps", [40, 400])
def test_a_case_that_is_cut_short_is_not_held_to_its_bounds(steps, tmp_path):
    assert run(CASES / "jellyfish", tmp_path, "--steps", steps)["failures"] == []


def test_a_driven_structure_is_explained(tmp_path):
    done = fsirom("run", CASES / "jellyfish", "--out", tmp_path, "--steps", 20, "--every", 1,
                  "--latent", 2, "--iterations", 2, "--force", "structure")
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


SPELLINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows-1252": lambda text: ("# Größe\r\n" + text.replace("\n", "\r\n")).encode("cp1252"),
    "CR, no last newline": lambda text: text.rstrip().replace("\n", "\r").encode(),
    "tabs, empty rows": lambda text: text.replace(" ", "\t").replace("\n", "\n\n").encode(),
    "decimal commas": lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text).encode(),
    "Fortran, Unicode": lambda text: text.replace("0.25", "2.5D−1").encode(),
    "title": lambda text: ("My case\n" + text).encode()}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_file_as_people_save_it(spelling, tmp_path):
    tables = {"spring": RING, "beam": [[1, 2, 3, 0.25, 0]], "target": [[1, 0.25]],
              "mass": [[2, 10, 0.25]], "nonInv_beam": [[1, 2, 3, 0.25, 0, -1]],
              "d_spring": [[1, 3, 1, 0.25, 1]], "brinkman": np.eye(16) / 4}
    case = make_case(tmp_path / "mon modèle", SQUARE, None, tables, springs=1, beams=1, mu=0.25,
                     target_pts=1, mass_pts=1, nonInvariant_beams=1, damped_springs=1, brinkman=1)
    (case / "case.ini").write_text("[FOM]\nBody_Force = 0.25 1.5\n")
    clean = simulate(case, tmp_path)
    for path in case.iterdir():
        path.write_bytes(SPELLINGS[spelling](path.read_text()))
    assert np.array_equal(simulate(case, tmp_path), clean)


def test_a_case_cannot_lead_a_write_elsewhere(tmp_path):
    case = ring(tmp_path / "case", script="read_table('t.csv')")
    (case / "t.csv").write_text("1,2\n")
    assert "overwritten" in refusal("simulate", case, "-o", case / "t.csv")
    assert "is a path" in refusal("run", case, "--out", tmp_path / "o", string_name="../case/s")
    assert "case folder" in refusal("run", case, "--out", case)
    assert (case / "t.csv").read_text() == "1,2\n"


@pytest.mark.parametrize("name", ["flag", "eady_mimo", "ellipse_translation"])
def test_a_new_case_is_its_original_explained(name, tmp_path):
    fsirom("new", tmp_path / "mine", "--from", name)
    assert "; Time step. Words: auto\ndt = " in (tmp_path / "mine/case.ini").read_text()
    assert np.array_equal(simulate(tmp_path / "mine", tmp_path, steps=3),
                          simulate(CASES / name, tmp_path, steps=3))
    assert "exists" in refusal("new", tmp_path / "mine", "--from", name)
    assert name in refusal("new", tmp_path / "other", "--from", "nothing")


def edited(folder, name, old, new):
    case = ring(folder)
    (case / name).write_text((case / name).read_text().replace(old, new, 1))
    return case


@pytest.mark.parametrize("line", ["mu = 0.1\nmu = 0.5", "mu = 1/10", "mu = 2^-1 * (0.4 - 2e-1)",
                                  "mu = sqrt(0.01) % a remark"])
def test_input2d_is_read_as_matlab_reads_it(line, tmp_path):
    assert np.allclose(simulate(edited(tmp_path / "a", "input2d", "mu = 0.1", line), tmp_path),
                       simulate(ring(tmp_path / "b"), tmp_path), rtol=0, atol=1e-15)


@pytest.mark.parametrize("name, old, new, words", [
    ("input2d", "mu = 0.1", "mu = 1--9", "mu"),
    ("input2d", "Parameters", "CartesianGeometry", "IBAMR"),
    ("input2d", "springs = 1", "springs = 1\nupdate_springs = 1\narb_ext_force = 1",
     "update_Springs, and arb_ext_force = 1 needs the script please_Compute"),
    ("s.spring", "3 4", "2\n3 4", "s.spring:4: this line looks like the count")])
def test_the_cause_of_a_refusal_is_named(name, old, new, words, tmp_path):
    assert words in refusal("simulate", edited(tmp_path / "a", name, old, new), "-o",
                            tmp_path / "x.nc")


def test_lua_iterates_in_one_order(tmp_path):
    script = """function update_Springs(dt, t, springs)
        local seen, keys = "", {top = 1, left = 1, 7, [0.5] = 1, bottom = 1}
        for key in pairs(keys) do seen = seen .. key .. " " end
        for key in next, keys do seen = seen .. key .. " " end
        for i in ipairs(springs.k) do seen = seen .. i end
        print(seen) end"""
    done = fsirom("simulate", ring(tmp_path / "a", script=script, update_springs=1), "-o",
                  tmp_path / "x.nc")
    assert 2 * "0.5 1 bottom left top " + "1234\n" in done.stderr


def test_lua_that_swaps_its_functions_is_not_resumed_wrongly(tmp_path):
    script = """local function soft() return 10 end
        local function stiff() return 300 end
        local law = soft
        function update_Springs(dt, t, s) s.k[1] = law() if t > 0.002 then law = stiff end end"""
    flags = ["simulate", ring(tmp_path / "a", script=script, update_springs=1), "-o",
             tmp_path / "x.nc", "--resume"]
    fsirom(*flags, steps=5)
    assert "cannot be resumed" in refusal(*flags, steps=9)


def test_a_second_run_leaves_nothing_of_the_first(tmp_path):
    case = ring(tmp_path / "case", print_dump=2)
    run(case, tmp_path / "a", "--fields", "both", "--train-steps", 8, "--iterations", 1)
    for name in "ab":
        run(case, tmp_path / name, "--fields", "both", steps=4)
    first, second = ({p.relative_to(tmp_path / name) for p in (tmp_path / name).rglob("*")}
                     for name in "ab")
    assert first == second
