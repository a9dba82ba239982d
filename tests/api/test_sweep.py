"""Sweeps on one core, on several, and under mpirun."""
import csv
import json

import numpy as np
import pytest

from product import BAND, MPIRUN, fsirom, load, refusal, ring, run

GRID = ["--vary", "fom.mu=0.1,0.02", "--vary", "rom.latent=1,2", "--steps", 30, "--iterations", 2,
        "--train-steps", 20]


def table(out):
    with open(out / "sweep.csv", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("how", [dict(threads=3),
                                 pytest.param(dict(before=[*MPIRUN, 2]), marks=pytest.mark.slow),
                                 pytest.param(dict(before=[*MPIRUN, 5]), marks=pytest.mark.slow)])
def test_any_sweep_equals_a_serial_one_and_run(how, tmp_path):
    case = ring(tmp_path / "case")
    fsirom("sweep", case, *GRID, "--out", tmp_path / "serial")
    done = fsirom("sweep", case, *GRID, "--out", tmp_path / "other", **how)
    assert done.stdout.count("4 done") == 1
    for name in ("sweep.csv", "report.html"):
        assert (tmp_path / "serial" / name).read_text() == (tmp_path / "other" / name).read_text()
    row = table(tmp_path / "other")[2]
    alone = run(case, tmp_path / "alone", *GRID[4:], "--latent", 1, mu=0.02)
    assert (row["fom.mu"], row["rom.latent"]) == ("0.02", "1")
    assert float(row["errors.position"]) == alone["errors"]["position"]
    for name in ("fom.nc", "rom.nc"):
        assert np.array_equal(load(tmp_path / "other" / row["folder"] / name),
                              load(tmp_path / "alone" / name))
    fsirom("train", *tmp_path.glob("other/*/fom.nc"), "-o", tmp_path / "m.h5", "--method", "dmd")


@pytest.mark.parametrize("before", [[], pytest.param([*MPIRUN, 2], marks=pytest.mark.slow)])
def test_a_failed_point_does_not_stop_the_others(before, tmp_path):
    case = ring(tmp_path / "case")
    done = fsirom("sweep", case, "--vary", "fom.dt=9,-1,1e-3,1e-2", "--steps", 20,
                  "--set", "expect.max_cfl=0.01", "--out", tmp_path / "o", status=1, before=before)
    rows = table(tmp_path / "o")
    assert [row["status"] for row in rows] == ["failed", "failed", "done", "missed"]
    assert "blew up" in rows[0]["message"] and "not positive" in rows[1]["message"]
    assert "2 of 4 points failed" in done.stderr


def test_a_repeated_sweep_skips_just_what_is_done(tmp_path):
    case, out = ring(tmp_path / "case"), tmp_path / "o"

    def stamp_after(values, **keys):
        fsirom("sweep", case, "--vary", "fom.mu=" + values, "--out", out, **keys)
        return json.loads((out / "fom.mu=1/metrics.json").read_text())["timing"]["simulation"]

    first = stamp_after("1,2")
    assert stamp_after("3,1,2") == first and len(table(out)) == 3
    second = stamp_after("1", rho=2)
    (case / "s.spring").write_text("1\n1 4 5 0\n")
    assert first != second != stamp_after("1", rho=2)


def test_values_stay_text_and_inside_the_folder(tmp_path):
    fsirom("sweep", ring(tmp_path / "case"), "--vary", "case.title=../../a,..?..?a,=SUM(A1),<b>",
           "--out", tmp_path / "o")
    rows = table(tmp_path / "o")
    assert len(list(tmp_path.glob("o/*/report.html"))) == 4 and rows[2]["case.title"] == "'=SUM(A1)"
    assert "<b>" not in (tmp_path / "o/report.html").read_text()


@pytest.mark.parametrize("flags, words", [
    ([], "--vary is missing"), (["--vary", "mu=1"], "section.key"),
    (["--vary", "fom.mu="], "no values"),
    (["--vary", "fom.muu=1,2"], "did you mean"), (["--vary", "fom.mu=1,1"], "twice"),
    (["--vary", "fom.mu=1"] * 2, "twice"),
    ([f"--vary=fom.{key}=" + ",".join(map(str, range(1, 99))) for key in ("mu", "rho", "dt")],
     "limit")])
def test_a_bad_grid_is_refused_at_once(flags, words, tmp_path):
    assert words in refusal("sweep", BAND, *flags, "--out", tmp_path / "o")
    assert not (tmp_path / "o").exists()


def test_a_child_that_the_shell_left_is_not_taken_for_a_point(tmp_path):
    launcher = ["sh", "-c", 'sleep 0.05 & exec "$@"', "sh"]
    fsirom("sweep", ring(tmp_path / "case"), "--vary", "fom.mu=1,2", "--steps", 20000, "--every",
           5000, "--out", tmp_path / "o", before=launcher, threads=2)
    assert [row["status"] for row in table(tmp_path / "o")] == ["done", "done"]
