"""Reading a text file of a million rows, beside numpy.loadtxt."""
import time

import numpy as np

from product import save_csv
from timing import best_in_turns, peak_bytes, row, wall_seconds

ROWS, COLUMNS = 10 ** 6, 20


def reading(out):
    x = np.random.default_rng(0).standard_normal((ROWS, COLUMNS - 1))
    path = save_csv(out / "a.csv", np.arange(ROWS), x, ",".join(f"c{k}" for k in range(x.shape[1])))

    def peer():
        started = time.perf_counter()
        np.loadtxt(path, delimiter=",", skiprows=1)
        return time.perf_counter() - started

    ours, theirs = best_in_turns(lambda: (wall_seconds("info", path, repeats=1), peer()))
    row("text: seconds, numpy.loadtxt's, their ratio; peak memory over the numbers'", ours, theirs,
        ours / theirs, peak_bytes("info", path) / (8 * ROWS * COLUMNS))
