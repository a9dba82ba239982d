"""Damaged, foreign and oversized files, and memory that runs out."""
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest

from product import (BAND, BUILD, ROOT, SANITIZED, T, WAVE, info, refusal, ring, save_csv,
                     stateful_case)

STORED = ROOT / "tests/stored/1"
# The sanitizers reserve terabytes of address space, so there only the time is capped.
CAPS = ["prlimit", "--cpu=20", *["--as=2000000000"] * (not SANITIZED)]


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stored")


@pytest.fixture
def in_memory():
    """A folder for a test that writes thousands of files, and would wait for the disk each time."""
    with tempfile.TemporaryDirectory(dir="/dev/shm" if Path("/dev/shm").is_dir() else None) as name:
        yield Path(name)


def use(folder, name):
    """The command that reads all of a stored file."""
    if name.endswith("nc.checkpoint"):
        return ["simulate", folder / "case", "-o", folder / "flow.nc", "--resume", "--steps", 12]
    if name.endswith("checkpoint"):
        return ["train", folder / "wave.csv", "-o", folder / "adam.h5", "--resume", "--recipe",
                "paper", "--force", "identity", "--latent", 2, "--iterations", 6]
    return ["info", folder / name]


HDF5_FILES = ["flow.nc", "learned.h5", ".flow.nc.checkpoint", ".adam.h5.checkpoint"]


@pytest.mark.parametrize("name", HDF5_FILES + ["wave.mat"])
def test_a_truncated_file(name, stored):
    whole = (stored / name).read_bytes()
    for size in (0, 100, len(whole) // 2, len(whole) - 1):
        (stored / name).write_bytes(whole[:size])
        assert name in refusal(*use(stored, name))


@pytest.mark.parametrize("name, dataset", zip(HDF5_FILES, ["x", "R", "u", "state"]))
def test_a_flipped_bit(name, dataset, stored):
    with h5py.File(stored / name) as file:
        offset = file[dataset].id.get_chunk_info(0).byte_offset
    damaged = bytearray((stored / name).read_bytes())
    damaged[offset + 9] ^= 1
    (stored / name).write_bytes(damaged)
    assert "damaged" in refusal(*use(stored, name))


@pytest.mark.parametrize("name", HDF5_FILES)
def test_a_newer_format(name, stored):
    with h5py.File(stored / name, "r+") as file:
        file.attrs.modify("format_version", 99)
    assert "upgrade" in refusal(*use(stored, name))


def test_a_file_of_the_wrong_kind(stored):
    assert "not a trajectory" in refusal("train", stored / "learned.h5", "-o", stored / "m.h5")
    assert "not a model" in refusal("export", stored / "flow.nc", "-o", stored / "m.c")
    shutil.copy(stored / "learned.h5", stored / ".flow.nc.checkpoint")
    assert "not a simulation checkpoint" in refusal(*use(stored, ".flow.nc.checkpoint"))


@pytest.mark.parametrize("name, dataset, value", [
    *[(".flow.nc.checkpoint", dataset, value) for value in (1e9, -7, np.nan)
      for dataset in ("springs", "coagulation", "place")],
    (".flow.nc.checkpoint", "clock", np.nan), (".flow.nc.checkpoint", "hook_state", 1e300),
    (".adam.h5.checkpoint", "state", -1), ("flow.h5", "energy/0_table", 1e9),
    ("learned.h5", "energy/0_table", 99), ("learned.h5", "D", np.nan)])
def test_a_senseless_value(name, dataset, value, stored):
    with h5py.File(stored / name, "r+") as file:
        file[dataset][(0,) * file[dataset].ndim] = value
    assert re.search("damaged|past the", refusal(*use(stored, name)))


@pytest.mark.parametrize("dataset, where", [("D", 0), ("S", (0, 1)), ("S", (1, 1))])
def test_an_unstable_model_is_never_certified(dataset, where, stored):
    assert info(stored / "flow.h5")["certified"]
    with h5py.File(stored / "flow.h5", "r+") as file:
        file[dataset][where] = 1e-12
    assert not info(stored / "flow.h5")["certified"]


@pytest.mark.parametrize("keys, words", [
    (dict(Nx=8194), "8192"), (dict(points=10 ** 7 + 1), "10000000"), (dict(Tfinal=1e300), "10^15"),
    (dict(model="jeffery", steps=10 ** 13), "memory limit"),
    pytest.param(dict(Nx=8192, Ny=8192), "memory limit", marks=pytest.mark.slow)])
def test_an_oversized_case(keys, words, tmp_path):
    assert words in refusal("simulate", BAND, "-o", tmp_path / "x.nc", before=CAPS, **keys)


def test_oversized_files(tmp_path):
    (tmp_path / "long.csv").write_text("0" + ",1" * 2 ** 23 + "\n")
    assert "16 MiB" in refusal("info", tmp_path / "long.csv", before=CAPS)
    (tmp_path / "wide.csv").write_text("".join(f"{k}{',1' * 100001}\n" for k in range(7)))
    assert "10^5" in refusal("train", tmp_path / "wide.csv", "-o", tmp_path / "m.h5", before=CAPS)
    with netCDF4.Dataset(tmp_path / "hollow.nc", "w") as file:
        file.createDimension("time", 10 ** 12)
        file.createVariable("time", "f8", "time", chunksizes=[8])
    assert "limit" in refusal("info", tmp_path / "hollow.nc", before=CAPS)
    case = ring(tmp_path / "case")
    (case / "s.vertex").write_text("9999999\n0 0\n")
    assert "1 follow" in refusal("simulate", case, "-o", tmp_path / "x.nc", before=CAPS)
    (case / "case.ini").write_text("[fom]\nmodel=linear\nmatrices=A.mtx\ninput_matrix=A.mtx")
    (case / "A.mtx").write_text("%%MatrixMarket matrix coordinate real general\n1e8 1e8 1\n1 1 1")
    assert "memory limit" in refusal("simulate", case, "-o", tmp_path / "x.nc", before=CAPS)


@pytest.mark.parametrize("line", [
    "run case --out out --fields both --steps 1",
    "train stored/band.nc -o m.h5 --coupling flow --latent 1 --iterations 1",
    "run case --out out --steps 20 --iterations 1 --force structure --peers none",
    "run orbit --out out --iterations 1 --latent 4 --drift --peers none",
    "simulate stored/case -o stored/flow.nc --resume --steps 12",
    "train a.csv -o m.h5 --ensemble 1 --iterations 1 --latent 1",
    "train a.csv -o m.h5 --method ode --iterations 1 --latent 2",
    "predict stored/learned.h5 --from stored/wave.mat --warmup 5 --band 0.9 -o f.mat",
    "compare stored/flow.nc stored/flow.nc --report r.html", "info stored/flow.h5",
    "export stored/flow.h5 -o m.c"])
def test_memory_runs_out_at_every_place(line, in_memory):
    shutil.copytree(STORED, in_memory / "stored")
    stateful_case(in_memory / "case")
    (in_memory / "orbit").mkdir()
    (in_memory / "orbit/case.ini").write_text("[fom]\nmodel=jeffery\nsemi_axis_x=1\n"
                                              "semi_axis_y=2\npoints=4\ndt=0.1\nsteps=30\n")
    save_csv(in_memory / "a.csv", T[:40], WAVE[:40])
    done = subprocess.run([BUILD / "tests/starved", *line.split(), "--quiet"], cwd=in_memory,
                          capture_output=True, text=True)
    assert done.returncode == 0 and int(done.stderr.split()[-2]) > 20, done.stderr
    assert not list(in_memory.rglob(".*.part"))


@pytest.mark.parametrize("records", [None, 5])
@pytest.mark.parametrize("kind", ["CLASSIC", "64BIT_OFFSET", "64BIT_DATA"])
def test_a_classic_netcdf_file_that_lacks_one_byte(kind, records, tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w", format="NETCDF3_" + kind) as file:
        file.history = "odd"
        file.createDimension("n", records)
        for name, form in (("flag", "i1"), ("time", "f4"), ("height", "f8")):
            file.createVariable(name, form, "n")[:] = np.arange(5)
            file[name].valid_range = np.int16([0, 9, 9])
    assert info(tmp_path / "a.nc")["samples"] == 5
    (tmp_path / "a.nc").write_bytes((tmp_path / "a.nc").read_bytes()[:-1])
    assert "cut short" in refusal("info", tmp_path / "a.nc")


def test_a_model_whose_texts_h5py_has_written(stored):
    before = info(stored / "flow.h5")
    with h5py.File(stored / "flow.h5", "r+") as file:
        for name in ("kind", "step", "energy_laws", "names"):
            file.attrs[name] = file.attrs[name].decode()
    assert info(stored / "flow.h5") == before
