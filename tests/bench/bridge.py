"""What a call of a script costs, beyond the same call in Lua, which does nothing."""
import json

import numpy as np

from laws import write_scripts
from product import fsirom, make_case
from timing import row

ANGLE = np.linspace(0, 2 * np.pi, 1000, endpoint=False)
POINTS = 0.5 + 0.2 * np.column_stack([np.cos(ANGLE), np.sin(ANGLE)])
SPRINGS = [[k + 1, (k + 1) % 1000 + 1, 1, 0] for k in range(1000)]
CALLS = {
    "1000 points": (dict(update_springs=1), 4000, {"update_Springs": (
        "", "", "s", "dt, t, x, y, s", "", "return s")}),
    "two fields of 256 x 256": (dict(arb_ext_force=1, Nx=256, Ny=256), 300, {
        "please_Compute_External_Forcing": ("", "", "[u, v, a, b]", "dt, t, x, y, G, u, v, a, b",
                                            "", "return u, v, a, b")})}


def seconds(case, steps):
    fsirom("run", case, "--out", case.parent / "out", "--allow-scripts", steps=steps, every=steps)
    return json.loads((case.parent / "out/metrics.json").read_text())["timing"]["simulation"]


def scripts(out):
    for name, (keys, steps, functions) in CALLS.items():
        cases = {}
        for language in ("lua", "m", "py"):
            cases[language] = make_case(out / f"{steps}{language}", POINTS, None,
                                        {"spring": SPRINGS}, springs=1, **keys)
            write_scripts(cases[language], functions, language)
        times = np.min([[seconds(case, steps) for case in cases.values()] for _ in range(3)], 0)
        row(name, "ms added by Octave, by Python; their steps over Lua's",
            *1e3 * (times[1:] - times[0]) / steps, *times[1:] / times[0])
