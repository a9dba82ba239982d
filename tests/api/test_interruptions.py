"""Kills, signals, full disks and rival runs."""
import json
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest

from product import (BAND, T, WAVE, command, fsirom, load, refusal, run, save_csv, simulate,
                     stateful_case)

slow = pytest.mark.slow
ADAM = ["--recipe", "paper", "--force", "identity", "--latent", 4]


def arrays(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[()].tolist()})
                        if isinstance(item, h5py.Dataset) else None)
    return found


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None
        time.sleep(0.005)


def run_with_kills(words, how, kills, seconds):
    """Signals at seeded moments, spread over a run that takes `seconds` unbroken. The first is sent
    at once, so that one lands however fast the machine is."""
    hits = 0
    for pause in [0, *(0.03 + seconds * np.random.default_rng(0).uniform(0, 1.5 / kills, kills))]:
        process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        time.sleep(pause)
        process.send_signal(how)
        assert process.wait() in (0, 1, -how)
        hits += process.returncode != 0
    subprocess.run(words, check=True)
    assert hits > 0


def timed(*arguments, **keys):
    started = time.perf_counter()
    fsirom(*arguments, **keys)
    return time.perf_counter() - started


@slow
@pytest.mark.parametrize("how, kills", [(signal.SIGKILL, 50), (signal.SIGTERM, 10)])
def test_a_killed_simulation_resumes_bit_for_bit(how, kills, tmp_path):
    case, keys = stateful_case(tmp_path / "case"), dict(steps=60000, every=50)
    seconds = timed("simulate", case, "-o", tmp_path / "whole.nc", **keys)
    run_with_kills(command("simulate", case, "-o", tmp_path / "x.nc", "--resume", **keys,
                           checkpoint_seconds=0.01), how, kills, seconds)
    assert np.array_equal(load(tmp_path / "x.nc"), load(tmp_path / "whole.nc"))
    whole, broken = (arrays(tmp_path / f".{name}.nc.checkpoint") for name in ("whole", "x"))
    assert all(whole[name] == broken[name] for name in ("concentration", "masses", "coagulation"))


@slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.parametrize("flags", [[*ADAM, "--iterations", 30000], ["--ensemble", 4]])
def test_killed_training_resumes_bit_for_bit(how, flags, tmp_path):
    t = np.arange(120 if "paper" in flags else 1000) * 0.25
    data = save_csv(tmp_path / "a.csv", t, np.tanh(np.exp(-0.01 * t) * np.cos(t)))
    seconds = timed("train", data, "-o", tmp_path / "whole.h5", *flags)
    run_with_kills(command("train", data, "-o", tmp_path / "m.h5", "--resume", *flags, threads=2,
                           checkpoint_seconds=0.005), how, 10, seconds)
    assert arrays(tmp_path / "m.h5") == arrays(tmp_path / "whole.h5")


@slow
def test_a_killed_run_resumes_bit_for_bit(tmp_path):
    seconds = timed("run", BAND, "--out", tmp_path / "whole")
    run_with_kills(command("run", BAND, "--out", tmp_path / "x", "--resume",
                           checkpoint_seconds=0.005), signal.SIGKILL, 15, seconds)
    for name in ("fom.nc", "model.h5", "rom.nc"):
        assert arrays(tmp_path / "x" / name) == arrays(tmp_path / "whole" / name)
    whole, broken = (json.loads((tmp_path / name / "metrics.json").read_text())
                     for name in ("whole", "x"))
    assert all(whole[part] == broken[part] for part in ("errors", "simulation", "model"))


def test_a_finished_simulation_is_extended_but_not_changed(tmp_path):
    case, out = stateful_case(tmp_path / "case"), tmp_path / "x.nc"
    for steps in (10, 31):
        fsirom("simulate", case, "-o", out, "--resume", steps=steps, every=3)
    assert np.array_equal(load(out)[0], simulate(case, tmp_path, steps=31, every=3))
    assert "fom.mu" in refusal("simulate", case, "-o", out, "--resume", steps=40, every=3, mu=1)
    (case / "s.mass").write_text("1\n1 100 2\n")
    assert "s.mass" in refusal("simulate", case, "-o", out, "--resume", steps=40, every=3)


def test_a_finished_run_is_extended(tmp_path):
    case = stateful_case(tmp_path / "case")
    run(case, tmp_path / "x", steps=10)
    longer = run(case, tmp_path / "x", "--resume", steps=300)
    assert longer["simulation"] == run(case, tmp_path / "whole", steps=300)["simulation"]


def test_finished_training_is_extended_but_not_changed(tmp_path):
    data = save_csv(tmp_path / "a.csv", T, WAVE)
    train = ["train", data, *ADAM, "--resume", "--iterations"]
    for count, name in ((5, "m.h5"), (12, "m.h5"), (12, "whole.h5")):
        fsirom(*train, count, "-o", tmp_path / name)
    assert arrays(tmp_path / "m.h5") == arrays(tmp_path / "whole.h5")
    assert "past the 3" in refusal(*train, 3, "-o", tmp_path / "m.h5")
    assert "learning_rate" in refusal(*train, 20, "-o", tmp_path / "m.h5", "--learning-rate", 1)
    save_csv(data, T, 2 * WAVE)
    assert "the data" in refusal(*train, 20, "-o", tmp_path / "m.h5")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_rival_is_refused_and_a_signal_saves(how, tmp_path):
    out, keys = tmp_path / "x.nc", dict(dt=1e-5, every=100)
    first = subprocess.Popen(command("simulate", BAND, "-o", out, steps=10 ** 9, **keys),
                             stderr=subprocess.PIPE, text=True)
    try:
        wait_for(tmp_path / ".x.nc.samples", first)
        assert "another run" in fsirom("simulate", BAND, "-o", out, status=1).stderr
        first.send_signal(how)
        assert "--resume" in first.communicate(timeout=60)[1] and first.returncode == 1
    finally:
        first.kill()
    keys["steps"] = int(arrays(tmp_path / ".x.nc.checkpoint")["clock"][0]) + 5
    fsirom("simulate", BAND, "-o", out, "--resume", **keys)
    assert np.array_equal(load(out)[0], simulate(BAND, tmp_path, **keys))


@pytest.mark.parametrize("name", ["x.nc", "x.csv", "x.mat", "m.h5", "r.html", "m.c", "fom.nc"])
def test_a_full_disk_leaves_the_good_result(name, tmp_path, monkeypatch):
    """A cap on the size of files fails writes as a full disk does."""
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # HDF5 keeps a file that it cannot close
    data, out = save_csv(tmp_path / "a.csv", T, WAVE), tmp_path / name
    fsirom("train", data, "-o", tmp_path / "model.h5", *ADAM, "--iterations", 1)
    words = {"m.h5": ["train", data, "--method", "dmd", "-o"],
             "m.c": ["export", tmp_path / "model.h5", "-o"],
             "r.html": ["compare", data, data, "--report"],
             "fom.nc": ["simulate", BAND, "--steps", 20, "-o"]}.get(name, ["convert", data, "-o"])
    fsirom(*words, out)
    good = out.read_bytes()
    for cap in (0, len(good) // 2, len(good) - 1):
        done = fsirom(*words, out, status=1, before=["prlimit", f"--fsize={cap}"])
        assert "cannot be written" in done.stderr and out.read_bytes() == good
    assert not list(tmp_path.glob(".*.part"))
    assert "cannot be written" in fsirom(*words, data / name, status=1).stderr


def test_results_do_not_carry_the_time_of_day(tmp_path):
    def results(out):
        fsirom("run", BAND, "--out", out, "--fields", "hdf5", "--recipe", "paper", "--latent", 2,
               "--iterations", 1, "--train-steps", 10, "--set", "rom.peers=none", steps=20,
               status=None)
        fsirom("convert", out / "fom.nc", "-o", out / "fom.mat")
        return {name: (out / name).read_bytes() for name in
                ("fom.nc", "fom.mat", "rom.nc", "model.h5", "fields/flow.0000.h5")}

    first = results(tmp_path / "first")
    time.sleep(1.1)
    assert results(tmp_path / "second") == first
