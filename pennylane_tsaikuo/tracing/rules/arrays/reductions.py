"""Sums, extremes, sorting and products of arrays."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ...dispatch.handlers import apply, handles
from ...state.paths import active
from ...state.values import Cells
from .cells import as_cells, cells_of, one_array

_REDUCTIONS = {
    "sum": operator.add,
    "prod": operator.mul,
    "min": min,
    "max": max,
    "any": operator.or_,
    "all": operator.and_,
}


def along(cells: Cells, axis: int | None, reduce: Callable[[list[Any]], Any]) -> Any:
    if axis is None or cells.data.ndim == 1:
        return reduce(list(cells.data.flat))
    rows = np.moveaxis(cells.data, axis, -1)
    return cells_of([reduce(list(rows[index])) for index in np.ndindex(rows.shape[:-1])], rows.shape[:-1])


@handles(*(getattr(owner, name) for name in _REDUCTIONS for owner in (np, np.ndarray)), np.count_nonzero, named=True)
def reduction(function: Any, value: Any, axis: int | None = None) -> Any:
    name = function.__name__
    if name == "count_nonzero":
        return reduction(np.sum, as_cells(value, bool), axis)
    cells = one_array(value)
    if (
        not cells.data.size
        or not (axis is None or type(axis) is int)
        or not -cells.data.ndim <= (axis or 0) < max(cells.data.ndim, 1)
    ):
        return NotImplemented
    cells = as_cells(cells, getattr(np.ones(1, cells.dtype), name)().dtype)
    return along(cells, axis, functools.partial(functools.reduce, functools.partial(apply, _REDUCTIONS[name])))


@handles(np.argmin, np.argmax, np.ndarray.argmin, np.ndarray.argmax, named=True)
def _best_index(function: Any, value: Any) -> Any:
    values = list(one_array(value).data.flat)
    sign = 1 if function.__name__ == "argmin" else -1
    return apply(
        np.int64,
        apply(operator.mul, apply(min if sign > 0 else max, [(v, sign * k) for k, v in enumerate(values)])[1], sign),
    )


@handles(np.mean, np.ndarray.mean)
def _mean(value: Any) -> Any:
    cells = as_cells(value, float)
    if not cells.data.size or one_array(value).dtype in (np.float16, np.float32):
        return NotImplemented
    return apply(operator.truediv, reduction(np.sum, cells), cells.data.size)


@handles(np.cumsum, np.ndarray.cumsum)
def _running_sums(value: Any) -> Any:
    cells = one_array(value)
    values = list(as_cells(cells, np.ones(1, cells.dtype).sum().dtype).data.flat)
    for index in range(1, len(values)):
        values[index] = apply(operator.add, values[index - 1], values[index])
    return cells_of(values, (len(values),))


@handles(np.sort)
def _sorted(value: Any) -> Any:
    cells = as_cells(value)
    return as_cells(apply(sorted, list(cells.data)), cells.dtype) if cells.data.ndim == 1 else NotImplemented


@handles(operator.matmul, np.dot, np.matmul, np.ndarray.dot)
def _product(a: Any, b: Any) -> Any:
    first, second = one_array(a), one_array(b)
    if not (0 < first.data.ndim <= 2 and 0 < second.data.ndim <= 2):
        return NotImplemented
    shape = active().run(np.matmul, np.zeros(first.data.shape), np.zeros(second.data.shape)).shape
    dtype = np.result_type(first.dtype, second.dtype)
    values = []
    for row in np.atleast_2d(as_cells(first, dtype).data):
        for column in np.atleast_2d(as_cells(second, dtype).data.T):
            values.append(apply(sum, [apply(operator.mul, x, y) for x, y in zip(row, column)], dtype.type(0)))
    return cells_of(values, shape, dtype) if shape else values[0]
