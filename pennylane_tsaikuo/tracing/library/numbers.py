"""Integer roots, divisors and inverses. Each takes a fixed number of steps, which the numbers' widths give."""

import math
import operator
from typing import Any

from ..dispatch.handlers import models
from ..dispatch.hints import inverse_of, is_known, widest

_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)


@models(divmod)
def _divmod(a: Any, b: Any, /) -> Any:
    return (a // b, a % b) if hasattr(a, "__index__") and hasattr(b, "__index__") else NotImplemented


@models(round, last=True)
def _round(number: Any, ndigits: Any) -> Any:
    """Halves go to the even side."""
    if type(number) is not int or not is_known(ndigits):
        return NotImplemented
    unit = 10 ** max(-(ndigits or 0), 0)
    count, rest = divmod(number, unit)
    return (count + (2 * rest + (count & 1) > unit)) * unit


@models(math.perm, math.comb, named=True, last=True)
def _choices(function: Any, n: Any, k: Any, /) -> Any:
    if not is_known(k) or k is None:
        return NotImplemented
    if n < 0 or k < 0:
        raise ValueError("n and k must not be negative")
    ordered = math.prod([max(n - taken, 0) for taken in range(k)])
    return ordered if function is math.perm else ordered // math.factorial(k)


@models(math.isqrt, last=True)
def _isqrt(n: Any, /) -> int:
    """As by hand: each step brings down two bits, and finds one bit of the root."""
    if (n := operator.index(n)) < 0:
        raise ValueError("isqrt() argument must be nonnegative")
    root, rest, count = 0, 0, (widest(n) + 1) // 2
    for step in range(count):
        rest = rest << 2 | n >> 2 * (count - 1 - step) & 3
        less = rest - (root << 2 | 1)
        root, rest = root << 1 | (less >= 0), (less if less >= 0 else rest) % (4 << step)
    return root


@models(math.gcd, last=True)
def _gcd(*numbers: Any) -> int:
    """Stein's algorithm. With b odd, each step takes at least one bit from a or from b."""
    if len(numbers) != 2:
        return math.gcd(numbers[0], math.gcd(*numbers[1:]))
    a, b = (abs(operator.index(number)) for number in numbers)
    width = max(widest(a), widest(b))
    limit, twos, steps = 1 << width, 0, widest(a) + widest(b)
    for place in reversed(range(max(width - 1, 0).bit_length())):
        if not (a | b) % (1 << (1 << place)):
            a, b, twos = a >> (1 << place), b >> (1 << place), twos | 1 << place
    if not b & 1:
        a, b = b, a
    for _ in range(steps):
        if a & 1:
            a, b = abs(a - b) % limit, min(a, b)
        a >>= 1
    return (b << twos) % limit


@models(math.lcm, last=True)
def _lcm(*numbers: Any) -> int:
    found = 1
    for number in numbers:
        found = (
            abs(number) if is_known(found) and found == 1 else found // max(math.gcd(found, number), 1) * abs(number)
        )
    return found


@models(pow, last=True)
def _negative_power(base: Any, exp: Any, mod: Any) -> Any:
    if not all(isinstance(number, int) for number in (base, exp, mod)):
        return NotImplemented
    if mod == 0:
        raise ValueError("pow() 3rd argument cannot be 0")
    if exp < 0:
        base = _inverse(base % abs(mod), abs(mod))
    return base % mod if is_known(exp) and exp == -1 else pow(base, abs(exp), mod)


def _inverse(x: int, modulus: int) -> int:
    if is_known(modulus) and _is_prime(modulus):
        # A solver can see that this is the only error, and could not see it from the divisor.
        if x == 0:
            raise ValueError("base is not invertible for the given modulus")
        return _odd_inverse(x, modulus)[1] if modulus > 2 else 1
    if modulus & 1:
        divisor, inverse = _odd_inverse(x, modulus)
    elif is_known(modulus) and not modulus & modulus - 1:
        # Newton's step doubles the bits that are right.
        divisor, inverse = 2 - (x & 1), 1
        for _ in range(widest(widest(modulus))):
            inverse = inverse * (2 - x * inverse % modulus) % modulus
    else:
        # If modulus * y = 1 + k * x, then -k is the inverse.
        divisor, other = _odd_inverse(modulus % (x | 1), x | 1)
        divisor, inverse = divisor if x & 1 else 2, (1 - modulus * other) // (x | 1) % modulus
    if divisor != 1:
        raise ValueError("base is not invertible for the given modulus")
    return inverse


def _odd_inverse(x: int, modulus: int) -> tuple[int, int]:
    """The divisor, by Stein's algorithm, and the inverse if that is 1. All along, a = u * x and b = v * x."""
    a, b, u, v, limit = x, modulus, 1 % modulus, 0, 1 << widest(modulus)
    for _ in range(2 * widest(modulus)):
        if a & 1:
            if a < b:
                a, b, u, v = b, a, v, u
            a, u = (a - b) % limit, (u - v + (modulus if u < v else 0)) % limit
        a, u = a >> 1, u + (modulus if u & 1 else 0) >> 1
    return b, inverse_of(x, modulus, v)


def _is_prime(n: int) -> bool:
    """Miller and Rabin's test, which with these bases is exact below 3 * 10^24 (Sorenson and Webster 2017)."""
    if n < 2 or n in _WITNESSES or n >= 3 * 10**24:
        return n in _WITNESSES
    twos = (n - 1 & 1 - n).bit_length() - 1
    powers = [[pow(base, n - 1 >> k, n) for k in range(1, twos + 1)] for base in _WITNESSES]
    return bool(twos) and all(row[-1] == 1 or n - 1 in row for row in powers)
