"""What a step costs through the Python package."""
import sys
import time

from product import BAND, BUILD
from timing import best_in_turns, row, step_seconds

STEPS, KEYS = 1500, dict(Nx=128, Ny=128, points=256, dt=1e-6)


def python(out):
    sys.path.insert(0, str(BUILD / "python"))
    import fsirom
    flow = fsirom.Simulation(BAND, {f"fom.{key}": value for key, value in KEYS.items()})

    def seconds(at_once):
        start = time.perf_counter()
        for _ in range(STEPS // at_once):
            flow.step(at_once)
        return (time.perf_counter() - start) / STEPS

    in_c, *in_python = best_in_turns(lambda: [
        step_seconds(BAND, out, STEPS, **KEYS),
        *(min(seconds(at_once) for _ in range(3)) for at_once in (1, 100))])
    row("Python / C at N = 128: one step to a call; 100", *(each / in_c for each in in_python))
