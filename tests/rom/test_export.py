"""The exported C file against `predict`, for every kind of step and of energy."""
import h5py
import numpy as np
import pytest

from product import (BAND, CASES, RING, ROOT, SQUARE, T, WAVE, fsirom, load, make_case, read_csv,
                     refusal, save_csv, shell, simulate)
from signals import driven, forecast, hopf, train

STRICT = "-std=c99 -O1 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror".split()
PAPER = ["--recipe", "paper", "--iterations", 20]


def assert_agreement(folder, data, *flags, steps=200):
    model = folder / "m.h5"
    fsirom("train", data, "-o", model, "--latent", 4, "--iterations", 3, *flags)
    assert_export_agrees(folder, data, steps)


def assert_export_agrees(folder, data, steps):
    model = folder / "m.h5"
    fsirom("predict", model, "--from", data, "--time-from", 1e-9, "--steps", steps, "-o",
           folder / "f.nc")
    expected = load(folder / "f.nc")[0]
    fsirom("export", model, "-o", folder / "m.c")
    shell("gcc", *STRICT, "-DMODEL_MAIN", folder / "m.c", "-lm", "-o", folder / "m")
    x = np.loadtxt(shell(folder / "m", steps, *map(repr, expected[0])).splitlines(), delimiter=",")
    moved = np.abs(expected - expected[0]).max()
    assert moved > 0 and np.abs(x[:, 1:] - expected).max() < 1e-9 * moved + 1e-13
    time = load(folder / "f.nc", "time")
    assert np.allclose(x[:, 0], time - time[0])


@pytest.mark.parametrize("flags", [[], ["--damping", "state"], ["--method", "dmd"], PAPER,
                                   ["--force", "identity", *PAPER, "--cell", "euler"]])
def test_a_measured_record(flags, tmp_path):
    x = np.column_stack([np.tanh(WAVE), np.gradient(WAVE) * 3 + WAVE ** 2])
    assert_agreement(tmp_path, save_csv(tmp_path / "a.csv", T, x, "a,b"), *flags)


@pytest.mark.parametrize("case, flags", [
    (BAND, ["--leak", "yes"]), (CASES / "rubber_band_nonlinear", ["--coupling", "flow"]),
    (CASES / "rubber_band_nonlinear", PAPER), (CASES / "ellipse_translation", []),
    (CASES / "ellipse_translation", PAPER)])
def test_a_shipped_case(case, flags, tmp_path):
    simulate(case, tmp_path, steps=60)
    assert_agreement(tmp_path, tmp_path / "fom.nc", "--case", case, *flags)


@pytest.mark.parametrize("flags", [["--coupling", "constant"], PAPER])
def test_every_element_across_the_edge_of_the_box(flags, tmp_path):
    tables = {"spring": RING + [[1, 3, 1e4, 0.1, 3]], "beam": [[1, 2, 3, 1e3, 0.01]],
              "nonInv_beam": [[2, 3, 4, 50, 0, 0.1]], "target": [[1, 50]]}
    tables["spring"] = [row + [1] * (5 - len(row)) for row in tables["spring"]]
    case = make_case(tmp_path / "case", (np.array(SQUARE) + 0.5) % 1, None, tables, springs=1,
                     beams=1, nonInvariant_beams=1, target_pts=1)
    simulate(case, tmp_path, steps=60, beam_law="energy")
    assert_agreement(tmp_path, tmp_path / "fom.nc", "--case", case, "--latent", 2, *flags)


def test_the_sources_of_all_laws_stand_in_one_file(tmp_path):
    """No training gives such a model, but their names must not clash, and a law may come twice."""
    simulate(BAND, tmp_path, steps=60)
    train(tmp_path, tmp_path / "fom.nc", "--case", BAND, "--coupling", "constant", "--latent", 2,
          "--iterations", 1)
    learned = [1, 1, 1, 2, *np.full(64, 0.1), *np.zeros(64), 0.3]
    added = dict(springs=[0, 9, 5, 0.1, 1], beams=[0, 1, 2, 1e3, 0], targets=[3, 9, 0.5, 0.5],
                 noninvariant_beams=[4, 5, 6, 9, 0, 0], bending=[7, 8, 9, 0.1, 0.3],
                 learned=learned, identity=None)
    with h5py.File(tmp_path / "m.h5", "r+") as file:
        file.attrs["energy_laws"] = np.bytes_("\n".join(["springs", *added]))
        for k, row in enumerate(added.values(), 1):
            file[f"energy/{k}_box"] = [0.0, 0.0]
            if row:
                file[f"energy/{k}_table"] = np.array([row], float)
    assert_export_agrees(tmp_path, tmp_path / "fom.nc", 50)


def run_exported(folder, *arguments, **options):
    fsirom("export", folder / "m.h5", "-o", folder / "m.c")
    shell("gcc", *STRICT, "-DMODEL_MAIN", folder / "m.c", "-lm", "-o", folder / "m")
    return np.loadtxt(shell(folder / "m", *arguments, **options).splitlines(), delimiter=",")[:, 1:]


def test_a_cycle_from_its_own_start_and_from_another(tmp_path):
    data = save_csv(tmp_path / "a.csv", T, hopf(T), "x,y")
    train(tmp_path, data, "--readout", "yes", "--iterations", 3)
    for first in (0, 1):
        x, _ = forecast(tmp_path, "--from", data, "--time-from", first, "--steps", 300)
        assert np.allclose(run_exported(tmp_path, 300, *map(repr, x[0] if first else [])), x,
                           rtol=0, atol=1e-7)


def test_inputs_and_a_parameter(tmp_path):
    files = [driven(tmp_path / f"{k}.csv", k, 100, 0.5, k + 1)[0] for k in range(2)]
    train(tmp_path, *files, "--inputs", "u", "--parameter", "k=1,2", "--latent", 2, "--iterations",
          3)
    x, _ = forecast(tmp_path, "--from", files[1], "--parameter", "k=1.3")
    u = "\n".join(map(repr, read_csv(files[1])[:, 1]))
    assert np.allclose(run_exported(tmp_path, 99, 1.3, input=u), x, rtol=0, atol=1e-9)


def test_two_models_in_one_cpp_program(tmp_path):
    for name in ("learned", "dmd"):
        fsirom("export", ROOT / f"tests/stored/1/{name}.h5", "-o", tmp_path / f"{name}.c",
               "--prefix", name)
        shell("gcc", *STRICT, "-c", f"{name}.c", cwd=tmp_path)
    (tmp_path / "main.cpp").write_text("""#define LEARNED_DECLARATIONS
        #define DMD_DECLARATIONS
        #include "learned.c"
        #include "dmd.c"
        #include <cstdio>
        int main() {
            learned_state a; dmd_state b;
            learned_start(&a, nullptr); dmd_start(&b, nullptr);
            for (int k = 0; k < 100; k++) learned_step(&a), dmd_step(&b);
            std::printf("%g %g", a.x[0], b.x[0]);
        }""")
    shell("g++", "main.cpp", "learned.o", "dmd.o", cwd=tmp_path)
    assert np.allclose(np.array(shell(tmp_path / "a.out").split(), float), WAVE[100], atol=1e-3)
    assert "not a name" in refusal("export", ROOT / "tests/stored/1/dmd.h5", "-o",
                                   tmp_path / "x.c", "--prefix", "a*/")
