"""Calls of the library on Python's terms: exceptions, warnings, Ctrl-C and arrays of our own."""
import ctypes
import os
import threading
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Listener, Message, Options, text

Array = NDArray[np.float64]
Keys = Mapping[str, object]
PathLike = str | os.PathLike[str]

FILE_LOCK = threading.RLock()  # netCDF is not thread-safe
_BAD_INPUT = 2


class Error(Exception):
    """A call failed. The message says where, what is wrong and what to do."""


class BadInput(Error, ValueError):
    """What was given cannot be used."""


class Notice(UserWarning):
    """A reason to doubt a result."""


class Stored(ABC):
    """A result that stands for its files where a function takes data."""

    @abstractmethod
    def _data_path(self) -> PathLike: ...


Data = Stored | PathLike


def is_on_disk(data: object) -> bool:
    return isinstance(data, (Stored, str, bytes, os.PathLike))


def data_path(data: object, what: str) -> PathLike:
    if not is_on_disk(data):
        raise BadInput(f"{what}: is of the type {type(data).__name__}; give a path, a Run, or a "
                       "Trajectory such as run.fom")
    return data._data_path() if isinstance(data, Stored) else cast(PathLike, data)


def check(status: int, message: Message) -> None:
    if status:
        raise (BadInput if status == _BAD_INPUT else Error)(text(message.text))


def encode(value: str | bytes | os.PathLike[str]) -> bytes:
    raw = os.fsencode(value)
    if b"\0" in raw:
        raise BadInput(f"{value!r}: holds a null character; remove it")
    return raw


def texts(values: Iterable[str | os.PathLike[str]]) -> "ctypes.Array[ctypes.c_char_p]":
    encoded = [encode(value) for value in values]
    return (ctypes.c_char_p * (len(encoded) + 1))(*encoded, None)


def names(pointer: Any, count: int) -> tuple[str, ...]:
    return tuple(text(pointer[k]) for k in range(count))


def numbers(values: ArrayLike, what: str) -> Array:
    """A copy, so that no other thread changes what the library reads. Masked values are missing."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as cause:
        raise BadInput(f"{what}: must be an array of real numbers ({cause})") from None
    if isinstance(values, np.ma.MaskedArray):
        array[np.asarray(values.mask)] = np.nan
    return array


def shaped(values: ArrayLike, shape: tuple[int, ...], what: str) -> Array:
    array = numbers(values, what)
    if array.shape != shape:
        raise BadInput(f"{what}: has the shape {array.shape}; give {shape}")
    return array


def copied(address: int | None, *shape: int) -> Array:
    """The library's memory is never handed out, so no array outlives it."""
    array = np.empty(shape)
    if address:
        ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def spell(value: object) -> str:
    """As a case file has it."""
    if isinstance(value, (bool, np.bool_)):
        return "1" if value else "0"
    if isinstance(value, (list, tuple, np.ndarray)):
        return " ".join(spell(item) for item in value)
    return str(value)


class Caller:
    """The options of an object or of one call, and the warnings that the library gives through
    them. Those are raised after the call, since an exception cannot pass through C."""

    def __init__(self, keys: Keys | None = None, threads: int = 1) -> None:
        notices: list[str] = []
        self._notices = notices
        self.stop = ctypes.c_int(0)
        self.message = Message()
        self._options = Options(
            texts(f"{key}={spell(value)}" for key, value in (keys or {}).items()), threads,
            Listener(lambda _, raw: notices.append(text(raw))), None)
        self.options, self.error = ctypes.byref(self._options), ctypes.byref(self.message)

    def finish(self, status: int, depth: int = 1) -> None:
        """`depth` counts the package's functions between the user's code and this one."""
        while self._notices:
            warnings.warn(self._notices.pop(0), Notice, depth + 2)
        check(status, self.message)

    def interruptibly(self, work: Callable[[], int], discard: Callable[[], object]) -> int:
        """Signals are handled only between Python's instructions, so another thread does the work.
        After Ctrl-C, `discard` frees what it may have made."""
        status: list[int] = []
        done = threading.Event()

        def run() -> None:
            try:
                status.append(work())
            finally:
                done.set()

        threading.Thread(target=run).start()
        try:
            done.wait()
        except BaseException:
            self.stop.value = 1
            done.wait()
            discard()
            raise
        return status[0]


class Handle:
    """An object of the library, which has one owner."""

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled")
