"""Operators and ufuncs, member by member."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ...dispatch.handlers import apply, for_each_option, handles, truth
from ...dispatch.narrow import floats_as_real
from ...state.merging import select
from ...state.numbers import as_word, gathered, is_integer, kind_of, kinds_of, settled
from ...state.paths import active
from ...state.values import Cells, Choice, Narrow
from ...symbolic import ARITHMETIC, Untraceable
from ..arithmetic import ORDERS
from .cells import as_cells, cells_of, fits_64_bits, is_array, mapped, one_array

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


@handles(*_OPERATORS, *_UNARY, named=True)
def _operator(function: Any, *operands: Any) -> Any:
    return mapped(function, *operands) if any(map(is_array, operands)) else NotImplemented


@handles(*_UFUNCS, *_LOGICAL, np.logical_not, np.square, named=True)
def _ufunc(function: Any, *operands: Any) -> Any:
    operands = tuple(floats_as_real(given) if isinstance(given, Narrow) else given for given in operands)
    if len(operands) != function.nin or (not any(map(is_array, operands)) and not all(map(fits_64_bits, operands))):
        return NotImplemented
    if function is np.square and one_array(operands[0]).dtype == bool:
        operands = (as_cells(operands[0], np.int8),)
    if function is np.logical_not:
        return mapped(operator.invert, as_cells(operands[0], bool))
    if function in _LOGICAL:
        is_usual = all(map(fits_64_bits, operands))
        return (
            mapped(_LOGICAL[function], *(as_cells(given, bool) for given in operands)) if is_usual else NotImplemented
        )
    if not any(is_array(given) or issubclass(kind_of(given), np.generic) for given in operands):
        operands = one_array(operands[0]), *operands[1:]
    if function in (np.minimum, np.maximum):
        return mapped(functools.partial(_extreme, _UFUNCS[function]), *operands)
    return mapped(operator.mul, *operands * 2) if function is np.square else mapped(_UFUNCS[function], *operands)


@handles(np.bitwise_count)
def _ones_in_each(cells: Any) -> Any:
    return mapped(np.bitwise_count, cells) if is_array(cells) else NotImplemented


@handles(np.where)
def _where(condition: Any, yes: Any, no: Any) -> Any:
    chosen = mapped(_choose, condition, yes, no)
    return for_each_option(chosen, lambda one: one if isinstance(one, Cells) else cells_of([one], ()))


def _in_common_type(action: Callable[[Any, Any], Any], cast: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """The action on both in the type in which NumPy combines them."""
    a, b = (floats_as_real(value) if isinstance(value, Narrow) else value for value in (a, b))
    pairs = [(x, y, (first, second)) for x, first in kinds_of(a) for y, second in kinds_of(b)]
    kinds = gathered(
        (active().builder.and_(x, y), np.result_type(*(k if issubclass(k, np.generic) else k(0) for k in both)).type)
        for x, y, both in pairs
    )
    return for_each_option(Choice(list(kinds)), lambda kind: action(cast(kind, a), cast(kind, b)))


@functools.cache
def _where_wraps() -> bool:
    """Before NumPy 2.5, np.where wraps an int that does not fit in the other value's type. Later ones raise."""
    try:
        return bool(np.where(True, 257, np.uint8(0)) == 1)
    except OverflowError:
        return False


def _wrapped_round(kind: Any, value: Any) -> Any:
    return settled(as_word(value), kind) if is_integer(value) and issubclass(kind, np.integer) else apply(kind, value)


def _choose(condition: Any, yes: Any, no: Any) -> Any:
    if not (fits_64_bits(yes) and fits_64_bits(no)):
        raise Untraceable("np.where has an int that may not fit in 64 bits. Write `a if condition else b`.")
    return _in_common_type(
        functools.partial(select, truth(condition)), _wrapped_round if _where_wraps() else apply, yes, no
    )


def _extreme(function: Any, a: Any, b: Any) -> Any:
    return _in_common_type(functools.partial(apply, function), apply, a, b)


handles(_choose)(_choose)
handles(_extreme)(_extreme)
