"""What the program has written: trajectories, runs and sweeps."""
import csv
import json
import os
from collections.abc import Iterator
from ctypes import byref, c_void_p
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, overload

import numpy as np

from . import _display
from ._calls import (FILE_LOCK, Array, BadInput, Caller, Keys, PathLike, Stored, copied, encode,
                     names)
from ._library import lib
from .model import Model, load


@dataclass(frozen=True, eq=False)
class Trajectory(Stored):
    """`series` is (series, samples, components). Indexing by a name gives a column of the first,
    and a loop gives those names."""
    time: Array = field(repr=False)
    series: Array = field(repr=False)
    names: tuple[str, ...] = field(repr=False)
    inputs: Array = field(repr=False)  # of the first series, (samples, inputs)
    input_names: tuple[str, ...]
    are_points: bool
    path: Path | None = field(default=None, repr=False)  # from which it was read

    @property
    def x(self) -> Array:
        """The first series, (samples, components)."""
        first: Array = self.series[0]
        return first

    @property
    def points(self) -> Array:
        """The first series, (samples, n, 2)."""
        if not self.are_points:
            raise BadInput("these components are not points; use x")
        return self.x.reshape(len(self.time), -1, 2)

    def __getitem__(self, name: str) -> Array:
        if name in self.names:
            return self.x[:, self.names.index(name)]
        if name == "time":
            return self.time
        raise KeyError(name)

    def keys(self) -> tuple[str, ...]:
        return self.names if "time" in self.names else ("time", *self.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def _data_path(self) -> Path:
        """The library reads the file again, so that must still hold these numbers."""
        if self.path is None:
            raise BadInput("this trajectory was not read from a file; save it, and give the path")
        stored = read(self.path)
        if not all(np.array_equal(getattr(self, part), getattr(stored, part), equal_nan=True)
                   for part in ("time", "series", "inputs", "are_points")):
            raise BadInput(f"{self.path}: differs from this trajectory, which was read with keys, "
                           "or one of them has changed since; give the path, with those keys")
        return self.path


def read(path: PathLike, keys: Keys | None = None) -> Trajectory:
    """A trajectory in any format that the program reads."""
    caller, handle = Caller(keys), c_void_p()
    with FILE_LOCK:
        try:
            caller.finish(lib.fsirom_data_read(encode(path), caller.options, byref(handle),
                                               caller.error))
            view = lib.fsirom_data_describe(handle)
            return Trajectory(copied(view.time, view.samples),
                              copied(view.x, view.series, view.samples, view.components),
                              names(view.names, view.components),
                              copied(view.u, view.samples, view.inputs),
                              names(view.input_names, view.inputs), bool(view.are_points),
                              Path(os.fsdecode(path)).absolute())
        finally:
            lib.fsirom_data_free(handle)


class Run(Stored):
    """The folder of `fsirom run`. Each file is read when it is first asked for."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        try:
            self.metrics: dict[str, Any] = json.loads((self.folder / "metrics.json").read_bytes())
        except (OSError, ValueError) as cause:
            raise BadInput(f"{folder}: is not a finished run or sweep ({cause}); give a folder "
                           "that `fsirom run` or `fsirom sweep` wrote") from None

    @cached_property
    def fom(self) -> Trajectory:
        """The simulation."""
        return read(self.folder / "fom.nc")

    @cached_property
    def rom(self) -> Trajectory:
        """The forecast."""
        return read(self.folder / "rom.nc")

    @cached_property
    def history(self) -> Trajectory:
        """The columns of history.csv."""
        return read(self.folder / "history.csv")

    @cached_property
    def model(self) -> Model:
        return load(self.folder / "model.h5")

    def _data_path(self) -> Path:
        return self.folder / "fom.nc"

    def __repr__(self) -> str:
        return f"<fsirom.Run {self.folder}>"

    def _repr_html_(self) -> str | None:
        return _display.report(self.folder)


def _value(cell: str) -> float | str | None:
    try:
        return float(cell)
    except ValueError:
        return cell.removeprefix("'") or None  # the apostrophe keeps text from being a formula


class Sweep(Stored):
    """The folder of `fsirom sweep`. `table` has the columns of sweep.csv; sweep[k] is the run of
    its row k, and a slice is a list of runs."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        path = self.folder / "sweep.csv"
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            rows = list(csv.DictReader(file))
        if not rows or "folder" not in rows[0]:
            raise BadInput(f"{folder}: its sweep.csv is damaged; run the sweep again")
        self._folders = [row["folder"] for row in rows]
        self.table = {name: [_value(row[name] or "") for row in rows] for name in rows[0]}

    def __len__(self) -> int:
        return len(self._folders)

    @overload
    def __getitem__(self, row: int) -> Run: ...

    @overload
    def __getitem__(self, row: slice) -> list[Run]: ...

    def __getitem__(self, row: int | slice) -> Run | list[Run]:
        if isinstance(row, slice):
            return [self[k] for k in range(len(self))[row]]
        folder = self.folder / self._folders[row]
        reason = self.table["message"][row] if "message" in self.table else None
        if reason and not (folder / "metrics.json").is_file():
            raise BadInput(f"{folder}: this point failed: {reason}")
        return Run(folder)

    def _data_path(self) -> Path:
        return self.folder

    def __iter__(self) -> Iterator[Run]:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        return f"<fsirom.Sweep {self.folder}, {len(self)} points>"

    def _repr_html_(self) -> str | None:
        return _display.report(self.folder)


def open(folder: PathLike) -> Run | Sweep:
    return Sweep(folder) if (Path(folder) / "sweep.csv").is_file() else Run(folder)
