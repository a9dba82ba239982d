"""The call of one of the library's jobs."""
import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from ctypes import byref, c_void_p, pointer
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ._calls import BadInput, Caller, Keys, PathLike, encode, spell, texts
from ._library import Job, ProgressListener, lib, text

Progress = Callable[[str, float], object]


class Result(NamedTuple):
    path: Path
    facts: dict[str, Any]


def listed(name: str, values: object) -> str:
    """Values with commas between them. A text is taken to be such a list already."""
    if isinstance(values, (str, bytes, os.PathLike)):
        return os.fsdecode(values)
    if isinstance(values, np.ndarray):
        values = values.tolist()
    spelt = [spell(value) for value in (values if isinstance(values, Iterable) else [values])]
    if any("," in value for value in spelt):
        raise BadInput(f"{name}: a value holds a comma, which would split it; remove that")
    return ",".join(spelt)


def _flag(name: str, value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        value = "yes" if value else "no"
    return f"{name}={listed(name, value)}"


def do_job(name: str, operands: Sequence[PathLike], keys: Keys | None, progress: Progress | None,
           flags: Mapping[str, object], repeated_flags: Sequence[str] = ()) -> Result:
    """Call from the function that the user called. A flag that is None is left out."""
    caller, handle = Caller(keys, threads=0), c_void_p()
    paths = [encode(path) for path in operands]
    raised: list[BaseException] = []

    def report(_: object, task: bytes, fraction: float) -> None:
        try:
            if progress and not raised:
                progress(text(task), fraction)
        except BaseException as error:  # it cannot pass through C, so it waits for the job to stop
            raised.append(error)
            caller.stop.value = 1

    words = [_flag(flag, value) for flag, value in flags.items() if value is not None]
    job = Job(texts([*words, *repeated_flags]), pointer(caller.stop), ProgressListener(report))
    function = getattr(lib, "fsirom_" + name)
    status = caller.interruptibly(
        lambda: int(function(*paths, byref(job), caller.options, byref(handle), caller.error)),
        lambda: lib.fsirom_result_free(handle))
    try:
        if raised:
            raise raised[0]
        caller.finish(status, depth=2)
        return Result(Path(os.fsdecode(lib.fsirom_result_path(handle))),
                      json.loads(lib.fsirom_result_json(handle)))
    finally:
        lib.fsirom_result_free(handle)
