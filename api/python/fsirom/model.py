"""Reduced models: training, forecasts and the certificate."""
import operator
import weakref
from collections.abc import Mapping, Sequence
from ctypes import byref, c_void_p, pointer
from dataclasses import dataclass
from math import isnan
from threading import RLock
from typing import NamedTuple, cast, overload
from warnings import warn

import numpy as np
from numpy.typing import ArrayLike

from . import _display
from ._calls import (FILE_LOCK, Array, BadInput, Caller, Data, Handle, Keys, Notice, PathLike,
                     data_path, encode, is_on_disk, names, numbers, shaped, texts)
from ._library import BandArrays, Request, Training, lib, text
from ._training import Parameters, Record, lay_out, rows


@dataclass(frozen=True)
class Certificate:
    """What is proved of a model, from its stored numbers. V is its energy."""
    is_certified: bool  # V stays bounded, from any start
    statement: str
    behaviour: str  # of the data: decaying, self-sustained, driven or unclear
    level: float | None  # that V cannot pass, where a source feeds it
    is_passive: bool  # inputs raise V by no more than their work
    bounds_x: bool  # a bound on V is one on the forecast


class Band(NamedTuple):
    """A forecast and the edges of its band, each (samples, components)."""
    forecast: Array
    lower: Array
    upper: Array


class Model(Handle):
    """Made by `train` or `load`. Several threads may forecast with one model."""

    def __init__(self, handle: c_void_p) -> None:
        self._handle = handle
        weakref.finalize(self, lib.fsirom_model_free, handle)
        info, facts = lib.fsirom_model_describe(handle), lib.fsirom_model_certificate(handle)
        self.components: int = info.components
        self.latent: int = info.latent
        self.dt: float = info.dt
        self.held_back_error: float = info.held_back_error  # RMS, on the end of the training data
        self.inputs = names(facts.input_names, facts.inputs)
        self.parameters = names(facts.parameter_names, facts.parameters)
        self.warnings = tuple(text(lib.fsirom_model_warnings(handle)).splitlines())
        self.certificate = Certificate(
            bool(info.is_certified), text(facts.statement), text(facts.behaviour),
            None if isnan(facts.level) else facts.level, bool(facts.is_passive),
            bool(facts.bounds_x))

    @overload
    def predict(self, start: ArrayLike | None = None, steps: int | None = None, *,
                times: ArrayLike | None = None, inputs: ArrayLike | None = None,
                parameters: Mapping[str, float] | ArrayLike | None = None,
                band: None = None) -> Array: ...

    @overload
    def predict(self, start: ArrayLike | None = None, steps: int | None = None, *,
                times: ArrayLike | None = None, inputs: ArrayLike | None = None,
                parameters: Mapping[str, float] | ArrayLike | None = None,
                band: float) -> Band: ...

    def predict(self, start: ArrayLike | None = None, steps: int | None = None, *,
                times: ArrayLike | None = None, inputs: ArrayLike | None = None,
                parameters: Mapping[str, float] | ArrayLike | None = None,
                band: float | None = None) -> Array | Band:
        """(steps + 1, components) from the first row of `start` on, in steps of `dt` or at `times`.
        Several rows are a warm-up. `inputs` has a row for each row of the result.
        With `band`, the share of the truth that a band is to hold, the result is a Band."""
        known = self._known(start)
        t = None if times is None else numbers(times, "times").ravel()
        samples = _count_samples(steps, t, inputs)
        u = None if inputs is None else rows(inputs, samples, "inputs")
        if u is not None and u.shape[1] != len(self.inputs):
            raise BadInput(f"inputs: there are {u.shape[1]}; the model takes {len(self.inputs)}")
        caller, x = Caller(), np.empty((samples, self.components))
        request = Request(samples, _address(t), len(known), _address(known), _address(u),
                          self._assignments(parameters), pointer(caller.stop))
        result, edges = None, None
        if band is not None:
            result = Band(x, np.empty_like(x), np.empty_like(x))
            edges = pointer(BandArrays(float(shaped(band, (), "band")), _address(result.lower),
                                       _address(result.upper)))
        caller.finish(caller.interruptibly(
            lambda: int(lib.fsirom_predict_band(self._handle, byref(request), caller.options,
                                                _address(x), edges, caller.error)), lambda: None))
        return x if result is None else result

    def _known(self, start: ArrayLike | None) -> Array:
        x, width = numbers([] if start is None else start, "start"), self.components
        is_signal = width == 1 and x.ndim <= 1
        is_points = x.ndim in (2, 3) and x.shape[-2:] == (width / 2, 2)
        is_rows = x.ndim in (1, 2) and x.shape[-1] == width
        if not (start is None or is_signal or is_points or is_rows):
            raise BadInput(f"start: has the shape {x.shape}; give rows of {width} components")
        return x.reshape(-1, width)

    def _assignments(self, given: Mapping[str, float] | ArrayLike | None) -> bytes | None:
        if given is None:
            return None
        if isinstance(given, Mapping):
            pairs = [(name, float(value)) for name, value in given.items()]
        else:
            values = numbers(given, "parameters").ravel().tolist()
            if len(values) != len(self.parameters):
                raise BadInput(f"parameters: give a value for each of {self.parameters}")
            pairs = list(zip(self.parameters, values))
        return encode(";".join(f"{name}={value!r}" for name, value in pairs)) or None

    def save(self, path: PathLike) -> None:
        caller = Caller()
        with FILE_LOCK:
            caller.finish(lib.fsirom_model_save(self._handle, encode(path), caller.error))

    def __repr__(self) -> str:
        proof = "certified" if self.certificate.is_certified else "not certified"
        return f"<fsirom.Model of {self.components} components, latent {self.latent}, {proof}>"

    def _repr_html_(self) -> str:
        return _display.table("Reduced model", [
            ("components", self.components), ("latent size", self.latent), ("dt", self.dt),
            ("inputs", ", ".join(self.inputs) or "none"),
            ("parameters", ", ".join(self.parameters) or "none"),
            ("held-back RMS error", self.held_back_error),
            ("certificate", self.certificate.statement),
            *(("warning", line) for line in self.warnings)])


def _address(array: Array | None) -> int | None:
    return None if array is None else array.ctypes.data


def _count_samples(steps: int | None, times: Array | None, inputs: ArrayLike | None) -> int:
    if times is not None and steps is not None:
        raise BadInput("steps and times are both given; give one of them")
    if times is not None:
        return len(times)
    if steps is not None and operator.index(steps) >= 0:
        return int(steps) + 1
    if steps is None and inputs is not None:
        return len(np.atleast_1d(inputs))
    raise BadInput("the forecast has no length; give times, or steps of at least 0")


def train(data: Sequence[Record] | Sequence[Data] | Data, *,
          inputs: Sequence[ArrayLike] | None = None, parameters: Parameters | None = None,
          keys: Keys | None = None, case: PathLike | None = None, threads: int = 1) -> Model:
    """From records [(t, x), ...], or from trajectories, runs, a sweep, or their paths. For records,
    `inputs` has an array for each, and `parameters` maps each name to a value for each."""
    items: list[object] = [data] if is_on_disk(data) else list(cast(Sequence[object], data))
    paths = [data_path(item, "data") for item in items if is_on_disk(item)]
    caller, handle = Caller(keys, threads), c_void_p()
    job = Training(count=len(items), stop=pointer(caller.stop),
                   case_folder=None if case is None else encode(case))
    if paths and (len(paths) < len(items) or inputs is not None or parameters is not None):
        raise BadInput('data: give files or arrays; the inputs of files are keys={"rom.inputs": …}')
    kept = [] if paths else lay_out(job, cast(Sequence[Record], items), inputs, parameters)
    job.paths = texts(paths) if paths else None
    with FILE_LOCK if paths else RLock():
        status = caller.interruptibly(
            lambda: int(lib.fsirom_train_as(byref(job), caller.options, byref(handle),
                                            caller.error)), lambda: lib.fsirom_model_free(handle))
    del kept
    model = Model(handle) if handle else None  # it owns the handle before a warning can raise
    caller.finish(status)
    assert model
    return model


def load(path: PathLike) -> Model:
    """The warnings of its training are given again."""
    caller, handle = Caller(), c_void_p()
    with FILE_LOCK:
        caller.finish(lib.fsirom_model_load(encode(path), byref(handle), caller.error))
    model = Model(handle)
    for line in model.warnings:
        warn(f"{path}: {line}", Notice, 2)
    return model
