"""The commands of the program. Each takes its flags as keyword arguments, such as time_from=2 for
--time-from 2, and the keys of --set as `keys`. `progress` is called with the name of a task and
the fraction of it that is done."""
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._calls import Data, Keys, PathLike, data_path
from ._jobs import Progress, do_job, listed
from .results import Run, Sweep


def run(case: PathLike, out: PathLike | None = None, *, keys: Keys | None = None,
        progress: Progress | None = None, **flags: object) -> Run:
    """Simulate a case, train its reduced model if it has [rom], and write a report. A run that
    blows up or misses its [expect] raises Error, and `open` still reads its folder."""
    return Run(do_job("run", [case], keys, progress, flags | {"out": out}).path)


def sweep(case: PathLike, vary: Mapping[str, object], out: PathLike | None = None, *,
          keys: Keys | None = None, progress: Progress | None = None, **flags: object) -> Sweep:
    """Run a case at every combination of the values that `vary` lists for each key. If a point
    fails, the others are still run, and then Error is raised."""
    axes = [f"vary={key}={listed(key, values)}" for key, values in vary.items()]
    return Sweep(do_job("sweep", [case], keys, progress, flags | {"out": out}, axes).path)


def compare(reference: Data, forecast: Data, *, keys: Keys | None = None,
            **flags: object) -> dict[str, Any]:
    """The errors between two trajectories or their files, as `fsirom compare --json` prints them.
    A run stands for its simulation."""
    files = [data_path(reference, "reference"), data_path(forecast, "forecast")]
    return do_job("compare", files, keys, None, flags).facts


def render(run: Run | PathLike, output: PathLike, *, keys: Keys | None = None,
           progress: Progress | None = None, **flags: object) -> Path:
    """Draw a run: a film as .gif or .mp4, or one instant as .png or .svg. Returns the file."""
    folder = run.folder if isinstance(run, Run) else run
    return do_job("render", [folder], keys, progress, flags | {"output": output}).path


def preview(case: PathLike, output: PathLike | None = None, *, keys: Keys | None = None,
            **flags: object) -> dict[str, Any]:
    """Draw the set-up of a case. Returns the file as "picture", with the estimated "steps",
    "seconds" and "megabytes" of a run."""
    picture, facts = do_job("preview", [case], keys, None, flags | {"output": output})
    return facts | {"picture": picture}
