"""Answers fsirom's requests; interpreter.h describes the messages and numbers their kinds."""
import gc
import hashlib
import importlib
import importlib.machinery
import importlib.util
import inspect
import io
import os
import pickle
import random
import runpy
import sys
import traceback
import types
from typing import Any, BinaryIO, Callable, Dict, Iterator, List, Optional, Sequence

try:
    import numpy as np
except ImportError:  # fsirom goes on to the next Python, or names the package
    sys.exit(1)

HOME = os.getcwd()
CHECK, CALL, FORCE, MUSCLES, POTENTIALS, GEOMETRY, STATE, RESTORE = range(8)
# The arguments of each hook that are single numbers, and those of them that are counts.
SCALARS = {"give_Me_General_User_Defined_Force_Densities": (0, 1, 6, 7),
           "please_Form_Boussinesq_Forcing_Terms": (0, 1, 2)}
COUNTS = {"give_Me_General_User_Defined_Force_Densities": (1,),
          "please_Form_Boussinesq_Forcing_Terms": (1, 2)}
GRID_COUNTS = (0, 1, 6, 7)  # Nx, Ny, the kernel's width and the number of points


class Nothing(types.ModuleType):
    """Stands for a plotting module, and for all that comes out of it."""

    def __getattr__(self, name: str) -> "Nothing":
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __call__(self, *arguments: Any, **keywords: Any) -> "Nothing":
        return self

    def __getitem__(self, key: Any) -> "Nothing":
        return self

    def __iter__(self) -> Iterator["Nothing"]:
        return iter((self, self))  # as in "figure, axes = subplots()"


class NoPlots:
    """An importer. Where Matplotlib is installed, its parts that draw nothing stay real."""

    def __init__(self) -> None:
        has_it = importlib.util.find_spec("matplotlib") is not None
        self.prefixes = ("pylab.", "mpl_toolkits.", "matplotlib." + "pyplot." * has_it)

    def find_spec(self, name: str, *_: Any) -> Optional[importlib.machinery.ModuleSpec]:
        if not (name + ".").startswith(self.prefixes):
            return None
        return importlib.machinery.ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> Nothing:
        return Nothing(spec.name)

    def exec_module(self, module: Nothing) -> None:
        if module.__name__ == "pylab":  # which passes NumPy on
            vars(module).update({name: value for name, value in vars(np).items()
                                 if not name.startswith("_")})


def is_ours(thing: Any) -> bool:
    """Whether a module, class or function comes from the case's folder."""
    module = thing if inspect.ismodule(thing) else sys.modules.get(thing.__module__)
    return (getattr(module, "__file__", None) or "").startswith(HOME + os.sep)


def walk(thing: Any, seen: Dict[int, Any]) -> Iterator[bytes]:
    """What a value holds. Raises an exception where that cannot be seen, as in a generator."""
    if isinstance(thing, (str, bytes, int, float, complex, type(None), np.generic)):
        yield repr(thing).encode()
        return
    if id(thing) in seen or isinstance(thing, Nothing):
        return
    seen[id(thing)] = thing
    parts: Sequence[Any] = ()
    if inspect.ismodule(thing) or inspect.isclass(thing) or inspect.isfunction(thing):
        if is_ours(thing):
            cells = [cell.cell_contents for cell in getattr(thing, "__closure__", None) or ()]
            parts = [{k: v for k, v in vars(thing).items() if not k.startswith("__")}, cells,
                     getattr(thing, "__defaults__", None), getattr(thing, "__kwdefaults__", None)]
        yield thing.__name__.encode()
    elif isinstance(thing, dict):
        parts = [*thing.keys(), *thing.values()]
    elif isinstance(thing, (list, tuple, set, frozenset)):
        parts = sorted(thing, key=repr) if isinstance(thing, (set, frozenset)) else thing
    elif isinstance(thing, np.ndarray) and thing.dtype != object:
        yield thing.tobytes()
    elif hasattr(thing, "__dict__") and (is_ours(type(thing)) or hasattr(thing, "__wrapped__")):
        parts = [vars(thing)]
    elif not isinstance(thing, (property, types.GetSetDescriptorType)):
        yield pickle.dumps(thing)
    yield b"(%d" % len(parts)
    for part in parts:
        yield from walk(part, seen)


class Bridge:
    def __init__(self) -> None:
        self.functions: Dict[str, Callable[..., Any]] = {}
        self.kept: Sequence[Any] = (1, 0)  # the flag and the cache of the external force
        self.potentials = None

    def check(self, name: str, arguments: int) -> None:
        function = self.functions[name] = getattr(importlib.import_module(name), name)
        try:
            inspect.signature(function).bind(*range(arguments))
        except TypeError:
            declared = len(inspect.signature(function).parameters)
            raise TypeError(f"{name} declares {declared} arguments, and IB2d gives it "
                            f"{arguments}") from None

    def call(self, name: str, count: int, arguments: Sequence[Any]) -> List[Any]:
        results = self.functions[name](*arguments)
        if count == 1:
            return [results]
        if not isinstance(results, (tuple, list)) or len(results) < count:
            raise TypeError(f"{name} must return {count} results")
        return list(results[:count])

    def force(self, name: str, given: List[Any]) -> List[Any]:
        dt, t, x, y, grid, u, v = given
        facts = [int(g) if k in GRID_COUNTS else float(g) for k, g in enumerate(grid.ravel())]
        fx, fy, *self.kept = self.call(name, 4, [dt.item(), t.item(), x.ravel(), y.ravel(), facts,
                                                 u, v, *self.kept])
        return [fx, fy]

    def activate(self, name: str, count: int, records: Any, t: float, x: Any) -> Any:
        """A row of `records` has v, the length, five columns of the table, x of a, and a."""
        if x.size == 0:
            return np.array([[self.functions[name](*row[:7], t, int(row[8]), self.potentials)
                              for row in records]])
        columns = records.T.copy()
        numbers = [np.arange(1, len(records) + 1)] * (count > 1)
        results = self.call(name, count, [*columns[:7], t, columns[7], x.ravel(), *numbers])
        return np.array([np.broadcast_to(np.ravel(as_array(r)), len(records)) for r in results])

    def state(self) -> List[Any]:
        """A checksum, which is NaN where the scripts hold what cannot be seen, and the cache."""
        modules = [sys.modules[name] for name in self.functions]
        try:
            digest = hashlib.sha256(b"".join(
                walk([modules, random.getstate(), np.random.get_state()], {})))
            return [int(digest.hexdigest()[:12], 16), list(pickle.dumps(self.kept))]
        except Exception:
            return [np.nan, [0]]

    def answer(self, kind: int, name: str, given: List[Any]) -> List[Any]:
        if kind == CALL:
            return self.call(name, int(given[0].item()), shaped(name, given[1:]))
        if kind == FORCE:
            return self.force(name, given)
        if kind == MUSCLES:
            return [self.activate(name, int(given[0].item()), given[1], given[2].item(), given[3])]
        if kind == POTENTIALS:
            self.potentials, *_ = results = self.call(name, 3, shaped(name, given))
            return results
        if kind == CHECK:
            self.check(name, int(given[0].item()))
        if kind == GEOMETRY:
            run_geometry(name)
        if kind == RESTORE:
            self.kept = pickle.loads(given[0].astype(np.uint8).tobytes())
        return self.state() if kind == STATE else []


def shaped(name: str, given: List[Any]) -> List[Any]:
    """Numbers as numbers, and vectors with one axis. A table, which comes last, keeps two."""
    scalars, has_table = SCALARS.get(name, (0, 1)), "Boussinesq" not in name
    return [int(a.item()) if k in COUNTS.get(name, ()) else a.item() if k in scalars else
            a if has_table and k == len(given) - 1 else a.ravel() for k, a in enumerate(given)]


def run_geometry(name: str) -> None:
    """A file that makes nothing by itself has its function of the same name called."""
    def files() -> Dict[str, int]:
        return {entry.name: entry.stat().st_mtime_ns for entry in os.scandir(HOME)}

    before, names = files(), {}
    sys.argv = [name + ".py"]
    try:
        names = runpy.run_path(os.path.join(HOME, name + ".py"), run_name="__main__")
    except SystemExit as ending:
        if ending.code:
            raise RuntimeError(f"it exited with {ending.code}") from None
    if files() == before and callable(names.get(name)):
        names[name]()
    for thing in gc.get_objects():  # files that it left open
        if type(thing) in (io.TextIOWrapper, io.BufferedWriter) and not thing.closed:
            thing.flush()


def as_array(result: Any) -> Any:
    array = np.asarray(result)
    if array.dtype.kind not in "biuf" or array.ndim > 2:
        what = "complex" if array.dtype.kind == "c" else f"of type {type(result).__name__}"
        raise TypeError(f"a result is {what}, and not a real array of at most two axes")
    return np.atleast_2d(array)


def pack(kind: int, results: Sequence[Any]) -> Any:
    arrays = [as_array(result) for result in results]
    shapes = [size for array in arrays for size in array.shape]
    header = [kind, len(arrays), len(shapes) + sum(array.size for array in arrays)]
    return np.concatenate([np.array(header + shapes, float), *[a.ravel() for a in arrays]])


def receive(requests: BinaryIO, count: int) -> Any:
    values = np.empty(count)
    if requests.readinto(values) < values.nbytes:  # type: ignore[attr-defined]
        os._exit(0)
    return values


def unpack(values: Any, count: int) -> List[Any]:
    arrays, last = [], 2 * count
    for rows, columns in values[:last].astype(int).reshape(-1, 2).tolist():
        arrays.append(values[last:last + rows * columns].reshape(rows, columns))
        last += rows * columns
    return arrays


def describe(failure: Exception, name: str) -> str:
    """"FILE:LINE: what", for the innermost place that is in the case's folder."""
    frames = traceback.extract_tb(failure.__traceback__)
    places = [(frame.filename, frame.lineno) for frame in frames]
    if isinstance(failure, SyntaxError):
        places.append((failure.filename or "", failure.lineno))
    ours = [f"{os.path.relpath(file, HOME)}:{line}" for file, line in places
            if file.startswith(HOME + os.sep)]
    what = f"{type(failure).__name__}: {failure}".replace(HOME + os.sep, "")
    return f"{ours[-1] if ours else name + '.py'}: {what}"


def prepare(seed: int) -> None:
    sys.path[0] = HOME
    sys.meta_path.insert(0, NoPlots())
    os.environ["MPLBACKEND"] = "Agg"
    random.seed(seed)
    np.random.seed(seed)
    for kind in (int, float, complex, bool, object):  # old scripts use the names that NumPy dropped
        vars(np).setdefault(kind.__name__, kind)


def main() -> None:
    prepare(int(sys.argv[1]))
    bridge, requests, replies = Bridge(), open(3, "rb"), open(4, "wb")
    reply = np.ones(1)
    while True:
        replies.write(reply.data)
        replies.flush()
        kind, count, size = receive(requests, 3).astype(int)
        letters, *given = unpack(receive(requests, size), count)
        name = os.fsdecode(letters.astype(np.uint8).tobytes())
        try:
            reply = pack(0, bridge.answer(kind, name, given))
        except Exception as failure:
            traceback.print_exc()
            reply = pack(1, [list(describe(failure, name).encode(errors="replace"))])


if __name__ == "__main__":
    main()
