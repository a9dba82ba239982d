"""The commands as Python functions, against the program."""
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import product
from product import BAND, BUILD, SANITIZED, T, WAVE, load, refusal, ring, save_csv

if SANITIZED:
    pytest.skip("Python cannot load a sanitized library", allow_module_level=True)
sys.path.insert(0, str(BUILD / "python"))
import fsirom  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ENDLESS = dict(steps=10**12, every=10**9)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ring(tmp_path / "ring")


def same_bytes(first, second):
    return Path(first).read_bytes() == Path(second).read_bytes()


def test_a_run_is_that_of_the_program(tmp_path, capfd):
    run = fsirom.run("eady_siso", keys={"fom.seed": 3}, latent=4, peers="none", resume=None)
    assert capfd.readouterr() == ("", "")
    expected = product.run("eady_siso", tmp_path / "program", "--latent", 4, "--peers", "none",
                           seed=3)
    assert run.folder == tmp_path / "out/eady_siso" and run.model.latent == 4
    assert run.metrics == fsirom.open(run.folder).metrics
    assert run.metrics | {"timing": None} == expected | {"timing": None}
    assert np.array_equal(run.rom.series, load("program/rom.nc"))


def test_a_failed_run_warns_raises_and_leaves_its_folder():
    said = product.fsirom("run", BAND, "--out", "band", dt=0.5, status=1).stderr.splitlines()
    shutil.rmtree("band")
    with pytest.warns(fsirom.Notice) as notices, pytest.raises(fsirom.Error) as error:
        fsirom.run(BAND, "band", keys={"fom.dt": 0.5})
    assert [*(f"warning: {notice.message}" for notice in notices), str(error.value)] == said
    assert notices[0].filename == __file__ and not isinstance(error.value, fsirom.BadInput)
    assert fsirom.open("band").metrics["blew_up"]


def test_a_sweep_is_that_of_the_program():
    runs = fsirom.sweep("ring", vary={"fom.mu": np.array([0.1, 0.2]), "fom.rho": "1,2"}, out="a")
    product.fsirom(*"sweep ring --vary fom.mu=0.1,0.2 --vary fom.rho=1,2 -o b".split())
    assert same_bytes("a/sweep.csv", "b/sweep.csv") and len(runs) == 4
    assert np.array_equal(runs[3].fom.series, load("b/fom.mu=0.2,fom.rho=2/fom.nc"))


def test_a_sweep_passes_on_the_warnings_and_failures_of_its_points(capfd):
    with pytest.warns(fsirom.Notice) as notices, pytest.raises(fsirom.Error, match="2 of 3"):
        fsirom.sweep(BAND, {"fom.dt": [1e-3, 0.5, -1]}, "s", steps=20)
    said = "\n".join(str(notice.message) for notice in notices)
    for pattern in ("s/fom.dt=0.5: .*too large", "s/fom.dt=0.5: .*blew up", "s/fom.dt=-1: "):
        assert re.search(pattern, said)
    assert capfd.readouterr() == ("", "")
    runs = fsirom.open("s")
    assert runs[0].metrics["simulation"]["steps"] == 20
    with pytest.raises(fsirom.Error, match="fom.dt=-1: this point failed: .*not positive"):
        list(runs)


def test_the_functions_take_each_others_results():
    runs = fsirom.sweep("ring", {"fom.mu": [0.1, 0.2, 0.3]}, "s", steps=40)
    first, second = runs[0:2]
    expected = fsirom.compare("s/fom.mu=0.1/fom.nc", "s/fom.mu=0.2/fom.nc")
    assert fsirom.compare(first, second) == fsirom.compare(first.fom, second.fom) == expected
    keys = {"rom.iterations": 2, "rom.latent": 2}
    assert fsirom.train(runs, keys=keys).parameters == ("fom.mu",)
    forecasts = [fsirom.train(data, keys=keys).predict(first.fom.x[0], steps=3)
                 for data in ("s/fom.mu=0.1/fom.nc", first, first.fom, runs[:1])]
    assert all(np.array_equal(x, forecasts[0]) for x in forecasts)
    with pytest.raises(fsirom.BadInput, match="forecast: is of the type ndarray"):
        fsirom.compare(first, forecasts[0])
    second.fom.x[1] += 1
    with pytest.raises(fsirom.BadInput, match="differs from this trajectory"):
        fsirom.compare(first.fom, second.fom)


def test_a_history_names_its_columns():
    history = fsirom.run("ring", "r").history
    table = np.genfromtxt("r/history.csv", delimiter=",", names=True)
    assert tuple(history) == table.dtype.names and "time" in history and "heat" not in history
    assert all(np.array_equal(column, table[name]) for name, column in dict(history).items())


def test_sweeps_run_in_a_host_that_is_busy_with_openmp_and_netcdf():
    """A fork of such a host would wait for threads that it lacks, or find HDF5 locked."""
    keys = {"fom.Nx": 256, "fom.Ny": 256, "fom.dt": 1e-6, "fom.steps": 2}
    expected = fsirom.run("ring", "alone", keys=keys, threads=2).fom.x
    fsirom.Simulation("ring", keys, threads=2).step(2)
    with ThreadPoolExecutor() as pool:
        other = pool.submit(fsirom.sweep, "ring", {"fom.mu": [0.1, 0.2]}, "a", keys=keys)
        reader = pool.submit(lambda: [fsirom.read("alone/fom.nc") for _ in range(100)])
        here = fsirom.sweep("ring", {"fom.mu": [0.1]}, "b", keys=keys, threads=2)
        assert np.array_equal(reader.result()[-1].x, expected)
    assert np.array_equal(here[0].fom.x, expected)
    assert np.allclose(other.result()[0].fom.x, expected, rtol=0, atol=1e-14)


def processes():
    """The parent of each one that has not ended."""
    parents = {}
    for path in Path("/proc").glob("[0-9]*"):
        try:
            state, parent = (path / "stat").read_text().rpartition(")")[2].split()[:2]
        except OSError:
            continue
        if state != "Z":
            parents[int(path.name)] = int(parent)
    return parents


def children(pid):
    return [child for child, parent in processes().items() if parent == pid]


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


@pytest.fixture
def host():
    """A Python in an endless sweep of three points, two at a time; its worker; and those two."""
    script = ("import fsirom, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
              f"fsirom.sweep('ring', {{'fom.mu': [1, 2, 3]}}, 's', threads=2, **{ENDLESS})")
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True,
                          env=os.environ | {"PYTHONPATH": str(BUILD / "python")},
                          start_new_session=True) as process:
        try:
            wait_until(lambda: len(list(Path("s").glob("*/.fom.nc.samples"))) == 2)
            [worker] = children(process.pid)
            yield process, worker, children(worker)
        finally:
            process.kill()


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["notebook", "terminal"])
def test_ctrl_c_stops_a_sweep_at_checkpoints(host, send):
    process, worker, points = host
    send(process.pid, signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate()[1]
    assert len(points) == 2 and not {worker, *points} & processes().keys()
    assert len(list(Path("s").glob("*/.fom.nc.checkpoint"))) == 2
    assert not Path("s/fom.mu=3").exists()


def test_a_killed_host_takes_its_job_along(host):
    process, worker, points = host
    process.kill()
    wait_until(lambda: not {worker, *points} & processes().keys())


def test_a_killed_worker_is_an_error(host):
    process, worker, _ = host
    os.kill(worker, signal.SIGKILL)
    assert "Error: fsirom-worker: ended before its job did (Killed)" in process.communicate()[1]


def test_progress_is_told_and_its_exception_stops_a_run():
    seen = []
    fsirom.run("ring", "a", progress=lambda *report: seen.append(report))
    assert seen[-1] == ("simulating", 1)
    with pytest.raises(ZeroDivisionError):
        fsirom.run("ring", "b", progress=lambda *_: 1 / 0, **ENDLESS)
    assert Path("b/.fom.nc.checkpoint").exists()


def test_compare_gives_what_the_program_prints():
    """The names make the answer longer than one message from the worker."""
    names = [f"a_long_name_of_a_column_{k}" for k in range(301)]
    waves = np.outer(WAVE, np.arange(1, 302))
    save_csv("a.csv", T, waves, ",".join(names))
    save_csv("b.csv", T, 1.01 * waves[:, :300], ",".join(names[:300]))
    errors = fsirom.compare("a.csv", Path("b.csv"), train_steps=50, time_from=1.0, report="r.html")
    assert errors == json.loads(product.fsirom("compare", "a.csv", "b.csv", "--train-steps", 50,
                                               "--time-from", 1, "--json").stdout)
    assert errors["errors"]["relative"] == pytest.approx(0.01) and Path("r.html").exists()
    assert errors["compared_columns"] == names[:300]
    picked = fsirom.compare("a.csv", "b.csv", columns=names[:2], as_points=True)
    assert "position" in picked["errors"]


def test_pictures_are_those_of_the_program():
    run = fsirom.run("ring", "r")
    assert fsirom.render(run, "a.png", time=0.005, range=2) == Path("a.png")
    product.fsirom("render", "r", "-o", "b.png", "--time", 0.005, "--range", 2)
    preview = fsirom.preview("ring", keys={"fom.Nx": 32})
    product.fsirom("preview", "ring", "-o", "c.png", Nx=32)
    assert same_bytes("a.png", "b.png") and same_bytes(preview["picture"], "c.png")
    assert preview["picture"] == Path("out/ring/preview.png") and preview["steps"] == 10


def test_a_preview_does_not_count_the_memory_of_its_host():
    ballast = np.ones(300 * 2**20, np.uint8)
    assert 0 < fsirom.preview("ring", "a.svg")["megabytes"] < ballast.nbytes / 2**20


@pytest.mark.parametrize("call, words", [
    (lambda: fsirom.run("nowhere"), "run nowhere"),
    (lambda: fsirom.run("ring", stepz=3), "run ring --stepz 3"),
    (lambda: fsirom.run("ring", steps=-1), "run ring --steps -1"),
    (lambda: fsirom.run("ring", "ring"), "run ring --out ring"),
    (lambda: fsirom.run("ring", keys={"fom.mue": 1}), "run ring --set fom.mue=1"),
    (lambda: fsirom.sweep("ring", {}), "sweep ring"),
    (lambda: fsirom.sweep("ring", {"fom.mu": []}), "sweep ring --vary fom.mu="),
    (lambda: fsirom.sweep("ring", {"mu": [1, 2]}), "sweep ring --vary mu=1,2"),
    (lambda: fsirom.compare("a.nc", "b.nc"), "compare a.nc b.nc"),
    (lambda: fsirom.compare("a", "b", keys={"fom.mu": 1}), "compare a b --set fom.mu=1"),
    (lambda: fsirom.render("ring", "a.png"), "render ring -o a.png"),
    (lambda: fsirom.render("ring", "a.png", field="heat"), "render ring -o a.png --field heat"),
    (lambda: fsirom.preview("ring", "a.txt"), "preview ring -o a.txt"),
    (lambda: fsirom.preview("eady_siso"), "preview eady_siso")])
def test_bad_input_gets_the_message_of_the_program(call, words):
    with pytest.raises(fsirom.BadInput) as error:
        call()
    assert str(error.value) == refusal(*words.split())


@pytest.mark.parametrize("call, message", [
    (lambda: fsirom.run("ring", help=True), "prints nothing"),
    (lambda: fsirom.run("ring\0"), "null character"),
    (lambda: fsirom.render("ring", None), "no file to write"),
    (lambda: fsirom.sweep("ring", {"case.title": ["a,b"]}), "comma"),
    (lambda: fsirom.sweep("ring", {"fom.seed": range(10**6)}), "limit")])
def test_bad_input_that_only_a_caller_can_give(call, message):
    with pytest.raises(fsirom.BadInput, match=message):
        call()


def test_a_moved_installation_finds_its_worker_and_its_cases(tmp_path):
    product.shell("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    script = "import fsirom; print(fsirom.preview('taylor_green')['picture'])"
    python = [sys.executable, "-c", script]
    env = os.environ | {"PYTHONPATH": str(prefix / "lib/python3/dist-packages")}
    assert product.shell(*python, env=env) == "out/taylor_green/preview.png\n"
    (prefix / "libexec/fsirom/fsirom-worker").unlink()
    said = subprocess.run(python, env=env, capture_output=True, text=True).stderr
    assert "Error: fsirom-worker: is neither beside the library nor at" in said


def test_the_band_is_that_of_the_program():
    noisy = WAVE + 0.01 * np.random.default_rng(0).normal(size=len(T))
    product.fsirom("train", save_csv("x.csv", T, noisy), "--ensemble", 4, "-o", "m.h5")
    product.fsirom(*"predict m.h5 --from x.csv --warmup 20 --band 0.8 -o y.nc".split())
    model = fsirom.load("m.h5")
    band = model.predict(noisy[:20], times=T, band=0.8)
    for values, name in zip(band, ("y.nc", "y.lower.nc", "y.upper.nc")):
        assert np.array_equal(values, load(name)[0])
    assert (band.lower < band.forecast).all() and (band.forecast < band.upper).all()
    for level in (0, 1, np.nan, "wide"):
        with pytest.raises(fsirom.BadInput, match="band"):
            model.predict(noisy[:20], times=T, band=level)
    with pytest.raises(fsirom.BadInput, match="for 90%, give 0.9$"):
        model.predict(noisy[:20], times=T, band=90)
    with pytest.raises(fsirom.BadInput, match="no ensemble"):
        fsirom.train([(T, WAVE)]).predict([1], steps=5, band=0.8)
