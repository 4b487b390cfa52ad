"""Small NumPy arrays, as arrays of objects whose members keep NumPy's types, and so its wrapping round."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ...limits import MAX_NODES
from ...logic.nodes import TRUE
from ..dispatch.handlers import apply, for_each_option, handles, truth
from ..dispatch.narrow import floats_as_real
from ..dispatch.natives import Reach, natively
from ..state.merging import select
from ..state.numbers import as_word, gathered, is_integer, is_number, kind_of, kinds_of, settled
from ..state.paths import active
from ..state.values import SEQUENCES, Cells, Choice, Narrow, Span, certain, is_symbolic
from ..symbolic import ARITHMETIC, Untraceable
from ..words.word import Word
from .arithmetic import ORDERS
from .containers import picked, position
from .iteration import listed

# A larger array that does not depend on the input is left to NumPy, and cannot be stored into.
_MAX_MADE = 1 << 14
_OPERATORS = [getattr(operator, f"__{name}__") for name in ARITHMETIC] + [operator.eq, operator.ne, *ORDERS]
_UNARY = [operator.neg, operator.pos, operator.invert, operator.abs, abs]
_UFUNCS: dict[Any, Callable[..., Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.floor_divide: operator.floordiv,
    np.mod: operator.mod,
    np.power: operator.pow,
    np.bitwise_and: operator.and_,
    np.bitwise_or: operator.or_,
    np.bitwise_xor: operator.xor,
    np.left_shift: operator.lshift,
    np.right_shift: operator.rshift,
    np.equal: operator.eq,
    np.not_equal: operator.ne,
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.negative: operator.neg,
    np.invert: operator.invert,
    np.abs: abs,
    np.minimum: min,
    np.maximum: max,
}
_LOGICAL = {np.logical_and: operator.and_, np.logical_or: operator.or_, np.logical_xor: operator.xor}
_REDUCTIONS = {
    "sum": operator.add,
    "prod": operator.mul,
    "min": min,
    "max": max,
    "any": operator.or_,
    "all": operator.and_,
}
_REARRANGING = ("reshape", "ravel", "transpose", "diagonal", "copy", "repeat", "squeeze", "take")


def _is_array(value: Any) -> bool:
    return isinstance(value, Cells | np.ndarray)


def _objects(values: list[Any], shape: tuple[int, ...]) -> np.ndarray:
    active().spend(len(values) // 16)
    data = np.empty(shape, object)
    for index, value in zip(np.ndindex(shape), values):
        data[index] = value
    return active().heap.born(data)


def _dtype_of(values: list[Any]) -> Any:
    """A dtype, or a `Choice` of them where the types of the values depend on the input."""
    values = [floats_as_real(value) if isinstance(value, Narrow) else value for value in values]
    if not all(is_number(value) or isinstance(value, float | np.floating | Narrow) for value in values):
        raise Untraceable("It makes an array of things that are not numbers. Use a list.")
    and_ = active().builder.and_
    found: Any = None
    for kinds in sorted(dict.fromkeys(map(_numpy_kinds, values)), key=len):
        pairs = ((and_(x, y), np.promote_types(a, b).type) for x, a in found or kinds for y, b in kinds)
        found = gathered(pairs)
    return (
        Choice([(where, np.dtype(kind)) for where, kind in found])
        if len(found or ()) > 1
        else np.dtype(found[0][1] if found else float)
    )


def _numpy_kinds(value: Any) -> Any:
    if not _fits(value):
        raise Untraceable("It makes an array of ints that may not fit in 64 bits. Give it a dtype, or use a list.")
    return ((TRUE, float),) if isinstance(value, Narrow) else kinds_of(value)


def _fits(value: Any) -> bool:
    """False for a Python int that NumPy may hold as a uint64, or as an object."""
    if kind_of(value) is not int or -(2**63) <= as_word(value).low <= as_word(value).high < 2**63:
        return True
    trace = active()
    outside = truth(apply(operator.lt, value, -(2**63))), truth(apply(operator.ge, value, 2**63))
    return not trace.can_hold(trace.builder.and_(trace.literal_of(trace.path), trace.builder.or_(*outside)))


def _cast(value: Any, dtype: np.dtype) -> Any:
    if dtype.kind not in "biuf":
        raise Untraceable(f"An array of {dtype} is not traced. Use a list, or an array of ints, bools or floats.")
    return value if kind_of(value) is dtype.type else apply(dtype.type, value)


def _cells(values: list[Any], shape: tuple[int, ...], dtype: Any = None) -> Any:
    def of_type(given: np.dtype) -> Cells:
        return Cells(_objects([_cast(value, given) for value in values], shape), given)

    return for_each_option(_dtype_of(values) if dtype is None else np.dtype(dtype), of_type)


def as_cells(value: Any, dtype: Any = None) -> Cells:
    """`np.asarray`."""
    if isinstance(value, Cells):
        return value if dtype in (None, value.dtype) else _cells(list(value.data.flat), value.data.shape, dtype)
    if isinstance(value, Choice):
        return for_each_option(value, lambda option: as_cells(option, dtype))
    if isinstance(value, Span):
        value = listed(value)
    if not is_symbolic(value):
        plain = apply(np.asarray, value, dtype)
        if plain.size > MAX_NODES:
            raise Untraceable(f"This array has more than the limit of {MAX_NODES:,} members. Use a part of it.")
        return Cells(_objects(list(plain.flat), plain.shape), plain.dtype)
    if not isinstance(value, SEQUENCES):
        return _cells([value], (), dtype)
    if not any(isinstance(part, (*SEQUENCES, Cells, np.ndarray, Choice)) for part in certain(list(value))):
        return _cells(list(value), (len(value),), dtype)
    rows = [_one_array(part, dtype).data for part in value]
    if len({row.shape for row in rows}) > 1:
        active().throw(ValueError("the rows of an array have different lengths"))
    return _cells([cell for row in rows for cell in row.flat], (len(rows), *rows[0].shape), dtype)


def _one_array(value: Any, dtype: Any = None) -> Cells:
    """For reading only. Where the dtype depends on the input, its members keep their own types."""
    if not isinstance(cells := as_cells(value, dtype), Choice):
        return cells
    shapes = {option.data.shape for _, option in cells.options}
    if len(shapes) > 1:
        raise Untraceable("It makes an array whose shape depends on the input. Keep the shape fixed.")
    members = for_each_option(cells, lambda option: tuple(option.data.flat))
    return Cells(_objects(list(members), shapes.pop()), np.result_type(*(option.dtype for _, option in cells.options)))


def _mapped(function: Any, *operands: Any) -> Any:
    """A Python number stays one, since it takes the array's type."""
    arrays = [
        _one_array(given).data if _is_array(given) or isinstance(given, SEQUENCES) else _objects([given], ())
        for given in operands
    ]
    spread = active().run(np.broadcast_arrays, *arrays)
    values = []
    for cells in zip(*(array.flat for array in spread)):
        values.append(apply(function, *cells))
        if not len(values) % 256:
            active().check_time()
    if not values:
        return as_cells(
            apply(function, *(np.zeros(v.data.shape, v.dtype) if isinstance(v, Cells) else v for v in operands))
        )
    return _cells(values, spread[0].shape) if spread[0].ndim else values[0]


def updated(function: Any, cells: Cells, operand: Any) -> Cells:
    """`cells op= operand`."""
    result = _one_array(apply(function, cells, operand))
    if not np.can_cast(result.dtype, cells.dtype, "same_kind"):
        active().throw(TypeError(f"{result.dtype} cannot be stored in {cells.dtype}"))
    _store(cells, ..., result)
    return cells


@handles(
    np.array, np.zeros, np.ones, np.full, np.empty, np.zeros_like, np.ones_like, np.empty_like, named=True, always=True
)
def _made(function: Any, *args: Any, **kwargs: Any) -> Any:
    if function is np.array and args and is_symbolic(args[0]) and set(kwargs) <= {"dtype"}:
        cells = as_cells(args[0], *args[1:], **kwargs)
        return for_each_option(cells, lambda one: _cells(list(one.data.flat), one.data.shape, one.dtype))
    if args and isinstance(args[0], Cells) and function.__name__.endswith("_like"):
        args = np.zeros(args[0].data.shape, args[0].dtype), *args[1:]
    if (reach := Reach(args, kwargs)).is_symbolic:
        return NotImplemented
    is_empty = function in (np.empty, np.empty_like)
    plain = natively(reach, getattr(np, function.__name__.replace("empty", "zeros")), *args, **kwargs)
    result = as_cells(plain) if plain.size <= _MAX_MADE and plain.dtype.kind in "biuf" else plain
    active().recorder.blank = result if is_empty else None
    return result


@handles(np.asarray, np.ndarray.astype, named=True)
def _converted(function: Any, value: Any, dtype: Any = None) -> Any:
    return as_cells(value, dtype) if function is np.asarray else _made(np.array, value, dtype)


@handles(np.fromiter)
def _from_iterable(collection: Any, dtype: Any) -> Any:
    return as_cells(listed(collection), dtype)


@handles(*_OPERATORS, *_UNARY, named=True)
def _operator(function: Any, *operands: Any) -> Any:
    return _mapped(function, *operands) if any(map(_is_array, operands)) else NotImplemented


@handles(*_UFUNCS, *_LOGICAL, np.logical_not, np.square, named=True)
def _ufunc(function: Any, *operands: Any) -> Any:
    operands = tuple(floats_as_real(given) if isinstance(given, Narrow) else given for given in operands)
    if len(operands) != function.nin or (not any(map(_is_array, operands)) and not all(map(_fits, operands))):
        return NotImplemented
    if function is np.square and _one_array(operands[0]).dtype == bool:
        operands = (as_cells(operands[0], np.int8),)
    if function is np.logical_not:
        return _mapped(operator.invert, as_cells(operands[0], bool))
    if function in _LOGICAL:
        is_usual = all(map(_fits, operands))
        return (
            _mapped(_LOGICAL[function], *(as_cells(given, bool) for given in operands)) if is_usual else NotImplemented
        )
    if not any(_is_array(given) or issubclass(kind_of(given), np.generic) for given in operands):
        operands = _one_array(operands[0]), *operands[1:]
    if function in (np.minimum, np.maximum):
        return _mapped(functools.partial(_extreme, _UFUNCS[function]), *operands)
    return _mapped(operator.mul, *operands * 2) if function is np.square else _mapped(_UFUNCS[function], *operands)


@handles(np.bitwise_count)
def _ones_in_each(cells: Any) -> Any:
    return _mapped(np.bitwise_count, cells) if _is_array(cells) else NotImplemented


@handles(np.where)
def _where(condition: Any, yes: Any, no: Any) -> Any:
    chosen = _mapped(_choose, condition, yes, no)
    return for_each_option(chosen, lambda one: one if isinstance(one, Cells) else _cells([one], ()))


def _in_common_type(action: Callable[[Any, Any], Any], cast: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """The action on both in the type in which NumPy combines them."""
    a, b = (floats_as_real(value) if isinstance(value, Narrow) else value for value in (a, b))
    pairs = [(x, y, (first, second)) for x, first in kinds_of(a) for y, second in kinds_of(b)]
    kinds = gathered(
        (active().builder.and_(x, y), np.result_type(*(k if issubclass(k, np.generic) else k(0) for k in both)).type)
        for x, y, both in pairs
    )
    return for_each_option(Choice(list(kinds)), lambda kind: action(cast(kind, a), cast(kind, b)))


def _where_wraps() -> bool:
    """Before NumPy 2.5, np.where wraps an int that does not fit in the other value's type. Later ones raise."""
    try:
        return bool(np.where(True, 257, np.uint8(0)) == 1)
    except OverflowError:
        return False


def _wrapped_round(kind: Any, value: Any) -> Any:
    return settled(as_word(value), kind) if is_integer(value) and issubclass(kind, np.integer) else apply(kind, value)


def _choose(condition: Any, yes: Any, no: Any) -> Any:
    if not (_fits(yes) and _fits(no)):
        raise Untraceable("np.where has an int that may not fit in 64 bits. Write `a if condition else b`.")
    return _in_common_type(
        functools.partial(select, truth(condition)), _wrapped_round if _where_wraps() else apply, yes, no
    )


def _extreme(function: Any, a: Any, b: Any) -> Any:
    return _in_common_type(functools.partial(apply, function), apply, a, b)


handles(_choose)(_choose)
handles(_extreme)(_extreme)


@handles(np.clip, np.ndarray.clip)
def _clip(cells: Any, low: Any, high: Any) -> Any:
    return _ufunc(np.minimum, _ufunc(np.maximum, cells, low), high)


def _along(cells: Cells, axis: int | None, reduce: Callable[[list[Any]], Any]) -> Any:
    if axis is None or cells.data.ndim == 1:
        return reduce(list(cells.data.flat))
    rows = np.moveaxis(cells.data, axis, -1)
    return _cells([reduce(list(rows[index])) for index in np.ndindex(rows.shape[:-1])], rows.shape[:-1])


@handles(*(getattr(owner, name) for name in _REDUCTIONS for owner in (np, np.ndarray)), np.count_nonzero, named=True)
def _reduction(function: Any, value: Any, axis: int | None = None) -> Any:
    name = function.__name__
    if name == "count_nonzero":
        return _reduction(np.sum, as_cells(value, bool), axis)
    cells = _one_array(value)
    if (
        not cells.data.size
        or not (axis is None or type(axis) is int)
        or not -cells.data.ndim <= (axis or 0) < max(cells.data.ndim, 1)
    ):
        return NotImplemented
    cells = as_cells(cells, getattr(np.ones(1, cells.dtype), name)().dtype)
    return _along(cells, axis, functools.partial(functools.reduce, functools.partial(apply, _REDUCTIONS[name])))


@handles(np.argmin, np.argmax, np.ndarray.argmin, np.ndarray.argmax, named=True)
def _best_index(function: Any, value: Any) -> Any:
    values = list(_one_array(value).data.flat)
    sign = 1 if function.__name__ == "argmin" else -1
    return apply(
        np.int64,
        apply(operator.mul, apply(min if sign > 0 else max, [(v, sign * k) for k, v in enumerate(values)])[1], sign),
    )


@handles(np.mean, np.ndarray.mean)
def _mean(value: Any) -> Any:
    cells = as_cells(value, float)
    if not cells.data.size or _one_array(value).dtype in (np.float16, np.float32):
        return NotImplemented
    return apply(operator.truediv, _reduction(np.sum, cells), cells.data.size)


@handles(np.cumsum, np.ndarray.cumsum)
def _running_sums(value: Any) -> Any:
    cells = _one_array(value)
    values = list(as_cells(cells, np.ones(1, cells.dtype).sum().dtype).data.flat)
    for index in range(1, len(values)):
        values[index] = apply(operator.add, values[index - 1], values[index])
    return _cells(values, (len(values),))


@handles(np.diff)
def _differences(value: Any) -> Any:
    cells = as_cells(value)
    later, earlier = (Cells(cells.data[..., part], cells.dtype) for part in (slice(1, None), slice(-1)))
    return _mapped(operator.ne if cells.dtype == bool else operator.sub, later, earlier)


@handles(np.sort)
def _sorted(value: Any) -> Any:
    cells = as_cells(value)
    return as_cells(apply(sorted, list(cells.data)), cells.dtype) if cells.data.ndim == 1 else NotImplemented


@handles(operator.matmul, np.dot, np.matmul, np.ndarray.dot)
def _product(a: Any, b: Any) -> Any:
    first, second = _one_array(a), _one_array(b)
    if not (0 < first.data.ndim <= 2 and 0 < second.data.ndim <= 2):
        return NotImplemented
    shape = active().run(np.matmul, np.zeros(first.data.shape), np.zeros(second.data.shape)).shape
    dtype = np.result_type(first.dtype, second.dtype)
    values = []
    for row in np.atleast_2d(as_cells(first, dtype).data):
        for column in np.atleast_2d(as_cells(second, dtype).data.T):
            values.append(apply(sum, [apply(operator.mul, x, y) for x, y in zip(row, column)], dtype.type(0)))
    return _cells(values, shape, dtype) if shape else values[0]


@handles(np.outer)
def _outer(a: Any, b: Any) -> Any:
    return _mapped(operator.mul, apply(np.reshape, a, (-1, 1)), apply(np.ravel, b))


@handles(np.trace, np.ndarray.trace)
def _trace(value: Any) -> Any:
    return _reduction(np.sum, apply(np.diagonal, value))


@handles(np.array_equal)
def _array_equal(a: Any, b: Any) -> Any:
    first, second = _one_array(a), _one_array(b)
    return first.data.shape == second.data.shape and apply(
        bool, _reduction(np.all, _mapped(operator.eq, first, second))
    )


@handles(
    *(getattr(owner, name) for name in _REARRANGING for owner in (np, np.ndarray)),
    *(np.ndarray.flatten, np.roll, np.flip, np.flipud, np.fliplr, np.rot90, np.tile, np.delete),
    named=True,
)
def _rearranged(function: Any, value: Any, *args: Any, **kwargs: Any) -> Any:
    if is_symbolic((args, kwargs)):
        return NotImplemented
    return for_each_option(
        as_cells(value), lambda one: _wrapped(active().run(function, one.data, *args, **kwargs), one.dtype)
    )


@handles(np.concatenate, np.stack, np.hstack, np.vstack, named=True)
def _stacked(function: Any, parts: Any, **kwargs: Any) -> Any:
    if set(kwargs) - {"axis"} or is_symbolic(kwargs):
        return NotImplemented
    arrays = list(map(_one_array, certain(listed(parts))))
    data = active().run(function, [array.data for array in arrays], **kwargs)
    return _cells(list(data.flat), data.shape, np.result_type(*(array.dtype for array in arrays)))


@handles(np.ndarray.tolist)
def _as_list(cells: Cells) -> Any:
    kind = {"b": bool, "f": float}.get(cells.dtype.kind, int)
    return _objects([apply(kind, cell) for cell in cells.data.flat], cells.data.shape).tolist()


def _wrapped(data: Any, dtype: np.dtype) -> Any:
    if not isinstance(data, np.ndarray):
        return data
    return Cells(active().heap.born(data) if data.base is None else data, dtype)


def _plain_key(key: Any) -> Any:
    """An index array that was made under the trace is often not symbolic at all."""
    if type(key) is tuple:
        return tuple(map(_plain_key, key))
    is_plain = isinstance(key, Cells) and not is_symbolic(list(key.data.flat))
    return key.data.astype(key.dtype) if is_plain else key


@handles(operator.getitem)
def _item(holder: Any, key: Any) -> Any:
    if not _is_array(holder):
        return NotImplemented
    key = _plain_key(key)
    if not is_symbolic(key):
        data = active().run(operator.getitem, holder.data if isinstance(holder, Cells) else holder, key)
        return _wrapped(data, holder.dtype) if isinstance(holder, Cells) else data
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
        chosen = _along(cells, 0, lambda values: picked(values, index))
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
        raise Untraceable("It stores through a row that was chosen by the input. Write a[i, j] = value.")
    if not is_symbolic(key):
        stored = _one_array(value, holder.dtype).data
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
    return apply(bool, _reduction(np.any, _mapped(operator.eq, holder, value))) if _is_array(holder) else NotImplemented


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
