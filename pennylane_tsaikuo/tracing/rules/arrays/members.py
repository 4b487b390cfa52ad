"""Reading, storing and rearranging the members of an array."""

import functools
import operator
from typing import Any

import numpy as np

from ...dispatch.handlers import apply, for_each_option, handles, truth
from ...state.paths import active
from ...state.values import SEQUENCES, Cells, is_symbolic
from ...symbolic import Untraceable
from ...words.word import Word
from ..containers.sequences import picked, position
from ..iterating.members import listed
from ..iterating.positions import certain
from .cells import as_cells, cells_of, cells_or_member, is_array, mapped, objects_of, one_array
from .reductions import along, reduction

_REARRANGING = ("reshape", "ravel", "transpose", "diagonal", "copy", "repeat", "squeeze", "take")


@handles(
    *(getattr(owner, name) for name in _REARRANGING for owner in (np, np.ndarray)),
    *(np.ndarray.flatten, np.roll, np.flip, np.flipud, np.fliplr, np.rot90, np.tile, np.delete),
    named=True,
)
def _rearranged(function: Any, value: Any, *args: Any, **kwargs: Any) -> Any:
    if is_symbolic((args, kwargs)):
        return NotImplemented
    return for_each_option(
        as_cells(value), lambda one: cells_or_member(active().run(function, one.data, *args, **kwargs), one.dtype)
    )


@handles(np.concatenate, np.stack, np.hstack, np.vstack, named=True)
def _stacked(function: Any, parts: Any, **kwargs: Any) -> Any:
    if set(kwargs) - {"axis"} or is_symbolic(kwargs):
        return NotImplemented
    arrays = list(map(one_array, certain(listed(parts))))
    data = active().run(function, [array.data for array in arrays], **kwargs)
    return cells_of(list(data.flat), data.shape, np.result_type(*(array.dtype for array in arrays)))


@handles(np.ndarray.tolist)
def _as_list(cells: Cells) -> Any:
    kind = {"b": bool, "f": float}.get(cells.dtype.kind, int)
    return objects_of([apply(kind, cell) for cell in cells.data.flat], cells.data.shape).tolist()


def _plain_key(key: Any) -> Any:
    """An index array that was made under the trace is often not symbolic at all."""
    if type(key) is tuple:
        return tuple(map(_plain_key, key))
    is_plain = isinstance(key, Cells) and not is_symbolic(list(key.data.flat))
    return key.data.astype(key.dtype) if is_plain else key


@handles(operator.getitem)
def _item(holder: Any, key: Any) -> Any:
    if not is_array(holder):
        return NotImplemented
    key = _plain_key(key)
    if not is_symbolic(key):
        data = active().run(operator.getitem, holder.data if isinstance(holder, Cells) else holder, key)
        return cells_or_member(data, holder.dtype) if isinstance(holder, Cells) else data
    cells = as_cells(holder)
    if type(key) is tuple and key and not any(isinstance(part, (*SEQUENCES, Cells)) for part in key):
        axis = next(axis for axis, part in enumerate(key) if is_symbolic(part))
        rest = key[:axis] + key[axis + 1 :]
        if any(part is None or part is ... for part in key) or is_symbolic(
            [part for part in key if type(part) is slice]
        ):
            return NotImplemented
        chosen = _item(Cells(np.moveaxis(cells.data, axis, 0), cells.dtype), key[axis])
        return _item(chosen, rest) if rest else chosen
    if type(key) is Word:
        if key.kind in (bool, np.bool_):
            raise Untraceable("It indexes an array with a bool, which NumPy takes as a mask. Write int(...) round it.")
        index = position(key, len(cells.data))
        chosen = along(cells, 0, lambda values: picked(values, index))
        if isinstance(chosen, Cells):
            # In NumPy this is a view, and a store through it would reach the array.
            chosen.data.flags.writeable = False
        return chosen
    if not isinstance(key, Cells | list):
        return NotImplemented
    key = as_cells(key)
    if key.dtype == bool:
        raise Untraceable("A mask that depends on the input gives an array of no fixed size. Multiply by the mask.")
    return as_cells([_item(cells, index) for index in key.data.flat]) if key.data.ndim == 1 else NotImplemented


@handles(operator.setitem)
def _store(holder: Any, key: Any, value: Any) -> Any:
    if not isinstance(holder, Cells):
        return NotImplemented
    trace, key = active(), _plain_key(key)
    if not holder.data.flags.writeable:
        raise Untraceable(
            "It stores through a row that was chosen by the input. Write a[i, j] = value, or a[i] = a[i] + value."
        )
    if not is_symbolic(key):
        stored = one_array(value, holder.dtype).data
        trace.heap.touch(holder.data)
        return trace.run(operator.setitem, holder.data, key, stored if stored.ndim else stored[()])
    parts = key if type(key) is tuple else (key,)
    axis = next(axis for axis, part in enumerate(parts) if is_symbolic(part))
    if (
        type(parts[axis]) is not Word
        or parts[axis].kind in (bool, np.bool_)
        or any(part is None or part is ... for part in parts)
    ):
        raise Untraceable("It stores through a mask or an array that depends on the input. Use np.where.")
    index = position(parts[axis], holder.data.shape[axis])
    for place in range(holder.data.shape[axis]):
        store = functools.partial(_store, holder, (*parts[:axis], place, *parts[axis + 1 :]), value)
        trace.branch(truth(apply(operator.eq, index, place)), store)
    return None


@handles(operator.contains)
def _contains(holder: Any, value: Any) -> Any:
    return apply(bool, reduction(np.any, mapped(operator.eq, holder, value))) if is_array(holder) else NotImplemented


@handles(bool, int, float, np.ndarray.item, named=True)
def _only_member(function: Any, cells: Any) -> Any:
    if not isinstance(cells, Cells) or cells.data.size != 1:
        return NotImplemented
    return (
        apply(function, cells.data.flat[0])
        if isinstance(function, type)
        else _as_list(Cells(cells.data.ravel(), cells.dtype))[0]
    )


def attribute(cells: Cells, name: str) -> Any:
    """An array's attribute that is no method; `NotImplemented` for any other name."""
    if name in ("shape", "size", "ndim"):
        return getattr(cells.data, name)
    return cells.dtype if name == "dtype" else Cells(cells.data.T, cells.dtype) if name == "T" else NotImplemented


def updated(function: Any, cells: Cells, operand: Any) -> Cells:
    """`cells op= operand`."""
    result = one_array(apply(function, cells, operand))
    if not np.can_cast(result.dtype, cells.dtype, "same_kind"):
        active().throw(TypeError(f"{result.dtype} cannot be stored in {cells.dtype}"))
    _store(cells, ..., result)
    return cells
