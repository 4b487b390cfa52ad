"""A root, a logarithm or a quotient of wide integers, which is used only by way of the integers beside it.

The float itself is not worked out. It keeps the call that made it, and `int(math.sqrt(n))` becomes an integer root.
That is exact: below 2^40, such a float that is not whole lies much further from a whole number than it is rounded.
"""

import math
import operator
from bisect import bisect_left
from typing import Any

from ..dispatch.handlers import apply, equal, handles, truth
from ..state.numbers import as_bool, as_word, kind_of, settled
from ..state.paths import active
from ..state.values import Real, Unknown
from ..words.word import Word, from_terms
from .arithmetic import ORDERS

_MAX_BITS, _MAX_QUOTIENT_BITS = 40, 52
_MAX_LEVELS = 256
_LOGARITHMS = (math.log, math.log2, math.log10)
_REASON = (
    "It needs a rounded float exactly, and that depends on too many bits for a table. "
    'Scale the numbers to integers, or return a sum of floats with returns="real".'
)


def _is_int(value: Any, bits: int = _MAX_BITS) -> bool:
    return type(value) in (Word, int, bool) and kind_of(value) in (int, bool) and as_word(value).width <= bits


def _deferred(*origin: Any) -> Unknown:
    return Unknown(_REASON, active().place, origin)


@handles(math.sqrt, *_LOGARITHMS, named=True, last=True)
def _root_or_logarithm(function: Any, number: Any, *base: Any) -> Any:
    if not _is_int(number) or (base and not (function is math.log and type(base[0]) in (int, float) and base[0] > 1)):
        return NotImplemented
    active().fail(truth(apply(operator.lt, number, int(function is not math.sqrt))), ValueError("math domain error"))
    return _deferred(function, number, *base)


@handles(pow, operator.pow, math.pow, last=True)
def _half_power(number: Any, exponent: Any) -> Any:
    is_root = _is_int(number) and type(exponent) is float and exponent == 0.5
    if not is_root or active().is_possible(truth(apply(operator.lt, number, 0))):
        return NotImplemented
    return _deferred(math.sqrt, number)


@handles(operator.truediv, last=True)
def _quotient(a: Any, b: Any) -> Any:
    if not (_is_int(a, _MAX_QUOTIENT_BITS) and _is_int(b, _MAX_QUOTIENT_BITS)):
        return NotImplemented
    active().fail(equal(b, 0), ZeroDivisionError("division by zero"))
    return _deferred(operator.truediv, a, b)


@handles(operator.add, operator.truediv, named=True, last=True)
def _with_a_constant(function: Any, a: Any, b: Any) -> Any:
    """As in `sqrt(n) + 1` and `log(n) / log(2)`."""
    a, b = (b, a) if function is operator.add and type(b) is Unknown else (a, b)
    is_rising = type(b) in (int, float) and (0 <= b < 2**8 if function is operator.add else 2**-8 < b < 2**8)
    return _deferred(function, a, b) if type(a) is Unknown and a.origin and is_rising else NotImplemented


@handles(int, math.trunc, math.floor, math.ceil, round, named=True, last=True)
def _whole(function: Any, value: Any) -> Any:
    if type(value) not in (Unknown, Real) or not value.origin:
        return NotImplemented
    how, first, *others = value.origin
    if how is math.sqrt:
        return _root(function, first)
    if (
        how is operator.truediv
        and function is not round
        and all(_is_int(v, _MAX_QUOTIENT_BITS) for v in (first, *others))
    ):
        return _divided(function, first, *others)
    if type(value) is Unknown and (levels := _levels(function, value)) is not NotImplemented:
        return levels
    is_moved_root = how is operator.add and type(first) is Unknown and first.origin and first.origin[0] is math.sqrt
    if is_moved_root and type(others[0]) is int and function is not round:
        return apply(operator.add, _root(function, first.origin[1]), others[0])
    return NotImplemented


def _root(function: Any, number: Any) -> Any:
    number = apply(max, number, 0)
    if function is round:
        return apply(operator.rshift, apply(operator.add, apply(math.isqrt, apply(operator.mul, number, 4)), 1), 1)
    if function is not math.ceil:
        return apply(math.isqrt, number)
    below = apply(math.isqrt, apply(max, apply(operator.sub, number, 1), 0))
    return apply(operator.add, below, apply(bool, number))


def _divided(function: Any, a: Any, b: Any) -> Any:
    def up() -> Any:
        return apply(operator.neg, apply(operator.floordiv, apply(operator.neg, a), b))

    is_negative = active().builder.xor(*(truth(apply(operator.lt, value, 0)) for value in (a, b)))
    goes_up = 1 if function is math.ceil else 0 if function is math.floor else is_negative
    return active().branch(goes_up, up, lambda: apply(operator.floordiv, a, b))


def _levels(function: Any, value: Unknown) -> Any:
    """A logarithm rises, and takes few whole values. Python itself says where each begins."""
    steps: list[Any] = []
    number: Any = value
    while type(number) is Unknown and number.origin:
        steps.append(number.origin)
        number = number.origin[1]
    if steps[-1][0] not in _LOGARITHMS:
        return NotImplemented

    def level(plain: Any) -> int:
        for how, _, *others in reversed(steps):
            plain = how(plain, *others)
        return function(plain)

    numbers = range(max(as_word(number).low, 1), max(as_word(number).high, 1) + 1)
    least, most = level(numbers[0]), level(numbers[-1])
    if most - least > _MAX_LEVELS:
        return NotImplemented
    starts = [numbers[bisect_left(numbers, wanted, key=level)] for wanted in range(least + 1, most + 1)]
    return settled(from_terms(least, [(truth(apply(operator.ge, number, start)), 1) for start in starts]))


@handles(float.is_integer, last=True)
def _is_whole(value: Any) -> Any:
    floor = _whole(math.floor, value)
    return floor if floor is NotImplemented else apply(operator.eq, floor, _whole(math.ceil, value))


@handles(operator.eq, operator.ne, *ORDERS, named=True, last=True)
def _compare(function: Any, a: Any, b: Any) -> Any:
    """x < k where floor(x) < k, and x > k where ceil(x) > k."""
    value, other = (b, a) if _is_int(a, math.inf) else (a, b)  # type: ignore[arg-type]
    if not _is_int(other, math.inf) or (floor := _whole(math.floor, value)) is NotImplemented:  # type: ignore[arg-type]
        return NotImplemented
    less, more = truth(apply(operator.lt, floor, other)), truth(apply(operator.gt, _whole(math.ceil, value), other))
    less, more = (less, more) if value is a else (more, less)
    differs = active().builder.or_(less, more)
    found = {"lt": less, "gt": more, "ne": differs, "ge": less ^ 1, "le": more ^ 1, "eq": differs ^ 1}
    return as_bool(found[function.__name__])
