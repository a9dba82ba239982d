"""Clocks, and rows of a Markdown table."""
import re
import shutil
import subprocess
import sys
import time

from product import BAND, command, fsirom


def row(*cells):
    print("| " + " | ".join(f"{c:.4g}" if isinstance(c, float) else str(c) for c in cells) + " |",
          flush=True)


def best_in_turns(times):
    """The least of each of the times over some rounds, since a shared machine's speed drifts."""
    return [min(column) for column in zip(*(times() for _ in range(4)))]


def step_seconds(case, out, steps, **keys):
    """The best of three runs, of the stepping alone."""
    runs = (fsirom("simulate", case, "-o", out / "x.nc", steps=steps, every=steps, **keys)
            for _ in range(3))
    return min(float(re.search(r"in (\S+) s", done.stdout)[1]) for done in runs) / steps


def band_seconds(out, n, points=None, **keys):
    points = points or 2 * n
    return step_seconds(BAND, out, max(5, 3 * 10 ** 7 // (n * n + 20 * points)), Nx=n, Ny=n,
                        points=points, dt=1e-6, **keys)


def wall_seconds(*arguments, clear=None, repeats=3, **keys):
    """The best of some runs, each after removing the folder `clear`."""
    def once():
        if clear:
            shutil.rmtree(clear, ignore_errors=True)
        started = time.perf_counter()
        fsirom(*arguments, **keys)
        return time.perf_counter() - started

    return min(once() for _ in range(repeats))


def peak_bytes(*arguments, **keys):
    probe = ("import resource, subprocess, sys;"
             "subprocess.run(sys.argv[1:], capture_output=True, check=True);"
             "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    words = [sys.executable, "-c", probe, *command(*arguments, **keys)]
    return 1024 * int(subprocess.check_output(words))
