"""Users' records, laid out as the library takes them."""
import ctypes
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Array, BadInput, numbers, texts
from ._library import Conditions, Series, Training

Record = tuple[ArrayLike, ArrayLike]
Parameters = Mapping[str, ArrayLike] | Sequence[Mapping[str, float]] | ArrayLike


def rows(values: ArrayLike, samples: int, what: str) -> Array:
    """(samples, columns), from that, a single signal, or (samples, points, 2)."""
    array = numbers(values, what)
    has_points = array.ndim == 3 and array.shape[2] == 2
    if not (array.ndim in (1, 2) or has_points) or len(array) != samples or array.size == 0:
        raise BadInput(f"{what}: has the shape {array.shape}; give a row for each of {samples} "
                       "times")
    return array.reshape(samples, -1)


def _parameter_table(given: Parameters, count: int) -> tuple[list[str], Array]:
    """The names, and a row of values for each record."""
    if isinstance(given, Sequence) and given and isinstance(given[0], Mapping):
        each = [row for row in given if isinstance(row, Mapping) and set(row) == set(given[0])]
        if len(each) != len(given):
            raise BadInput("parameters: the records have different ones; give each the same names")
        return _parameter_table({name: [row[name] for row in each] for name in each[0]}, count)
    if isinstance(given, Mapping):
        columns = [rows(given[name], count, f"parameter {name}") for name in given]
        if any(column.shape[1] != 1 for column in columns):
            raise BadInput("parameters: give one value of each for each record")
        return list(given), np.hstack(columns) if columns else np.empty((count, 0))
    table = rows(np.asarray(given), count, "parameters")
    return [f"p{j + 1}" for j in range(table.shape[1])], table


def lay_out(job: Training, records: Sequence[Record], inputs: Sequence[ArrayLike] | None,
            parameters: Parameters | None) -> list[Array]:
    """Fill in the job. Returns the arrays that it points to, which must outlive it."""
    count = len(records)
    if count == 1 and isinstance(inputs, np.ndarray) and len(inputs) > 1:
        inputs = [inputs]
    if inputs is not None and len(inputs) != count:
        raise BadInput(f"inputs: give a list with one array for each of the {count} records")
    names, values = _parameter_table({} if parameters is None else parameters, count)
    series, given, kept = (Series * count)(), (Conditions * count)(), [values]
    for k, record in enumerate(records):
        if not isinstance(record, (tuple, list)) or len(record) != 2:
            raise BadInput("data: give a list of pairs, [(t, x)], or of paths")
        t, x = numbers(record[0], "t"), numbers(record[1], "x")
        if t.ndim != 1:
            raise BadInput(f"t: has the shape {t.shape}; give one time for each sample")
        flat = rows(x, len(t), "x")
        u = np.empty((len(t), 0)) if inputs is None else rows(inputs[k], len(t), "inputs")
        series[k] = Series(*flat.shape, t.ctypes.data, flat.ctypes.data, x.ndim == 3)
        given[k] = Conditions(u.shape[1], u.ctypes.data, len(names), values[k].ctypes.data)
        kept += [t, flat, u]
    job.series, job.parameter_names = series, texts(names)
    if inputs is not None or names:
        job.given = ctypes.cast(given, ctypes.POINTER(Conditions))
    return kept
