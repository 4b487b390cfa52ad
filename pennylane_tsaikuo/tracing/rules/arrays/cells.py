"""How an array is made: its members, its dtype and its shape."""

import operator
from typing import Any

import numpy as np

from ....limits import MAX_NODES
from ....logic.nodes import TRUE
from ...dispatch.handlers import apply, for_each_option, handles, truth
from ...dispatch.narrow import floats_as_real
from ...dispatch.natives import Reach, natively
from ...state.numbers import as_word, gathered, is_number, kind_of, kinds_of
from ...state.paths import active
from ...state.values import SEQUENCES, Cells, Choice, Narrow, Span, is_symbolic
from ...symbolic import Untraceable
from ..containers import sequences  # noqa: F401  Its rules for an operator are tried before those for arrays.
from ..iterating.members import listed
from ..iterating.positions import certain

# A larger array that does not depend on the input is left to NumPy, and cannot be stored into.
_MAX_MADE = 1 << 14
_NO_NUMBERS = "It makes an array of things that are not numbers. Use a list."


def is_array(value: Any) -> bool:
    return isinstance(value, Cells | np.ndarray)


def objects_of(values: list[Any], shape: tuple[int, ...]) -> np.ndarray:
    active().spend(len(values) // 16)
    data = np.empty(shape, object)
    for index, value in zip(np.ndindex(shape), values):
        data[index] = value
    return active().heap.born(data)


def _dtype_of(values: list[Any]) -> Any:
    """A dtype, or a `Choice` of them where the types of the values depend on the input."""
    values = [floats_as_real(value) if isinstance(value, Narrow) else value for value in values]
    if not all(is_number(value) or isinstance(value, float | np.floating | Narrow) for value in values):
        raise Untraceable(_NO_NUMBERS)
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
    if not fits_64_bits(value):
        raise Untraceable("It makes an array of ints that may not fit in 64 bits. Give it a dtype, or use a list.")
    return ((TRUE, float),) if isinstance(value, Narrow) else kinds_of(value)


def fits_64_bits(value: Any) -> bool:
    """False for a Python int that NumPy may hold as a uint64, or as an object."""
    if kind_of(value) is not int or -(2**63) <= as_word(value).low <= as_word(value).high < 2**63:
        return True
    trace = active()
    outside = truth(apply(operator.lt, value, -(2**63))), truth(apply(operator.ge, value, 2**63))
    return not trace.can_hold(trace.builder.and_(trace.literal_of(trace.path), trace.builder.or_(*outside)), True)


def as_member(value: Any, dtype: np.dtype) -> Any:
    if dtype.kind not in "biuf":
        raise Untraceable(f"An array of {dtype} is not traced. Use a list, or an array of ints, bools or floats.")
    return value if kind_of(value) is dtype.type else apply(dtype.type, value)


def cells_of(values: list[Any], shape: tuple[int, ...], dtype: Any = None) -> Any:
    def of_type(given: np.dtype) -> Cells:
        return Cells(objects_of([as_member(value, given) for value in values], shape), given)

    return for_each_option(_dtype_of(values) if dtype is None else np.dtype(dtype), of_type)


def as_cells(value: Any, dtype: Any = None) -> Cells:
    """`np.asarray`."""
    if isinstance(value, Cells):
        return value if dtype in (None, value.dtype) else cells_of(list(value.data.flat), value.data.shape, dtype)
    if isinstance(value, Choice):
        return for_each_option(value, lambda option: as_cells(option, dtype))
    if isinstance(value, Span):
        value = listed(value)
    if not is_symbolic(value):
        if not isinstance(value, int | float) and Reach(value).is_symbolic:
            raise Untraceable(_NO_NUMBERS)
        plain = apply(np.asarray, value, dtype)
        if plain.size > MAX_NODES:
            raise Untraceable(f"This array has more than the limit of {MAX_NODES:,} members. Use a part of it.")
        return Cells(objects_of(list(plain.flat), plain.shape), plain.dtype)
    if not isinstance(value, SEQUENCES):
        return cells_of([value], (), dtype)
    value = certain(list(value))
    if not any(isinstance(part, (*SEQUENCES, Cells, np.ndarray, Choice)) for part in value):
        return cells_of(list(value), (len(value),), dtype)
    rows = [one_array(part, dtype).data for part in value]
    if len({row.shape for row in rows}) > 1:
        active().throw(ValueError("the rows of an array have different lengths"))
    return cells_of([cell for row in rows for cell in row.flat], (len(rows), *rows[0].shape), dtype)


def one_array(value: Any, dtype: Any = None) -> Cells:
    """For reading only. Where the dtype depends on the input, its members keep their own types."""
    if not isinstance(cells := as_cells(value, dtype), Choice):
        return cells
    shapes = {option.data.shape for _, option in cells.options}
    if len(shapes) > 1:
        raise Untraceable("It makes an array whose shape depends on the input. Keep the shape fixed.")
    members = for_each_option(cells, lambda option: tuple(option.data.flat))
    return Cells(
        objects_of(list(members), shapes.pop()), np.result_type(*(option.dtype for _, option in cells.options))
    )


def mapped(function: Any, *operands: Any) -> Any:
    """A Python number stays one, since it takes the array's type."""
    arrays = [
        one_array(given).data if is_array(given) or isinstance(given, SEQUENCES) else objects_of([given], ())
        for given in operands
    ]
    spread = active().run(np.broadcast_arrays, *arrays)
    values = []
    for cells in zip(*(array.flat for array in spread)):
        values.append(apply(function, *cells))
        if not len(values) % 256:
            active().check_time()
    if not values:
        return as_cells(apply(function, *map(_of_same_type, operands)))
    return cells_of(values, spread[0].shape) if spread[0].ndim else values[0]


def _of_same_type(operand: Any) -> Any:
    """A plain value, from which NumPy can tell the type of a result without members."""
    if isinstance(operand, Cells) or (isinstance(operand, SEQUENCES) and is_symbolic(operand)):
        return np.ones((cells := one_array(operand)).data.shape, cells.dtype)
    return kind_of(operand)(1) if is_symbolic(operand) and is_number(operand) else operand


def cells_or_member(data: Any, dtype: np.dtype) -> Any:
    if not isinstance(data, np.ndarray):
        return data
    return Cells(active().heap.born(data) if data.base is None else data, dtype)


@handles(
    np.array, np.zeros, np.ones, np.full, np.empty, np.zeros_like, np.ones_like, np.empty_like, named=True, always=True
)
def _made(function: Any, *args: Any, **kwargs: Any) -> Any:
    if function is np.array and args and is_symbolic(args[0]) and set(kwargs) <= {"dtype"}:
        cells = as_cells(args[0], *args[1:], **kwargs)
        return for_each_option(cells, lambda one: cells_of(list(one.data.flat), one.data.shape, one.dtype))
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
