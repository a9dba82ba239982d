"""A flow simulation that is stepped and steered from Python."""
import operator
import threading
import time
import weakref
from ctypes import byref, c_long, c_void_p

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _display
from ._calls import Array, BadInput, Caller, Handle, Keys, PathLike, copied, encode, names, shaped
from ._library import SimulationInfo, Texts, lib

_FIELDS = ("u", "v", "pressure", "vorticity", "concentration")  # in the order of fsirom_field
_BURST_SECONDS = 0.05  # between looks at Ctrl-C
_LONGEST_BURST = 1024  # steps


class Simulation(Handle):
    """The simulation of a case folder or a shipped case, with `keys` as --set takes them.
    Every array that it returns is a copy."""

    def __init__(self, case: PathLike, keys: Keys | None = None, threads: int = 1) -> None:
        self._case, self._caller, self._handle = case, Caller(keys, threads), c_void_p()
        self._lock = threading.RLock()
        status = lib.fsirom_simulation_new(encode(case), self._caller.options,
                                           byref(self._handle), self._caller.error)
        weakref.finalize(self, lib.fsirom_simulation_free, self._handle)
        self._caller.finish(status)
        pointer = Texts()
        count = lib.fsirom_simulation_columns(self._handle, byref(pointer))
        self._columns = ("time", *names(pointer, count))
        self._buffer = np.empty((_LONGEST_BURST, len(self._columns)))
        self._address, self._written, self._burst = self._buffer.ctypes.data, c_long(), 1
        self._caller.finish(
            lib.fsirom_simulation_read(self._handle, self._address, self._caller.error))
        self._rows = [self._buffer[:1].copy()]
        self._forces = np.zeros((self._info.points, 2))

    def step(self, steps: int = 1) -> None:
        """After Ctrl-C the simulation is at a whole step, and can go on."""
        left = operator.index(steps)
        if left < 0:
            raise BadInput(f"steps: is {steps}; a simulation cannot go back")
        with self._lock:
            while left > 0:
                burst = min(left, self._burst)
                self._caller.finish(self._advance(burst))
                left -= burst

    def _advance(self, steps: int) -> int:
        start, self._written.value = time.monotonic(), 0
        try:
            status: int = lib.fsirom_simulation_advance(self._handle, steps, self._address,
                                                        byref(self._written), self._caller.error)
        finally:
            if self._written.value:
                self._rows.append(self._buffer[:self._written.value].copy())
        is_quick = time.monotonic() - start < _BURST_SECONDS
        self._burst = min(2 * steps, _LONGEST_BURST) if is_quick else max(1, steps // 2)
        return status

    @property
    def _info(self) -> SimulationInfo:
        with self._lock:
            info: SimulationInfo = lib.fsirom_simulation_describe(self._handle)
        return info

    @property
    def time(self) -> float:
        return float(self._info.time)

    @property
    def steps(self) -> int:
        """Taken so far."""
        return int(self._info.steps)

    @property
    def dt(self) -> float:
        """With dt = auto, that of the last step."""
        return float(self._info.dt)

    @property
    def box(self) -> tuple[float, float]:
        return self._info.lx, self._info.ly

    @property
    def points(self) -> Array:
        """(n, 2), never folded into a periodic box."""
        with self._lock:
            return copied(lib.fsirom_simulation_points(self._handle), self._info.points, 2)

    def field(self, name: str) -> Array:
        """(ny, nx) values of u, v, speed, pressure, vorticity or concentration; [j, i] is at
        (i Lx / nx, j Ly / ny)."""
        if name not in ("speed", *_FIELDS):
            raise BadInput(f"{name}: is no field; choose from speed, {', '.join(_FIELDS)}")
        with self._lock:
            values = np.empty((self._info.ny, self._info.nx))
            if name == "speed":
                np.hypot(self.field("u"), self.field("v"), out=values)
            else:
                self._caller.finish(lib.fsirom_simulation_field(
                    self._handle, _FIELDS.index(name), values.ctypes.data, self._caller.error))
        return values

    @property
    def history(self) -> dict[str, Array]:
        """The columns of history.csv by name. fom.save_dt or fom.every spaces the rows."""
        with self._lock:
            lib.fsirom_simulation_review(self._handle)
            self._caller.finish(0)
            self._rows = [np.concatenate(self._rows)]
            return dict(zip(self._columns, self._rows[0].T.copy()))

    @property
    def forces(self) -> Array:
        """(n, 2) forces per unit depth that are added to the points until others are assigned."""
        return _frozen(self._forces.copy())

    @forces.setter
    def forces(self, values: ArrayLike) -> None:
        forces = shaped(values, self._forces.shape, "forces")
        with self._lock:
            self._caller.finish(
                lib.fsirom_simulation_push(self._handle, forces.ctypes.data, self._caller.error))
            self._forces = forces

    def _targets(self) -> tuple[NDArray[np.int64], Array]:
        with self._lock:
            count = lib.fsirom_simulation_targets(self._handle, None, None)
            points, anchors = (c_long * count)(), np.empty((count, 2))
            lib.fsirom_simulation_targets(self._handle, points, anchors.ctypes.data)
        return np.array(points, dtype=np.int64), anchors

    @property
    def target_points(self) -> NDArray[np.int64]:
        """The row of `points` that each target holds."""
        return self._targets()[0]

    @property
    def targets(self) -> Array:
        """(m, 2) places that the target points are tied to. Assign to move them."""
        return _frozen(self._targets()[1])

    @targets.setter
    def targets(self, values: ArrayLike) -> None:
        anchors = shaped(values, self.targets.shape, "targets")
        with self._lock:
            self._caller.finish(lib.fsirom_simulation_move_targets(
                self._handle, anchors.ctypes.data, self._caller.error))

    def __repr__(self) -> str:
        return f"<fsirom.Simulation of {self._case} at step {self.steps}, t = {self.time:g}>"

    def _repr_html_(self) -> str:
        info = self._info
        return _display.table(f"Simulation of {self._case}", [
            ("grid", f"{info.nx} × {info.ny}"), ("points", info.points), ("steps", info.steps),
            ("time", info.time), ("dt", info.dt)])


def _frozen(array: Array) -> Array:
    """A change to a copy would be lost in silence."""
    array.flags.writeable = False
    return array
