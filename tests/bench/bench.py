"""`./run bench [TABLE...]`: the tables of the manual, by the names at the end of this file."""
import sys
import tempfile
from pathlib import Path

import numpy as np

import studies
from bodies import ROWS, bodies, long_bodies
from bridge import scripts
from package import python
from product import CASES, SCHEMES, measure, run
from reading import reading
from speed import growth, speed
from sweeps import sweeps
from time_steps import automatic_steps, implicit_steps
from timing import row
from walls import lock_in, walls


def validation(out):
    for scheme in SCHEMES:
        row(scheme, "Taylor-Green: order in space, divergence, order in time",
            *studies.order_in_space(out, scheme), studies.order_in_time(out, scheme))
        for study, table in ((studies.fibre_frequencies, studies.WAVES),
                             (studies.array_drags, studies.ARRAYS)):
            for key, exact in table.items():
                values = study(out, scheme, key)
                order = np.log2(abs((values[0] - values[1]) / (values[1] - values[2])))
                row(scheme, key, exact, *values, studies.extrapolated(values), order)
        row(scheme, measure("pressurised_circle", out, scheme=scheme))


def wake(out):
    for scheme in SCHEMES:
        row(scheme, measure("cylinder_re100", out, scheme=scheme, threads=2))


def cycles_and_drives(out):
    for method in ("stable", "dmd"):
        row("Silverbox: multisine, arrow [mV]; seconds", method,
            *studies.silverbox_errors(out, method))
    row("wake", *studies.wake_error(out))
    row("Turek and Hron: FSI2, FSI3", *studies.bar_errors(out))
    for name in ("flag", "jellyfish"):
        metrics = run(CASES / name, out / name, threads=2)
        row(name, metrics["errors"], metrics["dmd"]["errors"]["normalised"], metrics["timing"])


def records(out):
    cycles_and_drives(out)
    trials = np.array([studies.oscillator_trial(out, seed, cubic)
                       for seed in range(10) for cubic in (0.4, -0.3)])
    row("oscillators: worst error; mean and least coverage", trials[:, 0].max(),
        trials[:, 1].mean(), trials[:, 1].min())
    for name, (_, warmup, _) in studies.RECORDS.items():
        for method in ("stable", "dmd"):
            row(name, method, f"warm-up {warmup}, 5",
                *studies.record_errors(out, name, method, [warmup, 5]))


if __name__ == "__main__":
    tables = {table.__name__: table for table in (speed, growth, validation, wake, records, sweeps,
                                                  scripts, reading, automatic_steps,
                                                  implicit_steps, walls, lock_in, python, bodies,
                                                  long_bodies, *ROWS)}
    for name in sys.argv[1:] or ["speed", "growth"]:
        with tempfile.TemporaryDirectory() as folder:
            tables[name](Path(folder))
