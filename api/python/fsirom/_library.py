"""fsirom.h, for ctypes. A call through it releases the interpreter's lock."""
import ctypes
from ctypes import POINTER, Structure, c_char_p, c_double, c_int, c_long, c_void_p
from pathlib import Path
from typing import Any

_LIBRARY = "libfsirom.so.0"

Texts = POINTER(c_char_p)
Listener = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)
ProgressListener = ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_double)


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class Message(Structure):
    _fields_ = [("text", ctypes.c_char * 1024)]


class Options(Structure):
    _fields_ = _fields((Texts, "keys"), (c_int, "threads"), (Listener, "warn"),
                       (c_void_p, "listener"))


class SimulationInfo(Structure):
    _fields_ = _fields((c_long, "steps"), (c_double, "time dt"), (c_long, "points nx ny"),
                       (c_double, "lx ly"))


class Series(Structure):
    _fields_ = _fields((c_long, "samples components"), (c_void_p, "time x"), (c_int, "are_points"))


class Conditions(Structure):
    _fields_ = _fields((c_long, "inputs"), (c_void_p, "u"), (c_long, "parameters"),
                       (c_void_p, "values"))


class DataView(Structure):
    _fields_ = _fields((c_long, "series samples components inputs"), (c_void_p, "time x u"),
                       (Texts, "names input_names"), (c_int, "are_points"))


class ModelInfo(Structure):
    _fields_ = _fields((c_long, "components latent"), (c_double, "dt"), (c_int, "is_certified"),
                       (c_double, "held_back_error"))


class ModelFacts(Structure):
    _fields_ = _fields((c_char_p, "statement behaviour"), (c_double, "level"),
                       (c_int, "is_passive bounds_x"), (c_long, "inputs parameters flow_size"),
                       (Texts, "input_names parameter_names"))


class Training(Structure):
    _fields_ = _fields((c_long, "count"), (POINTER(Series), "series"),
                       (POINTER(Conditions), "given"), (Texts, "parameter_names paths"),
                       (c_char_p, "case_folder"), (POINTER(c_int), "stop"))


class Request(Structure):
    _fields_ = _fields((c_long, "samples"), (c_void_p, "time"), (c_long, "known"),
                       (c_void_p, "start u"), (c_char_p, "parameters"), (POINTER(c_int), "stop"))


class BandArrays(Structure):
    _fields_ = _fields((c_double, "level"), (c_void_p, "lower upper"))


class Job(Structure):
    _fields_ = _fields((Texts, "flags"), (POINTER(c_int), "stop"), (ProgressListener, "progress"))


_P = c_void_p
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "version": (c_char_p,),
    "simulation_new": (c_int, c_char_p, _P, _P, _P),
    "simulation_advance": (c_int, _P, c_long, _P, _P, _P),
    "simulation_describe": (SimulationInfo, _P),
    "simulation_points": (_P, _P),
    "simulation_field": (c_int, _P, c_int, _P, _P),
    "simulation_columns": (c_long, _P, _P),
    "simulation_read": (c_int, _P, _P, _P),
    "simulation_review": (None, _P),
    "simulation_push": (c_int, _P, _P, _P),
    "simulation_targets": (c_long, _P, _P, _P),
    "simulation_move_targets": (c_int, _P, _P, _P),
    "simulation_free": (None, _P),
    "data_read": (c_int, c_char_p, _P, _P, _P),
    "data_describe": (DataView, _P),
    "data_free": (None, _P),
    "train_as": (c_int, _P, _P, _P, _P),
    "predict_band": (c_int, _P, _P, _P, _P, _P, _P),
    "model_load": (c_int, c_char_p, _P, _P),
    "model_save": (c_int, _P, c_char_p, _P),
    "model_describe": (ModelInfo, _P),
    "model_certificate": (ModelFacts, _P),
    "model_warnings": (c_char_p, _P),
    "model_free": (None, _P),
    "run": (c_int, c_char_p, _P, _P, _P, _P),
    "sweep": (c_int, c_char_p, _P, _P, _P, _P),
    "compare": (c_int, c_char_p, c_char_p, _P, _P, _P, _P),
    "render": (c_int, c_char_p, _P, _P, _P, _P),
    "preview": (c_int, c_char_p, _P, _P, _P, _P),
    "result_path": (c_char_p, _P),
    "result_json": (c_char_p, _P),
    "result_free": (None, _P),
}


def _find() -> Path:
    """Beside the package, or under its prefix."""
    here = Path(__file__).absolute().parent
    prefix = here.parent.parent.parent.parent  # PREFIX/lib/python3/dist-packages/fsirom
    for folder, pattern in ((here, ""), (prefix, "lib*/"), (prefix, "lib/*/")):
        for path in sorted(folder.glob(pattern + _LIBRARY)):
            return path
    raise ImportError(f"{_LIBRARY} is not beside {here}; install fsirom, or run `./run build` "
                      "and put build/python on PYTHONPATH")


def _bind() -> ctypes.CDLL:
    library = ctypes.CDLL(str(_find()))
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, "fsirom_" + name)
        function.restype, function.argtypes = result, arguments
    return library


lib = _bind()


def text(raw: bytes | None) -> str:
    return (raw or b"").decode(errors="replace")


def version() -> str:
    return text(lib.fsirom_version())
