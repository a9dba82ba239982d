"""IB2d's scripts, in GNU Octave and in Python."""
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from laws import LAWS, write_scripts
from product import MPIRUN, RING, SQUARE, command, fsirom, load, make_case, refusal, ring, run

LANGUAGES = ["m", "py"]
ALLOW = "--allow-scripts"
HEADS = {"m": "function s = update_Springs(dt, t, x, y, s)\n",
         "py": "def update_Springs(dt, t, x, y, s):\n    import os, time, numpy as np; "}


def law_case(folder, name, language):
    keys, tables, functions = LAWS[name]
    case = make_case(folder, SQUARE, None, tables, Nx=20, Lx=1.25, **keys)
    (case / "case.ini").write_text("[fom]\nindex_base = 1\n")
    write_scripts(case, functions, language)
    return case


def simulate(case, *flags, **keys):
    output = case.parent / f"{case.name}.nc"
    fsirom("simulate", case, "-o", output, ALLOW, *flags, **keys)
    return load(output)[0]


def scripted(folder, language, body, **keys):
    case = ring(folder, update_springs=1, **keys)
    ending = "\n    return s\n" if language == "py" else "\n"
    (case / f"update_Springs.{language}").write_text(HEADS[language] + body + ending)
    return case


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def processes_in(folder):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            found += [process] * (str(folder) in os.readlink(process / "cwd"))
        except OSError:
            pass
    return found


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """No test leaves a process or a copy behind."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.delenv("FSIROM_ALLOW_SCRIPTS", raising=False)
    yield folder
    for _ in range(100):
        if not processes_in(folder) and not list(folder.glob("fsirom-*")):
            return
        time.sleep(0.1)
    pytest.fail("something was left behind")


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", LAWS)
def test_a_hook_equals_its_law_in_lua(name, language, tmp_path):
    expected = simulate(law_case(tmp_path / "lua", name, "lua"))
    assert np.abs(expected[-1] - expected[0]).max() > 1e-6
    assert np.abs(simulate(law_case(tmp_path / "other", name, language)) - expected).max() < 1e-12


def test_scripts_run_only_when_allowed(tmp_path, monkeypatch):
    case = scripted(tmp_path / "case", "py", "open('mark', 'w').write('x'); print('hello')")
    message = refusal("run", case, "--out", tmp_path / "out")
    assert "update_Springs.py" in message and ALLOW in message and "rest_length" not in message
    for section in ("fom", "command"):
        (case / "case.ini").write_text(f"[{section}]\nallow_scripts = yes\n")
        refusal("run", case, "--out", tmp_path / "out")
    (case / "case.ini").unlink()
    fsirom("simulate", case, "-o", tmp_path / "x.nc", rest_length_amplitude=0.1)
    before = contents(case)
    monkeypatch.setenv("FSIROM_ALLOW_SCRIPTS", "1")
    assert not fsirom("run", case, "--out", tmp_path / "out").stdout.count("hello")
    assert (tmp_path / "out/scripts.log").read_text() == "hello\n" * 10 and contents(case) == before


@pytest.mark.parametrize("language, package", [("m", "octave"), ("py", "python3-numpy")])
def test_a_missing_interpreter_is_named(language, package, tmp_path):
    assert f"install the package {package}" in refusal(
        "simulate", scripted(tmp_path / "case", language, "s"), "-o", tmp_path / "x.nc", ALLOW,
        before=["env", f"PATH={tmp_path}"])


@pytest.mark.parametrize("language, fault, words", [
    ("m", "nonsense(1)", "update_Springs.m:2: 'nonsense' undefined"),
    ("py", "1 / 0", "update_Springs.py:2: ZeroDivisionError"),
    ("m", "s = s(1:2, :)", "wrong shape: 2 by 5"), ("py", "s.resize((5, 4))", "wrong shape"),
    ("m", "s(1, 3) = NaN", "not finite"), ("py", "s.fill(np.inf)", "not finite"),
    ("m", "s(1, 1) = 9", "out of range"), ("m", "s(1, 4) = sqrt(-1)", "complex"),
    ("m", "exit(3)", "exited with status 3"), ("py", "os.abort()", "crashed with signal 6"),
    ("m", "while true, end", "hook_seconds"), ("py", "os.system('sleep 999')", "hook_seconds")])
def test_a_failure_keeps_the_steps_so_far(language, fault, words, tmp_path):
    body = f"if t > 0.0045, {fault}; end" if language == "m" else f"t > 0.0045 and {fault}"
    done = fsirom("simulate", scripted(tmp_path / "case", language, body), "-o", tmp_path / "x.nc",
                  ALLOW, status=1, hook_seconds=2 if "hook_seconds" in words else 60)
    assert words in done.stderr and "t = 0.005" in done.stderr
    assert len(load(tmp_path / "x.nc")[0]) == 6


@pytest.mark.parametrize("language, text, words", [
    ("m", "function s = update_Springs(dt, t, x, y, s, more)", "declares 6 arguments"),
    ("py", "def update_Springs(dt, t, s): pass", "declares 3 arguments"),
    ("m", HEADS["m"] + "\ns = (1 +;", "update_Springs.m:3"), ("py", "\ndef (", "Springs.py:2")])
def test_a_script_that_cannot_be_called(language, text, words, tmp_path):
    case = scripted(tmp_path / "case", language, "s")
    (case / f"update_Springs.{language}").write_text(text + "\n")
    assert words in refusal("simulate", case, "-o", tmp_path / "x.nc", ALLOW)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_ending_the_program_ends_its_scripts(how, tmp_path):
    case = scripted(tmp_path / "case", "py", "print('asleep'); os.system('sleep 999')")
    log = tmp_path / "x.scripts.log"
    with subprocess.Popen(command("simulate", case, "-o", tmp_path / "x.nc", ALLOW)) as process:
        while process.poll() is None and not (log.exists() and log.read_text()):
            time.sleep(0.05)
        process.send_signal(how)
    assert process.returncode in (1, -signal.SIGKILL)


@pytest.mark.parametrize("text, rows", [
    ("2\n0.1 0.2\r\n\n0.3 0.4", [[2, -1], [0.1, 0.2], [0.3, 0.4]]),
    ("1 2 3\r4\r", [[1, 2], [3, -1], [4, -1]]), ("1 2\nend 3", [[1, 2]])])
def test_textscan_ends_a_row_with_its_line(text, rows, tmp_path):
    case = scripted(tmp_path / "case", "m", """f = fopen('data/a.txt');
        c = textscan(f, '%f%f', 'CollectOutput', 1); fclose(f); c = c{1}; c(isnan(c)) = -1;
        printf('%g %g\\n', c');""")
    (case / "data").mkdir()
    (case / "data/a.txt").write_bytes(text.encode())
    simulate(case, steps=1)
    assert np.loadtxt(tmp_path / "case.scripts.log", ndmin=2).tolist() == rows


MAKERS = {"m": """function make()
    f = fopen('s.vertex', 'w'); fprintf(f, '1\\n0 0\\n'); plot(1, 2); hold on; axis square
    f = fopen('s.spring', 'w'); fprintf(f, '4\\n'); fprintf(f, '%d %d 100 0\\n', [1:4; 2:4 1]);""",
          "py": """import matplotlib.pyplot as plt
figure, axes = plt.subplots(); axes.plot([1]); plt.show()
open('s.vertex', 'w').write('1\\n0 0\\n')
f = open('s.spring', 'w'); f.write('4\\n0 1 100 0\\n1 2 100 0\\n2 3 100 0\\n3 0 100 0')"""}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_geometry_script_makes_only_what_is_missing(language, tmp_path):
    case = ring(tmp_path / "case")
    expected = simulate(case)
    (case / "s.spring").unlink()
    (case / f"make.{language}").write_text(MAKERS[language])
    before = contents(case)
    assert f"make.{language} would make it" in refusal("simulate", case, "-o", tmp_path / "x.nc")
    assert np.array_equal(simulate(case), expected) and contents(case) == before


def test_a_geometry_script_makes_the_data_of_a_hook(tmp_path):
    case = scripted(tmp_path / "case", "m", "load('rest.mat'); s(:, 4) = R;")
    (case / "make.m").write_text("fopen('s.vertex', 'w'); R = 0.1; save('rest.mat', 'R');")
    assert np.array_equal(simulate(case),
                          simulate(ring(tmp_path / "plain", [r[:3] + [0.1] for r in RING])))


def test_a_restart_from_the_dumps_of_an_earlier_run(tmp_path):
    case = ring(tmp_path / "case", print_dump=5)
    whole = simulate(case, "--fields", "vtk")
    (tmp_path / "case_flow/viz_IB2d").rename(case / "viz_IB2d")
    (case / "help_Me_Restart.m").write_text("""function varargout = help_Me_Restart(dt)
        [varargout{1:9}] = pass_Back_Data_For_Restart(dt, 1, 5, 'viz_IB2d');""")
    assert np.allclose(simulate(case, Restart_Flag=1), whole[5:], rtol=0, atol=1e-7)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_resume_keeps_the_cache_of_the_external_force(language, tmp_path):
    case = law_case(tmp_path / "case", "external force", language)
    whole = simulate(case)
    simulate(case, steps=4)
    assert np.array_equal(simulate(case, "--resume"), whole)


@pytest.mark.parametrize("language, body", [
    ("m", "persistent n; n = [n 1]; s(:, 3) = numel(n);"), ("m", "s(:, 3) = rand;"),
    ("m", "f = fopen('n', 'a'); fprintf(f, '1'); fclose(f); s(:, 3) = numel(fileread('n'));"),
    ("py", "s[:, 2] = update_Springs.n = getattr(update_Springs, 'n', 0) + 1"),
    ("py", "globals().setdefault('a', []).append(t); s[:, 2] = len(a)"),
    ("py", "s[:, 2] = next(globals().setdefault('g', (k for k in range(99))))"),
    ("py", "s[:, 2] = np.random.rand()")])
def test_a_resume_is_refused_where_a_script_remembers(language, body, tmp_path):
    case = scripted(tmp_path / "case", language, body)
    simulate(case, steps=4)
    assert "keep state" in refusal("simulate", case, "-o", tmp_path / "case.nc", ALLOW, "--resume")


@pytest.mark.parametrize("before", [[], pytest.param([*MPIRUN, 2], marks=pytest.mark.slow)])
def test_a_sweep_of_a_case_with_a_script(before, tmp_path):
    case = law_case(tmp_path / "case", "springs", "m")
    fsirom("sweep", case, "--vary", "fom.mu=0.1,0.2", "--out", tmp_path / "runs", ALLOW,
           before=before)
    assert np.array_equal(load(tmp_path / "runs/fom.mu=0.2/fom.nc")[0], simulate(case, mu=0.2))


def test_a_slow_script_is_pointed_out(tmp_path):
    case = scripted(tmp_path / "case", "py", "time.sleep(0.15)")
    assert "hooks.lua is much faster" in run(case, tmp_path / "out", ALLOW)["notices"][-1]
