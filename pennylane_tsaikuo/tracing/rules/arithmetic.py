"""Operators and builtins on numbers."""

import math
import operator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ...logic.nodes import TRUE
from ..dispatch.handlers import apply, for_each_option, handles, truth
from ..dispatch.narrow import floats_as_real
from ..state.merging import select
from ..state.numbers import (
    FLOAT_BITS,
    add_reals,
    aligned,
    as_bool,
    as_real,
    as_word,
    gathered,
    is_integer,
    is_number,
    kind_of,
    kinds_of,
    limits_of,
    real,
    result_kind,
    result_kinds,
    settled,
    with_kinds,
)
from ..state.paths import active
from ..state.values import ByteArray, Bytes, Choice, Narrow, Real, Text
from ..symbolic import COMPARISONS
from ..words import bitwise
from ..words.comparisons import at_least_zero, is_zero
from ..words.division import absolute, divide
from ..words.products import multiply
from ..words.shortcuts import added, multiplied, reduced
from ..words.word import Word, add, check_width, constant, flag, from_bits, scale, subtract

# A power with so few bits in its base and exponent is one lookup.
_LOOKED_UP_BITS = 8
_SUMS: dict[Any, Any] = {
    operator.add: partial(added, sign=1),
    operator.sub: partial(added, sign=-1),
    operator.mul: multiplied,
}
_GATES = {operator.and_: "and_", operator.or_: "or_", operator.xor: "xor"}
_ON_NUMPY_BOOLS = {operator.add: "or_", operator.mul: "and_"}
_PROBED_BITS, _MAX_PROBED = 8, 1000
ORDERS = (operator.lt, operator.le, operator.gt, operator.ge)
_ON_INTEGERS = frozenset({*_SUMS, *_GATES, operator.floordiv, operator.mod, operator.lshift, operator.rshift})
ON_WORDS = _ON_INTEGERS | {operator.eq, operator.ne, *ORDERS}
# One step on words this wide takes as long as many others.
_SLOW_BITS = 256


def on_plain_words(function: Any, a: Any, b: Any) -> Any:
    """The usual case, with no search for a handler: Python's own ints, of which one at least is a word."""
    if type(a) is type(b) is int or any(
        type(value) is Word and (value.kind is not int or value.kinds) for value in (a, b)
    ):
        return NotImplemented
    if max(as_word(a).width, as_word(b).width) > _SLOW_BITS:
        active().check_time()
    return (_on_integers if function in _ON_INTEGERS else _compare)(function, a, b)


@handles(*_ON_INTEGERS, named=True)
def _on_integers(function: Any, a: Any, b: Any) -> Any:
    if not (is_integer(a) and is_integer(b)):
        return NotImplemented
    kinds = result_kinds(function, a, b)
    first, second, kind = as_word(a), as_word(b), kinds[0][1]
    if kind is None or issubclass(kind, np.floating):
        return NotImplemented
    _fail_unless_fitting(kind, a, b)
    if function in _GATES or kind is np.bool_:
        word = bitwise.bitwise((_GATES | _ON_NUMPY_BOOLS)[function], first, second)
        return with_kinds(word, kinds) if len(kinds) > 1 else settled(word, kind)
    if function in _SUMS:
        return settled(_SUMS[function](first, second), kind)
    if function in (operator.lshift, operator.rshift):
        return _shifted(first, second, function is operator.lshift, kind)
    by_zero = is_zero(second)
    if kind is int:
        active().fail_like(by_zero, function, 1, 0)
    elif by_zero == TRUE:
        return kind(0)
    result = settled(reduced(first, second) if function is operator.mod else divide(first, second)[0], kind)
    # NumPy gives 0, with a warning.
    return result if kind is int else select(by_zero, kind(0), result)


def _fail_unless_fitting(kind: Any, *values: Any) -> None:
    """NumPy takes a Python int in the other operand's type, and raises if it does not fit."""
    for value in values if kind is not int and issubclass(kind, np.integer) else ():
        if kind_of(value) is int:
            word, (least, most) = as_word(value), map(int, limits_of(kind))
            bounds = subtract(word, constant(least)), subtract(constant(most), word)
            fits = active().builder.all_(map(at_least_zero, bounds))
            active().fail(fits ^ TRUE, OverflowError(f"Python integer out of bounds for {kind.__name__}"))


def _shifted(word: Word, amount: Word, left: bool, kind: Any) -> Any:
    if kind is int:
        if amount.low < 0:
            active().fail_like(at_least_zero(amount) ^ 1, operator.lshift, 1, -1)
            amount = from_bits(amount.bits()[:-1])
        return settled(bitwise.shift(word, amount, left) if word.low or word.high else word)
    # NumPy shifts everything out by a count that is negative, or is the width or more.
    width = np.iinfo(kind).bits
    inside = active().builder.and_(at_least_zero(amount), at_least_zero(subtract(constant(width - 1), amount)))
    shifted = settled(bitwise.shift(word, bitwise.low_bits(amount, width.bit_length() - 1), left), kind)
    return select(inside, shifted, kind(0) if left else settled(bitwise.shift_right(word, width), kind))


@handles(operator.add, operator.sub, operator.mul, operator.truediv, named=True)
def _on_reals(function: Any, a: Any, b: Any) -> Any:
    a, b = (floats_as_real(value) if isinstance(value, Narrow) else value for value in (a, b))
    if not (_is_real(a) and _is_real(b)) or (function is not operator.truediv and is_integer(a) and is_integer(b)):
        return NotImplemented
    first, second = as_real(a), as_real(b)
    if any(kind in (None, np.bool_) for _, kind in result_kinds(function, first, second)):
        return NotImplemented
    if function in (operator.add, operator.sub):
        return add_reals(first, second, 1 if function is operator.add else -1)
    exact = first.exact and second.exact
    if function is operator.truediv:
        if second.word.low != second.word.high or not second.word.low:
            return NotImplemented
        divisor = second.word.low * second.unit
        second = as_real(float(1 / divisor))
        exact &= second.word.low * second.unit * divisor == 1
    trace = active()
    before, trace.expands = trace.expands, trace.expands or not exact
    try:
        product = multiply(first.word, second.word)
    finally:
        trace.expands = before
    return real(product, first.unit * second.unit, exact, (function, a, b), result_kinds(function, a, b))


def _is_real(value: Any) -> bool:
    return is_number(value) or (isinstance(value, np.floating) and bool(np.isfinite(value)))


@handles(operator.eq, operator.ne, *ORDERS, named=True)
def _compare(function: Any, a: Any, b: Any) -> Any:
    if not (is_number(a) and is_number(b)):
        return _compare_with_other(function, a, b)
    is_python = all(kind in (int, bool, float) for _, kind in kinds_of(a) + kinds_of(b))
    if is_integer(a) and is_integer(b):
        first, second = as_word(a), as_word(b)
        if np.bool_ in (kind_of(a), kind_of(b)):
            _fail_unless_fitting(np.int64, a, b)
    else:
        # Python compares an int with a float exactly, however large the int. NumPy rounds it first.
        x, y = (
            Real(as_word(v), Fraction(1), True, None, ()) if is_python and is_integer(v) else as_real(v) for v in (a, b)
        )
        if not (x.exact and y.exact):
            return NotImplemented
        first, second, _ = aligned(x, y)
    literal = compared(function, first, second)
    if max(first.width, second.width) > _PROBED_BITS and len(trace := active().comparisons) < _MAX_PROBED:
        trace.append((function, first, second, literal))
    return as_bool(literal) if is_python else with_kinds(flag(literal), result_kinds(function, a, b))


def _compare_with_other(function: Any, a: Any, b: Any) -> Any:
    """An infinity or a NaN compares with every finite number alike, as does a value of another type."""
    number, other = (a, b) if is_number(a) else (b, a)
    if not is_number(number):
        return NotImplemented
    # NumPy compares with each member of a list.
    is_python = all(kind in (int, bool, float) for _, kind in kinds_of(number))
    stands_for = {
        Text: "",
        Bytes: b"",
        ByteArray: b"",
        list: [],
        tuple: (),
        dict: {},
        set: set(),
        frozenset: frozenset(),
    }
    if not (
        other is None or type(other) in (float, np.float64, str, bytes) or (is_python and type(other) in stands_for)
    ):
        return NotImplemented
    other = stands_for.get(type(other), other)
    answers = [(where, (kind(0), other)[:: 1 if number is a else -1]) for where, kind in kinds_of(number)]
    return for_each_option(Choice(answers), lambda pair: active().run(function, *pair))


def compared(function: Any, first: Word, second: Word) -> int:
    """The literal for a comparison of two words."""
    if function in (operator.eq, operator.ne):
        return _equal(first, second) ^ (function is operator.ne)
    if function in (operator.ge, operator.lt):
        return at_least_zero(subtract(first, second)) ^ (function is operator.lt)
    return at_least_zero(subtract(second, first)) ^ (function is operator.gt)


def _equal(a: Word, b: Word) -> int:
    if a.low <= b.high and b.low <= a.high and a.is_plain and b.is_plain:
        return is_zero(bitwise.bitwise("xor", a, b))
    return is_zero(subtract(a, b))


@handles(operator.neg, operator.pos, operator.invert, operator.abs, abs, operator.index, named=True)
def _unary(function: Any, value: Any) -> Any:
    if type(value) is Real and function is not operator.invert and function is not operator.index:
        kinds = gathered((where, result_kind(function, kind)) for where, kind in value.kinds)
        is_absolute = function in (abs, operator.abs)
        if (is_absolute and not value.exact) or any(kind is None for _, kind in kinds):
            return NotImplemented
        changed = absolute(value.word) if is_absolute else scale(value.word, -1 if function is operator.neg else 1)
        return real(changed, value.unit, value.exact, (function, value), kinds)
    if type(value) is not Word:
        return NotImplemented
    if value.kind is np.bool_:
        return settled(flag(value.bits(1)[0] ^ 1), np.bool_) if function is operator.invert else NotImplemented
    if function is operator.invert:
        word = from_bits([bit ^ 1 for bit in value.bits(value.width + 1)], True) if value.is_plain else None
        word = subtract(constant(-1), value) if word is None else word
    else:
        word = scale(value, -1) if function is operator.neg else value
        word = absolute(word) if function in (abs, operator.abs) else word
    return settled(word, result_kind(function, value.kind))


@handles(bool, operator.truth)
def _bool(value: Any) -> Any:
    if type(value) is Word or (type(value) is Real and value.exact):
        return as_bool(is_zero(value if isinstance(value, Word) else value.word) ^ 1)
    return NotImplemented


@handles(operator.not_)
def _not(value: Any) -> Any:
    return as_bool(truth(value) ^ 1)


@handles(int, round, math.floor, math.ceil, math.trunc, named=True)
def _whole(function: Any, value: Any) -> Any:
    if type(value) is Word:
        if function is int or not issubclass(value.kind, np.generic):
            return settled(value)
        # NumPy's integers lack some of these methods, and then go by way of a float.
        is_exact = function is round or value.width <= FLOAT_BITS
        return settled(value) if is_exact and result_kind(function, value.kind) else NotImplemented
    if type(value) is not Real or not value.exact or not all(result_kind(function, kind) for _, kind in value.kinds):
        return NotImplemented
    word, places = scale(value.word, value.unit.numerator), value.unit.denominator.bit_length() - 1
    almost = constant((1 << places) - 1)
    if function is round and places:
        # Halves go to the even side.
        half = add(constant((1 << places - 1) - 1), from_bits(word.bits(places + 1)[-1:]))
        word = add(word, half)
    elif function is not math.floor:
        word = add(word, almost if function is math.ceil else multiply(almost, from_bits([word.sign])))
    return settled(bitwise.shift_right(word, places))


@handles(float, np.float64, named=True)
def _float(kind: Any, value: Any) -> Any:
    if not is_number(value):
        return NotImplemented
    given = as_real(value)
    return real(given.word, given.unit, given.exact, (kind, value), ((TRUE, kind),))


@handles(*{np.dtype(code).type for code in np.typecodes["AllInteger"]}, np.bool_, named=True)
def _numpy_integer(kind: Any, value: Any) -> Any:
    if not is_number(value):
        return NotImplemented
    if kind is np.bool_:
        return settled(flag(truth(value)), kind)
    whole = apply(int, value)
    if not is_integer(value) and any(issubclass(given, np.generic) for _, given in kinds_of(value)):
        # What NumPy makes of one of its own floats that does not fit depends on the machine.
        least, most = limits_of(kind)
        if not least <= as_word(whole).low <= as_word(whole).high <= most:
            return NotImplemented
    _fail_unless_fitting(kind, value if is_integer(value) else whole)
    return settled(as_word(whole), kind)


@handles(*ON_WORDS, pow, operator.pow, named=True)
def _with_an_enum(function: Any, a: Any, b: Any) -> Any:
    """A subclass of int, such as an IntEnum, is its number to an operator that it has not written itself."""
    name = function.__name__.rstrip("_")
    names = [f"__{other}__" for other in ((name, f"r{name}") if hasattr(int, f"__r{name}__") else COMPARISONS)]

    def is_only_a_number(value: Any) -> bool:
        is_derived = isinstance(value, int) and not is_integer(value)
        return is_derived and all(getattr(type(value), method) is getattr(int, method) for method in names)

    if not (is_only_a_number(a) or is_only_a_number(b)):
        return NotImplemented
    return apply(function, *(int(value) if is_only_a_number(value) else value for value in (a, b)))


@handles(pow, operator.pow)
def _power(base: Any, exp: Any, mod: Any = None) -> Any:
    """Square and multiply."""
    if not (is_number(base) and is_integer(exp) and (mod is None or is_integer(mod))) or as_word(exp).low < 0:
        return NotImplemented
    exponent, kinds = as_word(exp), result_kinds(pow, base, exp)
    kind = kinds[0][1]
    if mod is not None and not (kind is int and kind_of(mod) in (int, bool)):
        return NotImplemented
    if mod is not None:
        active().fail(is_zero(as_word(mod)), ValueError("pow() 3rd argument cannot be 0"))
    if len(kinds) == 1 and (is_integer(base) or issubclass(kind, np.generic)):
        _fail_unless_fitting(kind, base, exp)
        base = apply(kind, base)
    if is_integer(base):
        size = as_word(base)
        if mod is None and kind is int:
            check_width((max(size.high, -size.low) - 1).bit_length() * exponent.high)
        if mod is None and size.low == size.high == 2:
            return apply(operator.lshift, kind(1), apply(kind, exp))
        varying = sum(
            word.width for word in (size, exponent, as_word(0 if mod is None else mod)) if word.low != word.high
        )
        # In place, a constant's power is a multiplier only as long as it is seen to be one.
        is_multiplier = active().is_in_place and mod is not None and varying == exponent.width > 1
        if varying <= _LOOKED_UP_BITS and (mod is not None or type(exp) is Word) and not is_multiplier:
            return NotImplemented

    def wrapped(value: Any) -> Any:
        return value if mod is None else apply(operator.mod, value, mod)

    result, square = wrapped(apply(operator.add, apply(operator.mul, base, 0), 1)), wrapped(base)
    for place, bit in enumerate(exponent.bits()):
        square = wrapped(apply(operator.mul, square, square)) if place else square
        if bit:
            result = select(bit, wrapped(apply(operator.mul, result, square)), result)
    return result if is_integer(base) else apply(operator.mul, result, kind_of(exp)(1))


@handles(int.bit_count, int.bit_length, np.bitwise_count, named=True)
def _counted(function: Any, value: Any) -> Any:
    if type(value) is not Word:
        return NotImplemented
    count = bitwise.bit_length if function is int.bit_length else bitwise.bit_count
    if function is not np.bitwise_count:
        return settled(count(absolute(value)))
    # NumPy leaves an int that it cannot hold to Python.
    bounds = subtract(value, constant(-(2**63))), subtract(constant(2**64 - 1), value)
    is_held = active().builder.all_(map(at_least_zero, bounds))
    return with_kinds(count(absolute(value)), gathered([(is_held, np.uint8), (is_held ^ 1, int)]))
