"""// and %, rounding down as Python does.

Long division without restoring: each step subtracts the shifted divisor, or adds it if the last step went below
zero, so it is one sum in place. For a remainder by a constant, the weights of the high bits are first reduced
modulo that constant, which leaves only a few steps.
"""

from ..symbolic import context
from .bitwise import low_bits, shift_right
from .comparisons import at_least_zero
from .selection import select
from .word import Origin, Word, add, constant, from_bits, from_terms, is_heavy, literal_terms, scale, subtract

# Reducing the weights is one more sum, so it must save this many steps.
_MIN_STEPS_SAVED = 3


def absolute(word: Word) -> Word:
    """abs(word)."""
    return select(at_least_zero(word), word, scale(word, -1)).within(0, max(word.high, -word.low))


def divide(a: Word, b: Word) -> tuple[Word, Word]:
    """divmod(a, b). Where b is 0 the result is unspecified."""
    if b.low < 0:
        positive = at_least_zero(b)
        quotient, rest = divide(select(positive, a, scale(a, -1)), absolute(b))
        return quotient, select(positive, rest, scale(rest, -1))
    if b.low == b.high and not b.low & b.low - 1:
        places = max(b.low.bit_length() - 1, 0)
        return shift_right(a, places), low_bits(a, places)
    if b.low == b.high:
        quotient, rest = _long_division(add(a, constant(-(a.low // b.low) * b.low)), b)
        quotient = add(quotient, constant(a.low // b.low))
        return quotient.made(Origin("quotient", b.low, (a,))), rest
    if a.low >= 0:
        return _long_division(a, b)
    # For a below zero, a // b is ~(~a // b).
    positive, minus_one = a.sign ^ 1, constant(-1)
    flipped = from_bits([context().builder.xor(bit, a.sign) for bit in a.bits()])
    quotient, rest = _long_division(flipped, b)
    rest = select(positive, rest, subtract(add(b, minus_one), rest)).within(0, b.high - 1)
    return select(positive, quotient, subtract(minus_one, quotient)), rest


def remainder(a: Word, b: Word) -> Word:
    """a % b."""
    modulus = b.low
    while 0 < modulus == b.high and modulus & modulus - 1:
        offset, weights = (from_bits(a.bits(), a.low < 0) if is_heavy(a) else a).form
        terms = [(literal, _reduced(weight, modulus)) for literal, weight in literal_terms(weights)]
        smaller = from_terms(offset % modulus, terms)
        if (smaller.high - smaller.low).bit_length() + _MIN_STEPS_SAVED > (a.high - a.low).bit_length():
            break
        a = smaller
    return divide(a, b)[1]


def _reduced(weight: int, modulus: int) -> int:
    return weight if abs(weight) < modulus else min(weight % modulus, weight % modulus - modulus, key=abs)


def _long_division(a: Word, b: Word) -> tuple[Word, Word]:
    """For a and b that are not negative."""
    if a.high < max(b.low, 1):
        return constant(0), a.as_kind(int)
    steps = (a.high // max(b.low, 1)).bit_length()
    b = b if b.is_plain else from_bits(b.bits()).within(b.low, b.high)
    rest, subtracts, bits = a, 1, []
    for place in reversed(range(steps)):
        context().check_time()
        # The bits below the divisor's place are only carried along.
        shifted = scale(b, 1 << place)
        total = add(rest, select(subtracts, scale(shifted, -1), shifted))
        total = total.within(-shifted.high, min(shifted.high - 1, a.high))
        rest = from_bits(total.bits(), total.low < 0)
        subtracts = rest.sign ^ 1
        bits.append(subtracts)
    rest = add(rest, select(subtracts, constant(0), b)).within(0, min(b.high - 1, a.high))
    return from_bits(bits[::-1]).within(0, a.high // max(b.low, 1)), rest
