"""Python's and NumPy's numbers: which type a result has, and when it wraps round or is rounded.

A NumPy integer wraps as its dtype does. A float is a word times a power of two, and stays exact while every value
fits in its 53 bits. Past that it can still be a cost, but it is compared only where it is narrow enough to tabulate.
After a branch the type itself may depend on the input, as that of `index if found else False` does.
"""

import math
import operator
import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...bits.columns import bits_of, pack
from ...bits.spectra import polynomial
from ...logic.nodes import FALSE, TRUE
from ..symbolic import context
from ..words.bitwise import low_bits
from ..words.selection import select
from ..words.shortcuts import chosen
from ..words.word import Kinds, Word, add, constant, flag, from_bits, from_terms, scale
from .values import Choice, Narrow, Real

FLOAT_BITS = 53
# Far inside the exponents of a float, so that an exact value neither overflows nor underflows.
_MAX_EXPONENT = 900
# What a `Real` may stand for. A narrower NumPy integer could wrap round where the float does not.
_REAL_KINDS = frozenset({float, np.float64, int, bool, np.int64})


def is_integer(value: Any) -> bool:
    """True for an int or a bool of any kind. A subclass, such as an IntEnum, has more to it than its number."""
    return type(value) in (Word, int, bool) or isinstance(value, np.integer | np.bool_)


def is_number(value: Any) -> bool:
    """True for what can be a `Word` or a `Real`."""
    return is_integer(value) or type(value) is Real or (type(value) in (float, np.float64) and math.isfinite(value))


def kind_of(value: Any) -> Any:
    """The type that a number has in Python. Where that depends on the input, it is `int` or `float`."""
    if type(value) is Real:
        return value.kinds[0][1] if len(value.kinds) == 1 else float
    return value.kind if type(value) is Word else type(value)


def kinds_of(value: Any) -> Kinds:
    """Each type that a number may have, after the literal that says where."""
    return (value.kinds if type(value) in (Word, Real) else None) or ((TRUE, kind_of(value)),)


def gathered(kinds: Iterable[tuple[int, Any]]) -> Kinds:
    """The same with each type once."""
    found: dict[Any, list[int]] = {}
    for literal, kind in kinds:
        if literal != FALSE:
            found.setdefault(kind, []).append(literal)
    return tuple((context().builder.any_(parts) if len(found) > 1 else TRUE, kind) for kind, parts in found.items())


@cache
def result_kind(function: Callable[..., Any], *kinds: Any) -> Any:
    """The type of an operation's result, as Python or NumPy itself gives it; None if it refuses these types."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return type(function(*(kind(1) for kind in kinds)))
        except TypeError:
            return None


def result_kinds(function: Callable[..., Any], a: Any, b: Any) -> Kinds:
    """The same for two numbers whose types may depend on the input."""
    if (
        type(a) in (Word, int)
        and type(b) in (Word, int)
        and not (getattr(a, "kinds", None) or getattr(b, "kinds", None))
    ):
        return ((TRUE, result_kind(function, kind_of(a), kind_of(b))),)
    pairs = [(x, y, result_kind(function, first, second)) for x, first in kinds_of(a) for y, second in kinds_of(b)]
    if len({kind for _, _, kind in pairs}) == 1:
        return ((TRUE, pairs[0][2]),)
    return gathered((context().builder.and_(x, y), kind) for x, y, kind in pairs)


def as_word(value: Any) -> Word:
    """An integer of any kind as a word."""
    return value if type(value) is Word else constant(int(value))


def as_bool(literal: int) -> Any:
    """A literal as a bool."""
    return settled(flag(literal), bool)


@cache
def limits_of(kind: Any) -> tuple[float, float]:
    """The least and the greatest value of a type of integer."""
    if kind is int:
        return -math.inf, math.inf
    return (0, 1) if kind in (bool, np.bool_) else (int(np.iinfo(kind).min), int(np.iinfo(kind).max))


def settled(word: Word, kind: Any = int) -> Any:
    """The word as a value of the given type, wrapped round if NumPy would, and plain if it is constant."""
    if kind is not int and issubclass(kind, np.integer):
        least, most = limits_of(kind)
        if word.low < least or word.high > most:
            count = np.iinfo(kind).bits
            word = from_bits(low_bits(word, count).bits(count), signed=least < 0)
    return kind(word.low) if word.low == word.high else word.as_kind(kind)


def with_kinds(word: Word, kinds: Kinds) -> Any:
    """The word as a value of these types, each of which holds it where it is the one."""
    if len(kinds) <= 1:
        return _as_one_kind(word, kinds[0][1] if kinds else int)
    mixed = word.as_kind(int).made(word.origin)
    mixed.kinds = kinds
    return mixed


def _as_one_kind(word: Word, kind: Any) -> Any:
    least, most = limits_of(kind)
    if word.low < least or word.high > most:
        word = word.within(least, most) if least <= word.high and word.low <= most else constant(0)  # type: ignore[arg-type]
    return settled(word, kind)


def by_kind(word: Word) -> Choice:
    """A word of several types as a choice between words of one."""
    return Choice([(literal, _as_one_kind(word, kind)) for literal, kind in kinds_of(word)])


def kinds_in(value: Narrow, rows: Iterable[Any]) -> Kinds:
    """The types of the numbers in a table. `rows` has the type on each row, or None."""
    kinds = list(rows)
    found = [kind for kind in dict.fromkeys(kinds) if kind]
    if len(found) == 1:
        return ((TRUE, found[0]),)
    columns = [pack(np.array([given is kind for given in kinds])) for kind in found]
    return tuple(zip(context().builder.table(value.literals, columns), found))


def as_real(value: Any) -> Real:
    """A number as a float, which keeps its type."""
    if type(value) is Real:
        return value
    if type(value) is Narrow:
        return _looked_up(value)
    if is_integer(value):
        return real(as_word(value), Fraction(1), True, (_itself, value), kinds_of(value))
    exact = Fraction(float(value))
    zeros = (exact.numerator & -exact.numerator).bit_length() - 1 if exact else 0
    unit = Fraction(1 << zeros, exact.denominator)
    return Real(constant(exact.numerator >> zeros), unit, True, (_itself, value), kinds_of(value))


def _itself(value: Any) -> Any:
    return value


def _looked_up(value: Narrow) -> Real:
    """Finite floats on few bits, as a polynomial in those bits."""
    numbers = [Fraction(int(number)) if is_integer(number) else Fraction(float(number)) for number in value.values]
    unit = Fraction(1, max(number.denominator for number in numbers))
    coefficients = polynomial(np.array([int(number / unit) for number in numbers], object)).tolist()
    all_ = context().builder.all_
    terms = [(all_(value.literals[k] for k in bits_of(mask)), part) for mask, part in enumerate(coefficients) if part]
    word = from_terms(0, terms).within(int(min(numbers) / unit), int(max(numbers) / unit))
    return real(word, unit, True, (_itself, value), kinds_in(value, map(type, value.values)))


def real(word: Word, unit: Fraction, exact: bool, origin: tuple[Any, ...], kinds: Kinds) -> Real:
    """word * unit, which is exact if its parts were and it fits in a float."""
    fits = word.width <= FLOAT_BITS and max(unit.numerator, unit.denominator).bit_length() < _MAX_EXPONENT
    # Any other type rounds or wraps sooner.
    is_double = all(kind in (float, np.float64, int, bool) or _holds(kind, word, unit) for _, kind in kinds)
    return Real(word, unit, exact and fits and is_double, origin, kinds)


def _holds(kind: Any, word: Word, unit: Fraction) -> bool:
    if not issubclass(kind, np.integer | np.bool_):
        return False
    least, most = limits_of(kind)
    return least <= word.low * unit and word.high * unit <= most


def aligned(a: Real, b: Real) -> tuple[Word, Word, Fraction]:
    """Both as multiples of one unit."""
    unit = min(a.unit, b.unit)
    return scale(a.word, int(a.unit / unit)), scale(b.word, int(b.unit / unit)), unit


def add_reals(a: Real, b: Real, sign: int) -> Real:
    """a + sign * b."""
    first, second, unit = aligned(a, b)
    function = operator.add if sign > 0 else operator.sub
    total = add(first, scale(second, sign))
    return real(total, unit, a.exact and b.exact, (function, a, b), result_kinds(function, a, b))


def are_one_number(yes: Any, no: Any) -> bool:
    """True if `select_numbers` can make one number of the two."""
    if not (is_number(yes) and is_number(no)):
        return False
    is_whole = is_integer(yes) and is_integer(no)
    return is_whole or context().expands or all(kind in _REAL_KINDS for _, kind in kinds_of(yes) + kinds_of(no))


def select_numbers(condition: int, yes: Any, no: Any) -> Any:
    """yes where the literal holds, and no elsewhere."""
    trace = context()
    kinds, others = kinds_of(yes), kinds_of(no)
    if kinds == others == ((TRUE, bool),) and not trace.expands and bool in (type(yes), type(no)):
        # Each `and`, `or` and early return of a predicate comes here.
        sides = (int(value) if type(value) is bool else value.bits(1)[0] for value in (yes, no))
        return as_bool(trace.builder.mux(condition, *sides))
    if kinds != others:
        ours, theirs = ({kind: literal for literal, kind in side} for side in (kinds, others))
        mux = trace.builder.mux
        kinds = gathered(
            (mux(condition, ours.get(kind, FALSE), theirs.get(kind, FALSE)), kind) for kind in ours | theirs
        )
    if is_integer(yes) and is_integer(no):
        return with_kinds(chosen(condition, as_word(yes), as_word(no)), kinds)
    a, b = as_real(yes), as_real(no)
    first, second, unit = aligned(a, b)
    # A rounded value has no bits to choose between, only terms.
    before, trace.expands = trace.expands, trace.expands or not (a.exact and b.exact)
    try:
        word = select(condition, first, second)
    finally:
        trace.expands = before
    return real(word, unit, a.exact and b.exact, (_chosen, from_bits([condition]), yes, no), kinds)


def _chosen(condition: int, yes: Any, no: Any) -> Any:
    return yes if condition else no
